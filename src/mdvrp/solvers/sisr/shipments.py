"""The cheapest pair of places for a shipment on one trip."""

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import distance
from mdvrp.solvers.sisr.cost import strained_load
from mdvrp.solvers.sisr.insertion import (
    Insertion,
    Query,
    Trip,
    added_by_segments,
    affordable_warp,
    confirmed,
    delayed_head,
    inward,
    least_added,
)
from mdvrp.solvers.sisr.penalties import LOAD
from mdvrp.solvers.sisr.routes import wide
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.segments import (
    ON_BOARD,
    TAIL,
    Segment,
    driving_time,
    earliest_end,
    excess_on_trip,
    head_of,
    joined,
    segment_in,
    tail_of,
    time_on_leg,
)
from mdvrp.solvers.sisr.state import State
from mdvrp.solvers.sisr.week import Week

# A place for the pickup: the node before it, the route up to it, and what the leg to it adds in length and driving.
Pickup = tuple[int, Segment, float, float]


@inlined
def shipment_on_trip(state: State, rules: Rules, week: Week, query: Query, trip: Trip, best: Insertion) -> Insertion:
    (pickup, route, kind, blink), (start, other_excess, surcharge), none = query, trip, wide(0) - 1
    problem, plan, nodes, pace = state.problem, state.plan, state.plan.nodes, rules.terms[kind].pace
    visit, ready = segment_in(rules.visits, pickup), max(week.release[pickup], week.release[week.partner[pickup]])
    excess_load = strained_load(state.fleet, other_excess + excess_on_trip(rules, start, kind, none, none))
    least = surcharge + least_added(state, rules, route, kind, excess_load, visit[0])
    node, is_delayed = start, ready > week.ready[start]
    head = delayed_head(state, rules, route, start, ready) if is_delayed else head_of(rules, start)
    while True:
        most_warp, following = affordable_warp(state, rules, route, best[0] - least), wide(nodes[node].after)
        if earliest_end(head) - visit[3] > most_warp:
            return best
        tail, blink = tail_of(rules, following), blink - 1
        if visit[2] + visit[0] - tail[3] <= most_warp and blink != 0:
            here, there = wide(nodes[node].place), wide(nodes[following].entry)
            toward, outward = inward(problem, here, pickup), distance(problem, pickup, there)
            if least + state.fleet.rate[kind] * (toward + outward - nodes[node].leg) < best[0]:
                time_in = driving_time(rules, pace, here, pickup, toward)
                picked = node, joined(head, time_in, visit), toward, time_in
                best = _with_delivery(state, rules, week, query, trip, picked, least, best)
        if following >= problem.customers:
            return best
        if is_delayed:
            head = joined(head, time_on_leg(rules, plan, pace, node), segment_in(rules.visits, following))
        else:
            head = head_of(rules, following)
        node = following


@inlined
def _with_delivery(
    state: State, rules: Rules, week: Week, query: Query, trip: Trip, picked: Pickup, least: float, best: Insertion
) -> Insertion:
    """`length` and `driving` hold what the route has gained so far, with the leg after the node still in it."""
    (pickup, route, kind, _), (start, other_excess, surcharge), (first, head, length, driving) = query, trip, picked
    problem, plan, nodes, totals = state.problem, state.plan, state.plan.nodes, state.plan.routes[route]
    delivery, pace, rate = wide(week.partner[pickup]), rules.terms[kind].pace, state.fleet.rate[kind]
    node, here, visit = first, pickup, segment_in(rules.visits, delivery)
    for load in range(len(week.peaks)):
        week.peaks[load] = rules.loads[start, TAIL, load]
    while True:
        excess, following = other_excess, wide(nodes[node].after)
        for load in range(len(week.peaks)):
            week.peaks[load] = max(week.peaks[load], rules.loads[node, ON_BOARD, load] + rules.pickup[pickup, load])
            excess += max(week.peaks[load] - rules.capacity[kind, load], 0.0)
        excess_load, most_warp = (
            strained_load(state.fleet, excess),
            affordable_warp(state, rules, route, best[0] - least),
        )
        for_load = state.penalties.price[LOAD] * (excess_load - totals.excess_load)
        if for_load >= best[0] or head[1] + max(earliest_end(head) - visit[3], 0.0) > most_warp:
            return best
        there, tail = wide(nodes[following].entry), tail_of(rules, following)
        length, driving = length - nodes[node].leg, driving - time_on_leg(rules, plan, pace, node)
        toward, outward = inward(problem, here, delivery), distance(problem, delivery, there)
        if least + rate * (length + toward + outward) < best[0] and visit[2] + visit[0] - tail[3] <= most_warp:
            time_in = driving_time(rules, pace, here, delivery, toward)
            time_out = driving_time(rules, pace, delivery, there, outward)
            whole, to_beat = joined(joined(head, time_in, visit), time_out, tail), best[0] - surcharge
            driven = totals.driving + driving + time_in + time_out
            usage = totals.length + length + toward + outward, driven, whole[0], whole[1]
            cost = added_by_segments(state, rules, route, kind, usage, excess_load)
            if cost < to_beat:
                cost = confirmed(state, rules, week, query, (first, node, wide(0) - 1), excess_load, cost, to_beat)
                best = (cost + surcharge, first, kind) if cost < to_beat else best
        if following >= problem.customers:
            return best
        leg = distance(problem, here, there)
        time = driving_time(rules, pace, here, there, leg)
        head, length, driving = joined(head, time, segment_in(rules.visits, following)), length + leg, driving + time
        node = here = following
