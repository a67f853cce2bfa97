"""The rules of a real day, kept by summaries of each route's heads and tails (Vidal and others, 2013).

Two summaries and a customer join in constant time. An instance without these rules has `None` in their place, and
Numba then compiles none of the code that reads them.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import LIMIT_SLACK, Indices, Problem
from mdvrp.model.instance import Instance
from mdvrp.model.travel import Floats
from mdvrp.solvers.sisr.routes import Plan, depot_node

# A stretch of a route: its least duration, how late it must be in all, and the earliest and latest time to start it so.
Stretch = tuple[float, float, float, float]
HEAD, TAIL = 0, 1


class Rules(NamedTuple):
    times: Floats  # (places, places); empty if they follow from the distances
    speed: float  # typical, where there is a matrix of times
    service_scale: float  # a route sums its service as a distance
    visits: Floats  # (customers, 4): each as a stretch
    shifts: Floats  # (types, 4): the depot as a stretch
    max_duration: Floats  # per type, as is the next
    time_rate: Floats
    # Each kind of load is scaled to the size of the first.
    delivery: Floats  # (customers, kinds), as is the next
    pickup: Floats
    capacity: Floats  # (types, kinds)
    has_pickups: bool
    group: Indices  # per customer
    admits: NDArray[np.bool_]  # (groups, types)
    worth: Floats  # per customer, where a plan may be partial: more than that of all with a lower priority
    # The summaries of one plan:
    stretches: Floats  # (nodes, 2, 4): from the depot up to the node, and from the node back to it
    loaded: Floats  # (routes, kinds): on leaving the depot
    peaks: Floats  # (nodes, 2, kinds): how far the load rises above that, up to the node's leg and from it on


def build_rules(instance: Instance, plan: Plan) -> Rules:
    orders, fleet, travel, loads = instance.orders, instance.fleet, instance.travel, instance.loads
    sizes = np.array([np.maximum(load.demand, load.pickup).mean() or 1.0 for load in loads])
    delivery, pickup, capacity = (
        np.column_stack(each) * sizes[0] / sizes for each in list(zip(*loads, strict=True))[1:]
    )
    no_time = np.zeros(len(fleet.ids))
    return Rules(
        times=np.zeros((0, 0)) if travel.durations is None else np.ascontiguousarray(travel.durations),
        speed=travel.usual_speed,
        service_scale=float(travel.speed),
        visits=np.column_stack(
            [orders["service_time"], np.zeros(len(orders.ids)), orders["opens"], orders["closes"] * LIMIT_SLACK]
        ),
        shifts=np.column_stack([no_time, no_time, fleet["shift_start"], fleet["shift_end"] * LIMIT_SLACK]),
        max_duration=fleet["max_duration"] * LIMIT_SLACK,
        time_rate=np.array(fleet["time_cost"]),
        delivery=delivery,
        pickup=pickup,
        capacity=capacity * LIMIT_SLACK,
        has_pickups=bool(pickup.any()),
        group=instance.access.group.astype(np.uint32),
        admits=instance.access.admits,
        worth=np.array([float(min(worth, 10**300)) for worth in instance.worths()]),
        stretches=np.zeros((len(plan.nodes), 2, 4)),
        loaded=np.zeros((len(plan.routes), len(loads))),
        peaks=np.zeros((len(plan.nodes), 2, len(loads))),
    )


@inlined
def stretch_of(row: Floats) -> Stretch:
    return row[0], row[1], row[2], row[3]


@inlined
def joined(first: Stretch, driving: float, second: Stretch) -> Stretch:
    """A late vehicle is taken back to the window's end, so one delay counts once."""
    offset = first[0] - first[1] + driving
    waiting, late = max(second[2] - offset - first[3], 0.0), max(first[2] + offset - second[3], 0.0)
    return (
        first[0] + second[0] + driving + waiting,
        first[1] + second[1] + late,
        max(second[2] - offset, first[2]) - waiting,
        min(second[3] - offset, first[3]) + late,
    )


@inlined
def driving_time(rules: Rules, start: int, end: int, length: float) -> float:
    return float(rules.times[start, end]) if len(rules.times) else length * (1 / rules.speed)


@inlined
def lateness(problem: Problem, rules: Rules, kind: int, whole: Stretch, length: float) -> float:
    """How far a route breaks its windows, its shift and its limits, as a distance."""
    in_time: float = whole[1] + max(whole[0] - rules.max_duration[kind], 0.0)
    too_far: float = max(length - problem.max_length[kind], 0.0)
    return in_time * rules.speed + too_far


@inlined
def summarise(problem: Problem, rules: Rules, plan: Plan, route: int) -> Stretch:
    """Returns the whole route as a stretch."""
    nodes, depot, totals = plan.nodes, depot_node(problem, route), plan.routes[route]
    head = tail = home = stretch_of(rules.shifts[totals.kind])
    early, late, driven = depot, depot, 0.0
    # One loop for both, so that the processor overlaps the two chains of arithmetic.
    for _ in range(totals.stops):
        _keep(rules.stretches[early, HEAD], head)
        _keep(rules.stretches[late, TAIL], tail)
        after, before = nodes[early].after, nodes[late].before
        onward = driving_time(rules, nodes[early].place, after, nodes[early].leg)
        backward = driving_time(rules, before, nodes[late].place, nodes[before].leg)
        head = joined(head, onward, stretch_of(rules.visits[after]))
        tail = joined(stretch_of(rules.visits[before]), backward, tail)
        early, late, driven = after, before, driven + onward
    _keep(rules.stretches[early, HEAD], head)
    _keep(rules.stretches[late, TAIL], tail)
    for load in range(rules.loaded.shape[1]):
        _summarise_load(problem, rules, plan, route, load)
    onward = driving_time(rules, nodes[early].place, nodes[depot].place, nodes[early].leg)
    whole = joined(head, onward, home)
    totals.stale, totals.waiting = False, whole[0] - driven - onward - totals.service / rules.service_scale
    return whole


@inlined
def _keep(row: Floats, stretch: Stretch) -> None:
    row[0], row[1], row[2], row[3] = stretch


@inlined
def _summarise_load(problem: Problem, rules: Rules, plan: Plan, route: int, load: int) -> None:
    if load == 0 and not rules.has_pickups:
        rules.loaded[route, 0] = plan.routes[route].load
        return
    node, loaded, change, peak = depot_node(problem, route), 0.0, 0.0, 0.0
    for _ in range(plan.routes[route].stops):
        node = plan.nodes[node].after
        loaded += rules.delivery[node, load]
        change += rules.pickup[node, load] - rules.delivery[node, load]
        rules.peaks[node, HEAD, load] = peak = max(peak, change)
    rules.loaded[route, load], peak = loaded, -math.inf
    if rules.has_pickups:
        for _ in range(plan.routes[route].stops):
            rules.peaks[node, TAIL, load] = peak = max(peak, change)
            change -= rules.pickup[node, load] - rules.delivery[node, load]
            node = plan.nodes[node].before
        rules.peaks[node, TAIL, load] = max(peak, 0.0)


@inlined
def excess_load(problem: Problem, rules: Rules, route: int, kind: int, customer: int, node: int) -> float:
    """Of a route in a vehicle of that type, with the customer after the node.

    A negative customer is none. A negative node gives the least that any place in the route can.
    """
    excess, depot = 0.0, depot_node(problem, route)
    for load in range(rules.loaded.shape[1]):
        rise = rules.peaks[depot, TAIL, load]
        if customer >= 0 and node < 0:
            rise = max(rise, rules.delivery[customer, load])
        elif customer >= 0:
            rise = max(
                rules.peaks[node, HEAD, load] + rules.delivery[customer, load],
                rules.peaks[node, TAIL, load] + rules.pickup[customer, load],
            )
        excess += max(rules.loaded[route, load] + rise - rules.capacity[kind, load], 0.0)
    return excess


@inlined
def admits_route(problem: Problem, rules: Rules, plan: Plan, route: int, kind: int) -> bool:
    node = depot_node(problem, route)
    for _ in range(plan.routes[route].stops if len(rules.admits) > 1 else 1):
        node = plan.nodes[node].after
        if node < problem.customers and not rules.admits[rules.group[node], kind]:
            return False
    return True
