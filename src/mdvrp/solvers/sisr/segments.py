"""Summaries of a route's heads and tails, which join in constant time (Vidal and others, 2013).

A change renews only the heads after it and the tails before it, and a rejection brings the earlier ones back.
"""

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Problem
from mdvrp.model.travel import Floats
from mdvrp.solvers.sisr.routes import Plan, note, terminal_of, wide
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.week import Week

# Stops in a row: their least duration, their time warp, and the earliest and latest time to start them so.
Segment = tuple[float, float, float, float]
HEAD, TAIL, ON_BOARD = range(3)


@inlined
def segment_in(table: Floats, row: int) -> Segment:
    return table[row, 0], table[row, 1], table[row, 2], table[row, 3]


@inlined
def head_of(rules: Rules, node: int) -> Segment:
    kept = rules.segments[2 * node + HEAD]
    return kept.duration, kept.warp, kept.earliest, kept.latest


@inlined
def tail_of(rules: Rules, node: int) -> Segment:
    kept = rules.segments[2 * node + TAIL]
    return kept.duration, kept.warp, kept.earliest, kept.latest


@inlined
def joined(first: Segment, driving: float, second: Segment) -> Segment:
    """A late vehicle is taken back to the window's end, so one delay counts once."""
    offset = first[0] - first[1] + driving
    waiting, warp = max(second[2] - offset - first[3], 0.0), max(first[2] + offset - second[3], 0.0)
    return (
        first[0] + second[0] + driving + waiting,
        first[1] + second[1] + warp,
        max(second[2] - offset, first[2]) - waiting,
        min(second[3] - offset, first[3]) + warp,
    )


@inlined
def not_before(visit: Segment, time: float) -> Segment:
    return visit[0], visit[1] + max(time - visit[3], 0.0), min(max(visit[2], time), visit[3]), visit[3]


@inlined
def earliest_end(head: Segment) -> float:
    return head[2] + head[0] - head[1]


@inlined
def driving_time(rules: Rules, pace: float, start: int, end: int, length: float) -> float:
    return pace * (float(rules.times[start, end]) if len(rules.times) else length * (1 / rules.speed))


@inlined
def time_on_leg(rules: Rules, plan: Plan, pace: float, node: int) -> float:
    leg = plan.nodes[node]
    return driving_time(rules, pace, wide(leg.place), wide(plan.nodes[leg.after].entry), leg.leg)


@inlined
def visit_at(rules: Rules, week: Week | None, plan: Plan, node: int) -> Segment:
    """Of a customer or a reload."""
    if week is None:
        return segment_in(rules.visits, node)
    return not_before(segment_in(rules.visits, wide(plan.nodes[node].place)), week.ready[node])


@inlined
def start_of(rules: Rules, week: Week | None, kind: int, terminal: int) -> Segment:
    if week is None:
        return segment_in(rules.starts, kind)
    return not_before(segment_in(rules.starts, kind), week.ready[terminal])


@inlined
def _keep(rules: Rules, index: int, segment: Segment, driving: float) -> None:
    note(rules.changed_segments, rules.segments, index)
    kept = rules.segments[index]
    kept.duration, kept.warp, kept.earliest, kept.latest = segment
    kept.driving = driving


@inlined
def renew_times(
    problem: Problem, rules: Rules, week: Week | None, plan: Plan, route: int, early: int, late: int
) -> None:
    """The stops between the two nodes have changed. With the terminal for both, that is all of them."""
    nodes, terminal, totals = plan.nodes, terminal_of(problem, route), plan.routes[route]
    kind = wide(totals.kind)
    pace, end = rules.terms[kind].pace, segment_in(rules.ends, kind)
    if early == terminal:
        _keep(rules, 2 * terminal + HEAD, start_of(rules, week, kind, terminal), 0.0)
    if late == terminal:
        _keep(rules, 2 * terminal + TAIL, end, 0.0)
    head, tail, driven = head_of(rules, early), tail_of(rules, late), rules.segments[2 * early + HEAD].driving
    # One loop for both, so that the processor overlaps the two chains of arithmetic.
    while nodes[early].after != terminal or nodes[late].before != terminal:
        if nodes[early].after != terminal:
            onward, early = time_on_leg(rules, plan, pace, early), wide(nodes[early].after)
            head, driven = joined(head, onward, visit_at(rules, week, plan, early)), driven + onward
            _keep(rules, 2 * early + HEAD, head, driven)
        if nodes[late].before != terminal:
            late = wide(nodes[late].before)
            tail = joined(visit_at(rules, week, plan, late), time_on_leg(rules, plan, pace, late), tail)
            _keep(rules, 2 * late + TAIL, tail, 0.0)
    onward = time_on_leg(rules, plan, pace, early)
    whole = joined(head, onward, end)
    totals.driving, totals.duration, totals.warp = driven + onward, whole[0], whole[1]


@inlined
def whole_in(problem: Problem, rules: Rules, week: Week | None, plan: Plan, route: int, kind: int) -> Segment:
    """The route in the shift of another vehicle type of its family."""
    node, pace = terminal_of(problem, route), rules.terms[kind].pace
    head = start_of(rules, week, kind, node)
    for _ in range(plan.routes[route].stops):
        onward, node = time_on_leg(rules, plan, pace, node), wide(plan.nodes[node].after)
        head = joined(head, onward, visit_at(rules, week, plan, node))
    return joined(head, time_on_leg(rules, plan, pace, node), segment_in(rules.ends, kind))


@inlined
def close_journal(rules: Rules | None, is_kept: bool) -> None:
    if rules is None:
        return
    journal = rules.changed_segments
    for entry in range(journal.size[0]):
        if is_kept:
            rules.segments[journal.members[entry]].noted = False
        else:
            rules.segments[journal.members[entry]] = journal.saved[entry]
    journal.size[0] = 0


@inlined
def renew_loads(problem: Problem, rules: Rules, week: Week | None, plan: Plan, route: int) -> None:
    totals, trip = plan.routes[route], terminal_of(problem, route)
    totals.stale, totals.reloads = False, 0
    if week is None:
        if not rules.has_pickups and rules.loads.shape[2] == 1:
            rules.loads[trip, TAIL, 0] = rules.loads[trip, ON_BOARD, 0] = totals.load
        else:
            _renew_trip(problem, rules, plan, trip)
        return
    while True:
        _renew_trip(problem, rules, plan, trip)
        node, ready = wide(plan.nodes[trip].after), 0.0
        while node < problem.customers:
            node, ready = wide(plan.nodes[node].after), max(ready, week.release[node])
        week.ready[trip], week.next_trip[trip], trip = ready, node, node
        if trip == terminal_of(problem, route):
            return
        totals.reloads += 1


@inlined
def _renew_trip(problem: Problem, rules: Rules, plan: Plan, trip: int) -> None:
    nodes, loads = plan.nodes, rules.loads
    for load in range(loads.shape[2]):
        node, carried = wide(nodes[trip].after), 0.0
        while node < problem.customers:
            node, carried = wide(nodes[node].after), carried + rules.delivery[node, load]
        node, peak = trip, carried
        loads[trip, ON_BOARD, load] = loads[trip, HEAD, load] = loads[trip, TAIL, load] = carried
        if rules.has_pickups:
            while nodes[node].after < problem.customers:
                node = wide(nodes[node].after)
                carried += rules.pickup[node, load] - rules.delivery[node, load]
                loads[node, ON_BOARD, load] = carried
                loads[node, HEAD, load] = peak = max(peak, carried)
            loads[trip, TAIL, load], peak = peak, 0.0
            while node != trip:
                loads[node, TAIL, load] = peak = max(peak, loads[node, ON_BOARD, load])
                node = wide(nodes[node].before)


@inlined
def excess_on_trip(rules: Rules, trip: int, kind: int, customer: int, node: int) -> float:
    """In a vehicle of that type, with the customer after the node.

    A negative customer is none. A negative node gives the least that any place on the trip can.
    """
    excess, loads = 0.0, rules.loads
    for load in range(loads.shape[2]):
        peak = loads[trip, TAIL, load]
        if customer >= 0 and node < 0:
            peak = max(peak, loads[trip, ON_BOARD, load] + rules.delivery[customer, load])
        elif customer >= 0:
            before, after = loads[node, HEAD, load], loads[node, TAIL, load]
            peak = max(before + rules.delivery[customer, load], after + rules.pickup[customer, load])
        excess += max(peak - rules.capacity[kind, load], 0.0)
    return excess


@inlined
def excess_alone(rules: Rules, kind: int, customer: int) -> float:
    """On a trip of its own."""
    excess = 0.0
    for load in range(rules.capacity.shape[1]):
        amount = max(rules.delivery[customer, load], rules.pickup[customer, load])
        excess += max(amount - rules.capacity[kind, load], 0.0)
    return excess
