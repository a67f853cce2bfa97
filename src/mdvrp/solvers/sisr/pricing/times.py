"""The segments of each route: for every node its head, from the start up to it, and its tail, from it to the end.

A change renews only the heads after it and the tails before it, and a rejection brings the earlier ones back.
"""

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Problem
from mdvrp.solvers.sisr.data.plan import (
    Plan,
    arrival_place_of,
    place_of,
    predecessor,
    successor,
    terminal_of,
    vehicle_type_of,
)
from mdvrp.solvers.sisr.data.records import remember
from mdvrp.solvers.sisr.data.segments import Segment, joined, not_before, segment_of, write_segment
from mdvrp.solvers.sisr.rules.segment_rules import SegmentRules
from mdvrp.solvers.sisr.rules.walk_rules import WalkRules

# A node's head and tail lie side by side in `SegmentRules.segments`.
_HEAD, _TAIL = 0, 1


@inlined
def head_of(rules: SegmentRules, node: int) -> Segment:
    return segment_of(rules.segments[2 * node + _HEAD])


@inlined
def tail_of(rules: SegmentRules, node: int) -> Segment:
    return segment_of(rules.segments[2 * node + _TAIL])


@inlined
def driving_time(rules: SegmentRules, pace: float, start: int, end: int, length: float) -> float:
    """Returns the time between two places that lie that far apart."""
    if len(rules.times):
        return pace * float(rules.times[start, end])
    return pace * (length * (1 / rules.speed))


@inlined
def time_to_successor(rules: SegmentRules, plan: Plan, pace: float, node: int) -> float:
    end = arrival_place_of(plan, successor(plan, node))
    return driving_time(rules, pace, place_of(plan, node), end, plan.nodes[node].leg)


@inlined
def visit_at(rules: SegmentRules, walk_rules: WalkRules | None, plan: Plan, node: int) -> Segment:
    """Returns the segment of one customer, or of one reload, which waits for its trip's goods."""
    if walk_rules is None:
        return segment_of(rules.visits[node])
    return not_before(segment_of(rules.visits[place_of(plan, node)]), walk_rules.trips.goods_ready[node])


@inlined
def _start_of(rules: SegmentRules, walk_rules: WalkRules | None, vehicle_type: int, terminal: int) -> Segment:
    if walk_rules is None:
        return segment_of(rules.starts[vehicle_type])
    return not_before(segment_of(rules.starts[vehicle_type]), walk_rules.trips.goods_ready[terminal])


@inlined
def _store(rules: SegmentRules, index: int, segment: Segment, driving: float) -> None:
    remember(rules.changed_segments, rules.segments, index)
    write_segment(rules.segments[index], segment)
    rules.segments[index].driving = driving


@inlined
def renew_times(
    problem: Problem, rules: SegmentRules, walk_rules: WalkRules | None, plan: Plan, route: int, early: int, late: int
) -> None:
    """Renew a route's segments after the stops between two nodes have changed. The terminal for both means all."""
    terminal, vehicle_type = terminal_of(problem, route), vehicle_type_of(plan, route)
    pace, end = rules.terms[vehicle_type].pace, segment_of(rules.ends[vehicle_type])
    if early == terminal:
        _store(rules, 2 * terminal + _HEAD, _start_of(rules, walk_rules, vehicle_type, terminal), 0.0)
    if late == terminal:
        _store(rules, 2 * terminal + _TAIL, end, 0.0)
    head, tail = head_of(rules, early), tail_of(rules, late)
    driving = rules.segments[2 * early + _HEAD].driving
    # One loop for both, so that the processor overlaps the two chains of arithmetic.
    while successor(plan, early) != terminal or predecessor(plan, late) != terminal:
        if successor(plan, early) != terminal:
            time = time_to_successor(rules, plan, pace, early)
            early = successor(plan, early)
            head = joined(head, time, visit_at(rules, walk_rules, plan, early))
            driving += time
            _store(rules, 2 * early + _HEAD, head, driving)
        if predecessor(plan, late) != terminal:
            late = predecessor(plan, late)
            tail = joined(visit_at(rules, walk_rules, plan, late), time_to_successor(rules, plan, pace, late), tail)
            _store(rules, 2 * late + _TAIL, tail, 0.0)
    time = time_to_successor(rules, plan, pace, early)
    whole, totals = joined(head, time, end), plan.routes[route]
    totals.driving = driving + time
    totals.duration = whole.duration
    totals.time_warp = whole.time_warp


@inlined
def route_in_shift_of(
    problem: Problem, rules: SegmentRules, walk_rules: WalkRules | None, plan: Plan, route: int, vehicle_type: int
) -> Segment:
    """Returns the segment of a whole route, if another vehicle type of its family drove it."""
    node, pace = terminal_of(problem, route), rules.terms[vehicle_type].pace
    head = _start_of(rules, walk_rules, vehicle_type, node)
    for _ in range(plan.routes[route].stops):
        time = time_to_successor(rules, plan, pace, node)
        node = successor(plan, node)
        head = joined(head, time, visit_at(rules, walk_rules, plan, node))
    return joined(head, time_to_successor(rules, plan, pace, node), segment_of(rules.ends[vehicle_type]))


@inlined
def settle_segments(rules: SegmentRules, is_accepted: bool) -> None:
    """Keep the segments that changed since the plan was last accepted, or bring back the earlier ones."""
    journal = rules.changed_segments
    for entry in range(journal.size[0]):
        if is_accepted:
            rules.segments[journal.indices[entry]].is_changed = False
        else:
            rules.segments[journal.indices[entry]] = journal.saved[entry]
    journal.size[0] = 0
