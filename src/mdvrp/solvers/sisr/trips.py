"""Insertion under a week's rules: on any trip of a route, on a new trip, or on a new route."""

import math

from mdvrp.engine.jit import called, inlined
from mdvrp.engine.problem import distance
from mdvrp.solvers.sisr.cost import (
    cost_and_warp,
    depot_of,
    excess_of_stops,
    excess_on_trips,
    move_cost,
    penalised,
    strained_load,
)
from mdvrp.solvers.sisr.insertion import NEW_ROUTE, Insertion, Query, added_by_segments, confirmed, on_trip
from mdvrp.solvers.sisr.penalties import LOAD
from mdvrp.solvers.sisr.routes import free_reload, insert_after, terminal_of, wide
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.segments import (
    driving_time,
    excess_alone,
    excess_on_trip,
    head_of,
    joined,
    not_before,
    segment_in,
    tail_of,
    time_on_leg,
)
from mdvrp.solvers.sisr.shipments import shipment_on_trip
from mdvrp.solvers.sisr.state import State
from mdvrp.solvers.sisr.stock import added_shortage
from mdvrp.solvers.sisr.walk import walk, write_path
from mdvrp.solvers.sisr.week import Week


@inlined
def _surcharge(state: State, rules: Rules, week: Week, kind: int, depot: int, customer: int) -> float:
    """For loading an order at that depot, and for changing its vehicle. Infinite if it may not go that way."""
    partner = wide(week.partner[customer]) if week.partner[customer] >= 0 else customer
    for stop in (customer, partner):
        if not (week.sources[rules.group[stop], depot] and rules.admits[rules.group[stop], kind]):
            return math.inf
    for_stock: float = state.penalties.price[LOAD] * added_shortage(rules, week, depot, customer)
    return for_stock + move_cost(week, kind, customer) + move_cost(week, kind, partner) * (partner != customer)


@called
def on_any_trip(state: State, rules: Rules, week: Week, query: Query, best: Insertion) -> Insertion:
    (customer, route, kind, blink), none = query, wide(0) - 1
    totals, terminal = state.plan.routes[route], terminal_of(state.problem, route)
    is_shipment, trip = week.partner[customer] >= 0, terminal
    for_stops = excess_of_stops(rules, kind, totals.stops - totals.reloads + 1 + is_shipment)
    excess = excess_on_trips(rules, week, terminal, kind)
    for _ in range(totals.reloads + 1):
        surcharge = _surcharge(state, rules, week, kind, depot_of(state, route, trip), customer)
        if surcharge < best[0]:
            others = for_stops + (excess - excess_on_trip(rules, trip, kind, none, none))
            if is_shipment:
                best = shipment_on_trip(state, rules, week, query, (trip, others, surcharge), best)
            else:
                best = on_trip(state, rules, week, query, (trip, others, surcharge), best)
        trip = wide(week.next_trip[trip])
    if totals.reloads < week.max_reloads[kind] and blink:
        excess_load = strained_load(state.fleet, for_stops + excess + excess_alone(rules, kind, customer))
        for depot in range(week.reloads_at.shape[1]):
            if week.reloads_at[kind, depot]:
                best = _on_new_trip(state, rules, week, query, depot, excess_load, best)
    return best


@inlined
def _on_new_trip(
    state: State, rules: Rules, week: Week, query: Query, depot: int, excess_load: float, best: Insertion
) -> Insertion:
    """After any trip, with a reload at the depot. Or before the first, which is then loaded at that depot."""
    (customer, route, kind, _), problem, plan, nodes = query, state.problem, state.plan, state.plan.nodes
    totals, terminal, pace = plan.routes[route], terminal_of(problem, route), rules.terms[kind].pace
    place, last, stops = problem.customers + depot, customer, segment_in(rules.visits, customer)
    inner = inner_time = 0.0
    if week.partner[customer] >= 0:
        last = wide(week.partner[customer])
        inner = distance(problem, customer, last)
        inner_time = driving_time(rules, pace, customer, last, inner)
        stops = joined(stops, inner_time, segment_in(rules.visits, last))
    ready, loading = max(week.release[customer], week.release[last]), segment_in(rules.visits, place)
    trip, home = terminal, depot_of(state, route, terminal)
    # Goods that were loaded at home may not, or need not, be there at another depot.
    for turn in range(0 if depot == home else 1, totals.reloads + 2):
        if turn:
            trip = wide(week.next_trip[trip])
        node = wide(nodes[trip].before) if turn else terminal
        if turn and node == terminal:
            continue
        following = wide(nodes[node].after)
        here, there = wide(nodes[node].place), wide(nodes[following].entry)
        first_in, first_out, second_in, second_out = (
            (place, place, customer, last) if turn else (customer, last, place, place)
        )
        legs = (
            distance(problem, here, first_in),
            distance(problem, first_out, second_in),
            distance(problem, second_out, there),
        )
        detour = legs[0] + legs[1] + legs[2] + inner - nodes[node].leg
        if state.fleet.rate[kind] * detour >= best[0] or (following >= problem.customers and not turn):
            continue
        time_in, time_out = (
            driving_time(rules, pace, here, first_in, legs[0]),
            driving_time(rules, pace, second_out, there, legs[2]),
        )
        between = driving_time(rules, pace, first_out, second_in, legs[1])
        if turn:
            head, middle = head_of(rules, node), joined(not_before(loading, ready), between, stops)
        else:
            head = not_before(segment_in(rules.starts, kind), ready)
            middle = joined(stops, between, not_before(loading, week.ready[terminal]))
        whole = joined(joined(head, time_in, middle), time_out, tail_of(rules, following))
        driving = totals.driving + time_in + between + inner_time + time_out - time_on_leg(rules, plan, pace, node)
        usage = totals.length + detour, driving, whole[0], whole[1]
        surcharge = _surcharge(state, rules, week, kind, depot, customer)
        cost = added_by_segments(state, rules, route, kind, usage, excess_load)
        to_beat = best[0] - surcharge
        if cost < to_beat:
            position = node, node if last != customer else -1, place
            cost = confirmed(state, rules, week, query, position, excess_load, cost, to_beat)
            best = (cost + surcharge, node, kind) if cost < to_beat else best
    return best


@called
def on_new_route(state: State, rules: Rules, week: Week, kind: int, customer: int, best: Insertion) -> Insertion:
    """A vehicle may also leave empty, and load at another depot."""
    problem, is_shipment, none = state.problem, week.partner[customer] >= 0, wide(0) - 1
    excess = excess_alone(rules, kind, customer) + excess_of_stops(rules, kind, 1 + is_shipment)
    for depot in range(-1, week.reloads_at.shape[1] if week.max_reloads[kind] else 0):
        place = problem.customers + depot if depot >= 0 else none
        if depot >= 0 and (place == state.fleet.start[kind] == problem.home[kind] or not week.reloads_at[kind, depot]):
            continue
        source = depot if depot >= 0 else wide(problem.home[kind]) - problem.customers
        surcharge = _surcharge(state, rules, week, kind, source, customer)
        if surcharge < best[0]:
            position = wide(0), wide(0) if is_shipment else none, place
            count = write_path(problem, week, state.plan, none, customer, position)
            cost, time_warp = cost_and_warp(
                state, rules, kind, walk(problem, state.fleet, rules, week, kind, count, math.inf)
            )
            cost = penalised(state.penalties, cost + surcharge, strained_load(state.fleet, excess), time_warp)
            if cost < best[0]:
                best, week.choice[0], week.choice[1] = (cost, NEW_ROUTE, kind), NEW_ROUTE, place
    return best


@inlined
def complete_insertion(state: State, week: Week, customer: int, node: int, is_new_route: bool) -> None:
    """The customer is after the node. Add its delivery and its reload, as they were chosen."""
    problem, plan, last = state.problem, state.plan, customer
    if week.partner[customer] >= 0:
        last, before = wide(week.partner[customer]), week.choice[0]
        insert_after(problem, plan, customer if is_new_route or before == node else wide(before), last)
    if week.choice[1] >= 0:
        goes_first = not is_new_route and node == terminal_of(problem, wide(plan.nodes[node].route))
        insert_after(problem, plan, last if goes_first else node, free_reload(problem, plan, wide(week.choice[1])))
