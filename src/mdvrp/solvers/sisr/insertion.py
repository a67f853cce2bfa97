"""The cheapest place for a customer on one trip. Each place is priced in constant time."""

import math

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Problem, distance, overload
from mdvrp.solvers.sisr.cost import cost_and_warp, excess_of_stops, penalised, plain_usage, priced, strained_load
from mdvrp.solvers.sisr.penalties import LOAD, TIME
from mdvrp.solvers.sisr.routes import terminal_of, wide
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.segments import (
    Segment,
    driving_time,
    earliest_end,
    excess_alone,
    excess_on_trip,
    head_of,
    joined,
    not_before,
    segment_in,
    tail_of,
    time_on_leg,
    visit_at,
)
from mdvrp.solvers.sisr.state import State
from mdvrp.solvers.sisr.walk import Position, Usage, walk, write_path
from mdvrp.solvers.sisr.week import Week

# What it adds to the cost, the node that the customer would follow, and the route's vehicle type then.
Insertion = tuple[float, int, int]
NEW_ROUTE, NO_PLACE = -1, -2
# The places to try: the node before the first, how many there are, and the number of one to overlook.
Span = tuple[int, int, int]
# What is asked: the customer, the route, its vehicle type then, and the number of a place to overlook.
Query = tuple[int, int, int, int]
# A trip to try: its first node, the route's excess apart from that trip, and what any place on it adds to the cost.
Trip = tuple[int, float, float]


@inlined
def inward(problem: Problem, place: int, customer: int) -> float:
    """From the customer's own row of a matrix where it can be, which is in the processor's cache."""
    return distance(problem, customer, place) if problem.symmetric else distance(problem, place, customer)


@inlined
def by_distance(state: State, customer: int, route: int, kind: int, excess_load: float, span: Span) -> Insertion:
    """In the paper's model, the shortest detour is the cheapest."""
    (first, places, blink), problem = span, state.problem
    nodes, totals = state.plan.nodes, state.plan.routes[route]
    node = best_node = wide(first)
    toward, best = inward(problem, wide(nodes[node].place), customer), math.inf
    for place in range(places):
        following = wide(nodes[node].after)
        outward = distance(problem, customer, wide(nodes[following].place))
        detour = 1e300 if place == blink else toward + outward - nodes[node].leg
        best_node = node if detour < best else best_node
        best = min(best, detour)
        toward = outward if problem.symmetric else distance(problem, wide(nodes[following].place), customer)
        node = following
    usage = plain_usage(totals.length + best, totals.service + problem.service[customer])
    cost, time_warp = cost_and_warp(state, None, kind, usage)
    return penalised(state.penalties, cost, excess_load, time_warp) - priced(state.penalties, totals), best_node, kind


@inlined
def added_by_segments(state: State, rules: Rules, route: int, kind: int, usage: Usage, excess_load: float) -> float:
    totals, (cost, time_warp) = state.plan.routes[route], cost_and_warp(state, rules, kind, usage)
    return penalised(
        state.penalties, cost - totals.segment_cost, excess_load - totals.excess_load, time_warp - totals.segment_warp
    )


@inlined
def least_added(state: State, rules: Rules, route: int, kind: int, excess_load: float, service: float) -> float:
    """By any place, apart from its detour. Service may fall into time that the vehicle would have waited."""
    totals = state.plan.routes[route]
    waiting = totals.duration - totals.driving - totals.service / rules.service_scale
    usage = totals.length, totals.driving, totals.duration + max(service - waiting, 0.0), totals.warp
    return added_by_segments(state, rules, route, kind, usage, excess_load)


@inlined
def affordable_warp(state: State, rules: Rules, route: int, money: float) -> float:
    """As a time."""
    warp: float = money / state.penalties.price[TIME] + state.plan.routes[route].time_warp
    return warp * (1 / rules.speed)


@inlined
def confirmed(
    state: State,
    rules: Rules,
    week: Week | None,
    query: Query,
    position: Position,
    excess_load: float,
    estimate: float,
    to_beat: float,
) -> float:
    """What a place adds whose estimate is good enough. If that still is, the place is noted as the best so far."""
    if week is None:
        return estimate
    customer, route, kind, _ = query
    if week.walks:
        totals, count = state.plan.routes[route], write_path(state.problem, week, state.plan, route, customer, position)
        most_warp = affordable_warp(state, rules, route, to_beat - min(estimate, 0.0))
        usage = walk(state.problem, state.fleet, rules, week, kind, count, most_warp)
        cost, time_warp = cost_and_warp(state, rules, kind, usage)
        cost -= totals.cost - totals.surcharge
        estimate = penalised(state.penalties, cost, excess_load - totals.excess_load, time_warp - totals.time_warp)
    if estimate < to_beat:
        week.choice[0], week.choice[1] = position[1], position[2]
    return estimate


@inlined
def delayed_head(state: State, rules: Rules, route: int, trip: int, ready: float) -> Segment:
    """Up to the loading of a trip whose goods are ready later than they were."""
    plan, kind = state.plan, wide(state.plan.routes[route].kind)
    if trip == terminal_of(state.problem, route):
        return not_before(segment_in(rules.starts, kind), ready)
    last, loading = wide(plan.nodes[trip].before), segment_in(rules.visits, wide(plan.nodes[trip].place))
    return joined(
        head_of(rules, last), time_on_leg(rules, plan, rules.terms[kind].pace, last), not_before(loading, ready)
    )


@inlined
def on_trip(state: State, rules: Rules, week: Week | None, query: Query, trip: Trip, best: Insertion) -> Insertion:
    """Under all rules. The segments keep the shift of the route's present vehicle."""
    (customer, route, kind, blink), (start, other_excess, surcharge) = query, trip
    problem, plan, nodes, totals = state.problem, state.plan, state.plan.nodes, state.plan.routes[route]
    visit, pace, rate = segment_in(rules.visits, customer), rules.terms[kind].pace, state.fleet.rate[kind]
    none = wide(0) - 1
    excess_load = strained_load(state.fleet, other_excess + excess_on_trip(rules, start, kind, customer, none))
    least, to_beat = least_added(state, rules, route, kind, excess_load, visit[0]), best[0] - surcharge
    if least >= to_beat:
        return best
    head, is_delayed, following = head_of(rules, start), False, start
    if week is not None:
        is_delayed = week.release[customer] > week.ready[start]
        if is_delayed:
            head = delayed_head(state, rules, route, start, week.release[customer])
    most_warp = affordable_warp(state, rules, route, to_beat - least)
    while True:
        node, following, blink = following, wide(nodes[following].after), blink - 1
        if not is_delayed:
            head = head_of(rules, node)
        elif node != start:
            onward = time_on_leg(rules, plan, pace, wide(nodes[node].before))
            head = joined(head, onward, visit_at(rules, week, plan, node))
        if earliest_end(head) - visit[3] > most_warp:
            break  # later places are later still
        tail = tail_of(rules, following)
        if visit[2] + visit[0] - tail[3] <= most_warp and blink != 0:
            here, there = wide(nodes[node].place), wide(nodes[following].entry)
            toward, outward = inward(problem, here, customer), distance(problem, customer, there)
            detour = toward + outward - nodes[node].leg
            if least + rate * detour < to_beat:
                time_in = driving_time(rules, pace, here, customer, toward)
                time_out = driving_time(rules, pace, customer, there, outward)
                whole, driving = joined(joined(head, time_in, visit), time_out, tail), totals.driving
                if rules.minds_driving:
                    driving += time_in + time_out - time_on_leg(rules, plan, pace, node)
                usage, load_here = (totals.length + detour, driving, whole[0], whole[1]), excess_load
                cost = added_by_segments(state, rules, route, kind, usage, excess_load)
                if rules.has_pickups and cost < to_beat:
                    load_here = other_excess + excess_on_trip(rules, start, kind, customer, node)
                    load_here = strained_load(state.fleet, load_here)
                    cost += state.penalties.price[LOAD] * (load_here - excess_load)
                if cost < to_beat:
                    cost = confirmed(state, rules, week, query, (node, none, none), load_here, cost, to_beat)
                if cost < to_beat:
                    best, to_beat = (cost + surcharge, node, kind), cost
                    most_warp = affordable_warp(state, rules, route, to_beat - least)
        if following >= problem.customers:
            break
    return best


@inlined
def cost_alone(state: State, rules: Rules | None, kind: int, customer: int) -> float:
    """Of a new route."""
    problem, start, end = state.problem, wide(state.fleet.start[kind]), wide(state.fleet.end[kind])
    out, back = distance(problem, start, customer), distance(problem, customer, end)
    if rules is None:
        usage, excess = (
            plain_usage(out + back, problem.service[customer]),
            overload(problem, kind, problem.demand[customer]),
        )
    else:
        pace = rules.terms[kind].pace
        time_out, time_back = (
            driving_time(rules, pace, start, customer, out),
            driving_time(rules, pace, customer, end, back),
        )
        whole = joined(segment_in(rules.starts, kind), time_out, segment_in(rules.visits, customer))
        whole = joined(whole, time_back, segment_in(rules.ends, kind))
        usage = out + back, time_out + time_back, whole[0], whole[1]
        excess = excess_alone(rules, kind, customer) + excess_of_stops(rules, kind, wide(1))
    cost, time_warp = cost_and_warp(state, rules, kind, usage)
    return penalised(state.penalties, cost, strained_load(state.fleet, excess), time_warp)
