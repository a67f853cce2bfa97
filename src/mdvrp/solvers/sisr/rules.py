"""The rules that segments sum up in constant time, as compiled code sees them.

An instance without them has `None` in their place, and Numba then compiles none of the code that reads them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.problem import LIMIT_SLACK, Indices
from mdvrp.model.instance import Instance
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.fleet import Fleet, usual_load
from mdvrp.solvers.sisr.routes import Journal, Plan, Records, new_records

_SEGMENT = [*((name, "f8") for name in ("duration", "warp", "earliest", "latest", "driving")), ("noted", "?")]
_TERMS = ("pace", "time_cost", "driving_cost", "paid_time", "overtime_cost", "max_duration", "max_driving", "max_stops")


class Rules(NamedTuple):
    times: Floats  # (places, places); empty if they follow from the distances
    speed: float  # typical, where there is a matrix of times
    service_scale: float  # a route sums its service as a distance
    visits: Floats  # (places, 4): each as a segment. At a depot, that is a reload
    starts: Floats  # (types, 4), as is the next
    ends: Floats
    terms: Records  # per type
    has_windows: bool
    minds_driving: bool
    # Each kind of load is scaled to the size of the first.
    delivery: Floats  # (customers, kinds): from the depot
    pickup: Floats  # negative where a shipment is delivered
    capacity: Floats  # (types, kinds)
    has_pickups: bool
    usual_load: float  # a stop too many counts as this much
    group: Indices  # per customer
    admits: NDArray[np.bool_]  # (groups, types)
    prize: Floats  # per customer, and infinite if it must be served. A shipment's is at its pickup
    has_prizes: bool
    level: Ints  # per customer: of priority
    # Those of one search:
    weight: Floats  # per customer: what leaving it out counts within its level; 0 if it is not looked for
    absences: Floats  # per customer: how often it was left out
    gains: Floats  # per level; all zero between iterations
    segments: Records  # two per node: from the start up to it, and from it to the end
    changed_segments: Journal
    loads: Floats  # (nodes, 3, kinds): on its leg, and the most on its trip up to that leg and from it on


def load_scales(instance: Instance) -> Floats:
    sizes = np.array([np.maximum(load.demand, load.pickup).mean() or 1.0 for load in instance.loads])
    return np.asarray(sizes[0] / sizes)


def build_rules(instance: Instance, fleet: Fleet, plan: Plan, times: Floats) -> Rules:
    orders, types, (levels, weights) = instance.orders, instance.fleet, instance.worths
    demand, pickup, capacity = (
        np.column_stack([getattr(load, name) for load in instance.loads]) * load_scales(instance)
        for name in ("demand", "pickup", "capacity")
    )
    handed_on, prize = demand * orders.ends_shipment[:, None], np.array(orders["prize"])
    for first, second in orders.shipments:
        prize[first], prize[second] = prize[first] + prize[second], 0.0 if prize[second] < np.inf else np.inf
    visits = _visits(instance)
    terms = new_records(len(types.ids), [(name, "f8") for name in _TERMS])[0]
    for name in _TERMS:
        terms[name] = 1 / types["speed_factor"] if name == "pace" else types[name] * LIMIT_SLACK ** ("max" in name)
    starts, ends, shift_end = visits[fleet.start], visits[fleet.end], types["shift_end"] * LIMIT_SLACK
    starts[:, 2], ends[:, 0] = np.maximum(starts[:, 2], types["shift_start"]), 0.0
    for each in (starts, ends):
        each[:, 3] = np.minimum(each[:, 3], shift_end)
        each[:, 1], each[:, 2] = np.maximum(each[:, 2] - each[:, 3], 0.0), np.minimum(each[:, 2], each[:, 3])
    segments, changed_segments = new_records(2 * len(plan.nodes), _SEGMENT)
    return Rules(
        times=times,
        speed=instance.travel.usual_speed,
        service_scale=float(instance.travel.speed),
        visits=visits,
        starts=starts,
        ends=ends,
        terms=terms,
        has_windows=orders.uses("opens") or orders.uses("closes"),
        minds_driving=types.uses("max_driving") or types.uses("driving_cost"),
        delivery=demand - handed_on,
        pickup=pickup - handed_on,
        capacity=capacity * LIMIT_SLACK,
        has_pickups=bool(pickup.any()),
        usual_load=usual_load(instance),
        group=instance.access.group.astype(np.uint32),
        admits=instance.access.admits,
        prize=prize,
        has_prizes=orders.uses("prize"),
        level=levels.astype(np.int64),
        weight=weights.copy(),
        absences=np.zeros(instance.customers),
        gains=np.zeros(levels.max() + 1),
        segments=segments,
        changed_segments=changed_segments,
        loads=np.zeros((len(plan.nodes), 3, len(instance.loads))),
    )


def _visits(instance: Instance) -> Floats:
    visits = np.tile([0.0, 0.0, 0.0, np.inf], (instance.places + 1, 1))
    for table, first, length in (
        (instance.orders, 0, "service_time"),
        (instance.depot_table, instance.customers, "loading_time"),
    ):
        columns = table[length], table["opens"], table["closes"] * LIMIT_SLACK
        visits[first : first + len(table.ids), [0, 2, 3]] = np.column_stack(columns)
    return visits
