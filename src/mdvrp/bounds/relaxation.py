"""The problem that is bounded: the instance, less the rules that can only raise its cost."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdvrp.errors import InputError
from mdvrp.model import attributes
from mdvrp.model.instance import Instance
from mdvrp.model.schedule import RELATIVE_TOLERANCE
from mdvrp.model.travel import Floats, Ints

MAX_CUSTOMERS = 1000
MAX_TYPES = 50
# Twice the checker's tolerance, so that no route that it accepts is lost to rounding here.
SLACK = 1 + 2 * RELATIVE_TOLERANCE
LOAD, LENGTH, DURATION, STOPS = range(4)

_KEPT = {
    *(attributes.MIXED_FLEET, attributes.TRAVEL_TIMES, attributes.VEHICLE_COSTS),
    *(attributes.TIME_WINDOWS, attributes.SKILLS, attributes.TIED_TO_DEPOTS, attributes.PINS),
}
_DROPPED = {attributes.PICKUPS: "pickups", attributes.SEVERAL_LOADS: "all kinds of load but the tightest"}
_DROPPED |= {
    feature: feature
    for feature in (
        *(attributes.BREAKS, attributes.SEVERAL_WINDOWS, attributes.STOP_LIMIT, attributes.DRIVING_LIMIT),
        *(attributes.OVERTIME, attributes.STOCK, attributes.SETUP, attributes.RELEASES, attributes.LOADING),
    )
}

Mask = NDArray[np.bool_]
Path = tuple[int, ...]  # a route: its vehicle type's node, its customers, and that node again


class Relaxation(NamedTuple):
    """Nodes are the customers, and then one for each vehicle type, at its depot. Types that are alike count as one."""

    customers: int
    types: list[list[int]]  # the instance's types behind each of ours
    vehicles: Floats  # per type, as are the next four
    limits: Floats  # (types, 4), by resource
    fixed_cost: Floats
    distance_cost: Floats
    time_cost: Floats
    length: Floats  # (nodes, nodes), as is the next
    time: Floats
    demand: Floats  # per node, as are the next three
    service: Floats
    opens: Floats
    closes: Floats
    admits: Mask  # (types, customers)
    has_windows: bool
    dropped: tuple[str, ...]

    @property
    def nodes(self) -> int:
        return self.customers + len(self.types)

    def is_reversible(self) -> bool:
        """Whether each route can be driven backwards at the same cost."""
        return not self.has_windows and all(np.array_equal(each, each.T) for each in (self.length, self.time))

    def arc_costs(self, kind: int) -> Floats:
        """What belongs to a node is shared by its two arcs, so that both directions cost the same."""
        at_node = self.time_cost[kind] * self.service
        at_node[self.customers + kind] = self.fixed_cost[kind]
        travel = self.distance_cost[kind] * self.length + self.time_cost[kind] * self.time
        costs: Floats = travel + (at_node[:, None] + at_node) / 2
        return costs

    def costs_of(self, paths: Ints) -> Floats:
        """Of a path in each row, filled up with its last node."""
        kinds, starts, ends = paths[:, 0] - self.customers, paths[:, :-1], paths[:, 1:]
        length, duration = self.length[starts, ends], self.time[starts, ends] + self.service[ends]
        travel = self.distance_cost[kinds, None] * length + self.time_cost[kinds, None] * duration
        costs: Floats = self.fixed_cost[kinds] + (travel * (starts != ends)).sum(axis=1)
        return costs

    def usable_arcs(self, kind: int) -> Mask:
        present = np.append(self.admits[kind], np.arange(len(self.types)) == kind)
        usable: Mask = present[:, None] & present & ~np.eye(self.nodes, dtype=np.bool_)
        return usable

    def has_whole_costs(self) -> bool:
        parts = [self.fixed_cost, self.distance_cost, self.length]
        return not self.time_cost.any() and all((part == np.floor(part)).all() for part in parts)

    def dearest_plan(self) -> float:
        """No plan costs more. A bound above it shows that there is none."""
        return 2 * self.customers * max(float(self.arc_costs(kind).max()) for kind in range(len(self.types))) * SLACK

    def simple_bound(self) -> float:
        """Each customer is entered once and left once."""
        least = np.full((2, self.customers), math.inf)
        for kind in range(len(self.types)):
            costs = np.where(self.usable_arcs(kind), self.arc_costs(kind), math.inf)
            least = np.minimum(least, [costs.min(axis=axis)[: self.customers] for axis in (0, 1)])
        return float(least.sum(axis=1).max()) * (1 - 1e-9)


def require_boundable(instance: Instance) -> None:
    if instance.adds_priorities:
        raise InputError("in VROOM's files any job may stay unassigned, which may lower the cost. No bound is given.")
    if unknown := instance.features() - _KEPT - _DROPPED.keys():
        raise InputError(
            f"the instance has {' and '.join(sorted(unknown))}, which may lower its cost. No bound is given."
        )
    kinds = len(set(instance.twins[instance.vehicles > 0]))
    for count, limit, things in ((instance.customers, MAX_CUSTOMERS, "customers"), (kinds, MAX_TYPES, "vehicle types")):
        if count > limit:
            raise InputError(f"a lower bound takes up to {limit:,} {things}, and the instance has {count:,}.")


def relax(instance: Instance) -> Relaxation:
    require_boundable(instance)
    fleet, count, features = instance.fleet, instance.customers, instance.features()
    groups: dict[int, list[int]] = {}
    for kind in np.flatnonzero(instance.vehicles > 0).tolist():
        groups.setdefault(instance.twins[kind], []).append(kind)
    kinds: Ints = np.array([group[0] for group in groups.values()])
    places = np.concatenate([np.arange(count), count + fleet.depot[kinds]])
    length, durations = instance.distances(places, places), instance.travel.durations
    time = length / instance.travel.speed if durations is None else durations[np.ix_(places, places)]
    has_windows = attributes.TIME_WINDOWS in features
    if not (has_windows or fleet.uses("max_duration") or fleet.uses("time_cost")):
        time = np.zeros_like(length)
    load = max(instance.loads, key=lambda each: each.demand.sum() / (each.capacity[kinds].max() or 1.0))
    # A route of the pricing may return to a customer. Where the load does not end that soon, a count of stops does.
    capacity = np.minimum(load.capacity[kinds], load.demand.sum())
    stops = np.where(capacity < 5 * count * load.demand.min(), math.inf, count)
    limits = np.column_stack([capacity, instance.max_distances[kinds], instance.max_durations[kinds], stops]) * SLACK
    dropped = [words for feature, words in _DROPPED.items() if feature in features]
    dropped += ["the cost of waiting"] * (has_windows and fleet.uses("time_cost"))
    return Relaxation(
        customers=count,
        types=list(groups.values()),
        vehicles=np.array([min(instance.vehicles[group].sum(), count) for group in groups.values()], float),
        limits=limits,
        fixed_cost=fleet["fixed_cost"][kinds],
        distance_cost=fleet["distance_cost"][kinds],
        time_cost=fleet["time_cost"][kinds],
        length=np.ascontiguousarray(length, float),
        time=np.ascontiguousarray(time, float),
        demand=np.pad(load.demand, (0, len(kinds))),
        service=np.pad(instance.service_times, (0, len(kinds))),
        opens=np.append(instance.orders["opens"], fleet["shift_start"][kinds]),
        closes=np.append(instance.orders["closes"], fleet["shift_end"][kinds]) * SLACK,
        admits=instance.access.admits[instance.access.group][:, kinds].T,
        has_windows=has_windows,
        dropped=tuple(dropped),
    )
