"""The problem: customers, vehicle types at depots, and the travel between them."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mdvrp.model.attributes import (
    ATTRIBUTES,
    MIXED_FLEET,
    PICKUPS,
    SEVERAL_LOADS,
    SKILLS,
    TIED_TO_DEPOTS,
    TIME_WINDOWS,
    TRAVEL_TIMES,
    VEHICLE_COSTS,
)
from mdvrp.model.travel import Floats, Ints, Travel

Id = int | str
# An order that no road leads to needs this skill, which no vehicle has.
NO_ROAD = "Reaching a place without a road"


def id_key(label: Id) -> str:
    """Ids are matched as text. An accent is the same whether or not it is one character with its letter."""
    return unicodedata.normalize("NFC", str(label))


@lru_cache
def _constant_column(value: float, size: int) -> Floats:
    """Read-only, so it can be shared. The checker asks for several on each route."""
    return np.broadcast_to(np.float64(value), size)


@dataclass(frozen=True, eq=False)
class _Table:
    ids: tuple[Id, ...]
    columns: Mapping[str, Floats]  # by attribute, each of shape (ids,); one that is left out has its default

    def __getitem__(self, attribute: str) -> Floats:
        if attribute in self.columns:
            return self.columns[attribute]
        return _constant_column(ATTRIBUTES[attribute].default, len(self.ids))

    def uses(self, attribute: str) -> bool:
        return attribute in self.columns and bool((self[attribute] != ATTRIBUTES[attribute].default).any())


@dataclass(frozen=True, eq=False)
class Customers(_Table):
    """Customer c is place c. The tuples have an entry for each, or are empty."""

    skills: tuple[frozenset[str], ...] = ()  # that its vehicle needs
    depots: tuple[frozenset[int], ...] = ()  # the numbers of those that may serve it; empty if all may


@dataclass(frozen=True, eq=False)
class VehicleTypes(_Table):
    depot: Ints  # (types,), ascending: the number of each type's depot. Each depot has at least one
    skills: tuple[frozenset[str], ...] = ()  # per type, or empty


class Load(NamedTuple):
    """One kind of load, such as weight or volume."""

    unit: str
    demand: Floats  # per customer, as is the next
    pickup: Floats
    capacity: Floats  # per vehicle type

    def amount(self, value: float, digits: str = ".10g") -> str:
        return f"{value:{digits}} {self.unit}".rstrip()


class Access(NamedTuple):
    """Which vehicle types skills and ties admit to which customers. Customers with the same needs form a group."""

    group: Ints  # per customer
    admits: NDArray[np.bool_]  # (groups, types)


class Units(NamedTuple):
    """Names for messages and output. A name is empty if the input gave none."""

    load: str = ""
    time: str = ""
    length: str = ""

    def named(self) -> dict[str, str]:
        return {quantity: name for quantity, name in self._asdict().items() if name}


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Build one with `mdvrp.read`, `mdvrp.from_arrays` or `mdvrp.from_frames`, which validate it.

    Places are numbered customers first, then depots. A limit that does not apply is infinite.
    """

    name: str
    orders: Customers
    fleet: VehicleTypes
    depot_ids: tuple[Id, ...]
    travel: Travel
    units: Units = field(default_factory=Units)
    details: tuple[dict[str, str], ...] = ()  # per place: a table's other columns, such as the address
    understood: tuple[str, ...] = ()  # how the input was read, and what was assumed
    # A VRPLIB file numbers its nodes and vehicles, and its .sol files refer to those numbers.
    node_order: tuple[int, ...] | None = None
    vehicle_types: tuple[int, ...] | None = None
    further_loads: tuple[Load, ...] = ()
    not_applied: tuple[str, ...] = ()  # the titles of columns that are neither used nor notes
    aliases: tuple[str, ...] = ()  # per customer, or empty: a second name, under which a plan may know it
    former_ids: tuple[str, ...] = ()  # those that stored runs were made with, if they are not `customer_ids`

    @property
    def customers(self) -> int:
        return len(self.orders.ids)

    @property
    def depots(self) -> int:
        return len(self.depot_ids)

    @property
    def customer_ids(self) -> tuple[Id, ...]:
        return self.orders.ids

    @property
    def demands(self) -> Floats:
        """(customers,), in the unit of load."""
        return self.orders["demand"]

    @property
    def service_times(self) -> Floats:
        """(customers,), in the unit of time."""
        return self.orders["service_time"]

    @property
    def vehicles(self) -> Floats:
        """(types,). In the paper's model, each depot has one vehicle type."""
        return self.fleet["vehicles"]

    @property
    def capacities(self) -> Floats:
        """(types,), in the unit of load."""
        return self.fleet["capacity"]

    @property
    def max_durations(self) -> Floats:
        """(types,), in the unit of time."""
        return self.fleet["max_duration"]

    @property
    def max_distances(self) -> Floats:
        """(types,), in the unit of length."""
        return self.fleet["max_distance"]

    @cached_property
    def loads(self) -> tuple[Load, ...]:
        return Load(self.units.load, self.demands, self.orders["pickup"], self.capacities), *self.further_loads

    @cached_property
    def access(self) -> Access:
        nothing: tuple[frozenset[Any], ...] = (frozenset(),)
        needs = zip(
            self.orders.skills or nothing * self.customers, self.orders.depots or nothing * self.customers, strict=True
        )
        groups: dict[tuple[frozenset[str], frozenset[int]], int] = {}
        group = [groups.setdefault(need, len(groups)) for need in needs]
        offers = list(zip(self.fleet.skills or nothing * len(self.fleet.ids), self.fleet.depot.tolist(), strict=True))
        admits = [[skills <= has and (not ties or depot in ties) for has, depot in offers] for skills, ties in groups]
        return Access(np.array(group, np.int64), np.array(admits, np.bool_))

    @cached_property
    def twins(self) -> Ints:
        """Per vehicle type, the first type that differs from it only in name and count."""
        columns = [values for name, values in self.fleet.columns.items() if name != "vehicles"]
        rows = np.column_stack([self.fleet.depot, *columns, *(load.capacity for load in self.further_loads)]).tolist()
        first: dict[tuple[Any, ...], int] = {}
        return np.array(
            [first.setdefault((*row, *self.fleet.skills[kind : kind + 1]), kind) for kind, row in enumerate(rows)]
        )

    def distances(self, starts: ArrayLike | None = None, ends: ArrayLike | None = None) -> Floats:
        """A row for each start and a column for each end; by default, all places."""
        places = np.arange(self.customers + self.depots)
        rows, columns = (
            places if given is None else np.atleast_1d(places[np.asarray(given)]) for given in (starts, ends)
        )
        return self.travel.distances(rows, columns)

    def features(self) -> frozenset[str]:
        """What a solver must support beyond the paper's model."""
        used = {
            ATTRIBUTES[name].feature
            for table in (self.orders, self.fleet)
            for name in table.columns
            if table.uses(name)
        }
        time_matters = TIME_WINDOWS in used or self.fleet.uses("max_duration") or self.fleet.uses("time_cost")
        others = {
            MIXED_FLEET: len(self.fleet.ids) > self.depots,
            TRAVEL_TIMES: self.travel.durations is not None and time_matters,
            SEVERAL_LOADS: bool(self.further_loads),
            PICKUPS: any(load.pickup.any() for load in self.further_loads),
            SKILLS: any(self.orders.skills),
            TIED_TO_DEPOTS: any(self.orders.depots),
        }
        return frozenset(filter(None, used)) | {feature for feature, is_used in others.items() if is_used}

    def has_day_rules(self) -> bool:
        """Whether a route's length, load and service are too little to judge it by."""
        return bool(self.features() - {MIXED_FLEET, VEHICLE_COSTS}) or self.fleet.uses("time_cost")

    def worths(self) -> list[int]:
        """Per customer: more than that of all with a lower priority together."""
        _, levels, counts = np.unique(self.orders["priority"], return_inverse=True, return_counts=True)
        by_level = [1]
        for count in counts[:-1].tolist():
            by_level.append(by_level[-1] * (count + 1))
        return [by_level[level] for level in levels.tolist()]

    def renumbered(self, order: Ints) -> "Instance":
        """The same problem, with these customers in this order."""

        def picked(values: tuple[Any, ...]) -> tuple[Any, ...]:
            return values and tuple(map(values.__getitem__, order.tolist()))

        orders = Customers(
            picked(self.orders.ids),
            {name: values[order] for name, values in self.orders.columns.items()},
            picked(self.orders.skills),
            picked(self.orders.depots),
        )
        loads = tuple(
            load._replace(demand=load.demand[order], pickup=load.pickup[order]) for load in self.further_loads
        )
        travel = self.travel.reordered(np.concatenate([order, self.customers + np.arange(self.depots)]))
        return Instance(self.name, orders, self.fleet, self.depot_ids, travel, self.units, further_loads=loads)

    def anonymous(self) -> "Instance":
        """As a solver may see it."""
        return replace(self, name="", details=(), understood=())

    def customer_places(self) -> dict[str, int]:
        """Each customer's place, by its `id_key`."""
        return {id_key(label): place for place, label in enumerate(self.customer_ids)}

    def depot_numbers(self) -> dict[str, int]:
        """Each depot's number from 0, by its `id_key`."""
        return {id_key(label): number for number, label in enumerate(self.depot_ids)}

    def types_at(self, depot: int) -> range:
        return range(*np.searchsorted(self.fleet.depot, [depot, depot + 1]).tolist())

    def amount(self, value: float, quantity: str, digits: str = ".10g") -> str:
        """A value with its unit, if the input named one."""
        return f"{value:{digits}} {getattr(self.units, quantity, '')}".rstrip()

    def moment(self, time: float) -> str:
        """As a clock shows it, if times are in hours."""
        if self.units.time != "h" or not np.isfinite(time):
            return f"{time:.6g}"
        return "{:02}:{:02}".format(*divmod(round(time * 60), 60))

    def vehicle_name(self, vehicle_type: int) -> Id | None:
        """None if its depot says all there is to say."""
        name, depot = self.fleet.ids[vehicle_type], int(self.fleet.depot[vehicle_type])
        return None if name == self.depot_ids[depot] and len(self.types_at(depot)) == 1 else name

    def describe_distances(self) -> str:
        kind = "great-circle km" if self.travel.geographic else "Euclidean"
        if self.travel.matrix is not None and not self.travel.cut_from_coordinates:
            kind = "from the matrix"
        if self.units.length and not kind.endswith("km"):
            kind = f"{self.units.length}, {kind}"
        return f"{kind}, {'rounded to whole numbers' if self.travel.rounded else self.travel.cut or 'not rounded'}"

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.customers} customers, {self.depots} depots>"
