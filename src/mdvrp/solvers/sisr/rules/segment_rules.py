"""The tables of the rules that segments sum up in constant time: windows, shifts, loads, costs and limits."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.problem import LIMIT_SLACK, Indices
from mdvrp.model.instance import Instance
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.data.fleet import Fleet, usual_load
from mdvrp.solvers.sisr.data.plan import Plan
from mdvrp.solvers.sisr.data.records import Journal, Records, new_journal, new_records
from mdvrp.solvers.sisr.data.segments import SEGMENT_FIELDS

# The second index of `SegmentRules.loads`.
PEAK_BEFORE = 0  # the most on board on the node's trip, up to the leg after the node
PEAK_AFTER = 1  # the most from that leg on
ON_BOARD = 2  # on that leg

_MOST_SLACK = 1e-4  # a Unix time is so large that a share of it would be too much
_COSTS = ("time_cost", "driving_cost", "paid_time", "overtime_cost")
_LIMITS = ("max_duration", "max_driving", "max_stops")


class SegmentRules(NamedTuple):
    # Times:
    times: Floats  # (places, places); empty if they follow from the distances
    speed: float  # a typical one, where there is a matrix of times
    service_scale: float  # a route's total of service is its service time, multiplied by this
    visits: Records  # a segment per place. At a depot, the visit is a reload
    starts: Records  # a segment per vehicle type, as is the next
    ends: Records
    terms: Records  # per vehicle type: its costs, its limits, and its pace, which multiplies travel times
    has_windows: bool
    minds_driving: bool
    # Loads. Each dimension, such as weight or volume, is scaled to the size of the first:
    delivery: Floats  # (customers, dimensions): what comes from the depot
    pickup: Floats  # negative where a shipment is delivered
    capacity: Floats  # (vehicle types, dimensions)
    has_pickups: bool
    usual_load: float
    # Who may serve whom. Customers with the same needs form a group:
    group: Indices  # per customer
    admits: NDArray[np.bool_]  # (groups, vehicle types)
    sources: NDArray[np.bool_]  # (groups, depots)
    is_restricted: bool  # customers differ in their needs, or some vehicle type may serve none
    # Leaving customers out:
    prize: Floats  # per customer; infinite if it must be served. A shipment's is at its pickup
    has_prizes: bool
    level: Ints  # per customer: its level of priority, from 0
    weight: Floats  # per customer: what leaving it out counts within its level; 0 if it is not looked for
    worth: Floats  # per customer: what leaving it out costs. That is its prize, unless it is being squeezed in
    gains: Floats  # scratch, per level; all zero between iterations
    # Of the present plan:
    segments: Records  # two per node; see `pricing/times.py`
    changed_segments: Journal
    loads: Floats  # (nodes, 3, dimensions)


def with_slack(deadlines: Floats) -> Floats:
    """Returns the deadlines with a tenth of the checker's tolerance for times of day."""
    return np.minimum(deadlines * LIMIT_SLACK, deadlines + _MOST_SLACK)


def load_scales(instance: Instance) -> Floats:
    """Returns the factor for each load dimension that makes its usual order as large as that of the first."""
    sizes = np.array([np.maximum(load.demand, load.pickup).mean() or 1.0 for load in instance.loads])
    return np.asarray(sizes[0] / sizes)


def build_segment_rules(instance: Instance, fleet: Fleet, plan: Plan, times: Floats) -> SegmentRules:
    orders, access, scales = instance.orders, instance.access, load_scales(instance)
    demand = np.column_stack([load.demand for load in instance.loads]) * scales
    pickup = np.column_stack([load.pickup for load in instance.loads]) * scales
    capacity = np.column_stack([load.capacity for load in instance.loads]) * scales
    shipped = np.where(orders.ends_shipment[:, None], demand, 0.0)
    levels, weights = instance.worths
    visits = _visits(instance)
    starts, ends = _starts_and_ends(instance, fleet, visits)
    segments = new_records(2 * len(plan.nodes), [*SEGMENT_FIELDS, ("driving", "f8"), ("is_changed", "?")])
    return SegmentRules(
        times=times,
        speed=instance.travel.usual_speed,
        service_scale=float(instance.travel.speed),
        visits=visits,
        starts=starts,
        ends=ends,
        terms=_terms(instance),
        has_windows=orders.uses("opens") or orders.uses("closes"),
        minds_driving=instance.fleet.uses("max_driving") or instance.fleet.uses("driving_cost"),
        delivery=demand - shipped,
        pickup=pickup - shipped,
        capacity=capacity * LIMIT_SLACK,
        has_pickups=bool(pickup.any()),
        usual_load=usual_load(instance),
        group=access.group.astype(np.uint32),
        admits=access.admits,
        sources=access.sources,
        is_restricted=len(access.admits) > 1 or not access.admits.all(),
        prize=_prizes(instance),
        has_prizes=orders.uses("prize"),
        level=levels.astype(np.int64),
        weight=weights.copy(),
        worth=_prizes(instance),
        gains=np.zeros(levels.max() + 1),
        segments=segments,
        changed_segments=new_journal(segments),
        loads=np.zeros((len(plan.nodes), 3, len(instance.loads))),
    )


def _visits(instance: Instance) -> Records:
    """Returns a segment for each place, and one more for an open end. A window that may be missed never closes."""
    orders, depots = instance.orders, instance.depot_table
    visits = new_records(instance.places + 1, SEGMENT_FIELDS)
    visits.latest_start = np.inf
    known = slice(instance.customers + instance.depots)
    visits.duration[known] = np.concatenate([orders["service_time"], depots["loading_time"]])
    visits.earliest_start[known] = np.concatenate([orders["opens"], depots["opens"]])
    visits.latest_start[known] = np.concatenate([orders.deadlines, depots["closes"]])
    visits.latest_start = with_slack(visits.latest_start)
    return visits


def _starts_and_ends(instance: Instance, fleet: Fleet, visits: Records) -> tuple[Records, Records]:
    """Returns each vehicle type's first and last visit, within its shift and the hours of those places."""
    starts, ends = visits[fleet.start], visits[fleet.end]
    starts.earliest_start = np.maximum(starts.earliest_start, instance.fleet["shift_start"])
    ends.duration = 0.0  # nothing is loaded there
    for each in (starts, ends):
        each.latest_start = np.minimum(each.latest_start, with_slack(instance.fleet["shift_end"]))
        # The shift and the hours may not overlap at all.
        each.time_warp = np.maximum(each.earliest_start - each.latest_start, 0.0)
        each.earliest_start = np.minimum(each.earliest_start, each.latest_start)
    return starts, ends


def _terms(instance: Instance) -> Records:
    fleet = instance.fleet
    terms = new_records(len(fleet.ids), [(name, "f8") for name in ("pace", *_COSTS, *_LIMITS)])
    terms.pace = 1 / fleet["speed_factor"]
    for name in _COSTS:
        terms[name] = fleet[name]
    for name in _LIMITS:
        terms[name] = fleet[name] * LIMIT_SLACK
    return terms


def _prizes(instance: Instance) -> Floats:
    prize = np.array(instance.orders["prize"])
    for pickup, delivery in instance.orders.shipments:
        prize[pickup] += prize[delivery]
        if prize[delivery] < np.inf:
            prize[delivery] = 0.0
    return prize
