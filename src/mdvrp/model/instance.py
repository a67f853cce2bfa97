"""The problem: customers, vehicle types at depots, and the travel between them."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mdvrp.model.attributes import ATTRIBUTES, MIXED_FLEET, TRAVEL_TIMES
from mdvrp.model.travel import Floats, Ints, Travel

Id = int | str


def id_key(label: Id) -> str:
    """Ids are matched as text. An accent is the same whether or not it is one character with its letter."""
    return unicodedata.normalize("NFC", str(label))


@dataclass(frozen=True, eq=False)
class _Table:
    ids: tuple[Id, ...]
    columns: Mapping[str, Floats]  # by attribute, each of shape (ids,); one that is left out has its default

    def __getitem__(self, attribute: str) -> Floats:
        if attribute in self.columns:
            return self.columns[attribute]
        return np.full(len(self.ids), ATTRIBUTES[attribute].default, np.float64)

    def uses(self, attribute: str) -> bool:
        return attribute in self.columns and bool((self[attribute] != ATTRIBUTES[attribute].default).any())


class Customers(_Table):
    """Customer c is place c."""


@dataclass(frozen=True, eq=False)
class VehicleTypes(_Table):
    depot: Ints  # (types,), ascending: the number of each type's depot. Each depot has at least one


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
    vehicle_depots: tuple[int, ...] | None = None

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
        if len(self.fleet.ids) > self.depots:
            used.add(MIXED_FLEET)
        if self.travel.durations is not None and (self.fleet.uses("max_duration") or self.fleet.uses("time_cost")):
            used.add(TRAVEL_TIMES)
        return frozenset(feature for feature in used if feature)

    def renumbered(self, order: Ints) -> "Instance":
        """The same problem, with the customers in this order."""
        orders = Customers(
            tuple(self.orders.ids[place] for place in order.tolist()),
            {name: values[order] for name, values in self.orders.columns.items()},
        )
        travel = self.travel.reordered(np.concatenate([order, self.customers + np.arange(self.depots)]))
        return Instance(self.name, orders, self.fleet, self.depot_ids, travel, self.units)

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

    def describe_distances(self) -> str:
        kind = "great-circle km" if self.travel.geographic else "Euclidean"
        if self.travel.matrix is not None:
            kind = "from the matrix"
        if self.units.length and not kind.endswith("km"):
            kind = f"{self.units.length}, {kind}"
        return f"{kind}, {'rounded to whole numbers' if self.travel.rounded else 'not rounded'}"

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.customers} customers, {self.depots} depots>"
