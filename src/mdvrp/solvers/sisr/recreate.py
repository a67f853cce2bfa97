"""Recreate: insert each removed customer where it costs least, overlooking a place now and then."""

import math

from mdvrp.engine.jit import called, inlined
from mdvrp.engine.rng import below
from mdvrp.solvers.sisr.candidates import neighbours_worth_trying, untried
from mdvrp.solvers.sisr.cost import excess_of_stops, excess_with, measure, priced, strained_load
from mdvrp.solvers.sisr.insertion import NEW_ROUTE, NO_PLACE, Insertion, by_distance, cost_alone, on_trip
from mdvrp.solvers.sisr.penalties import LOAD
from mdvrp.solvers.sisr.routes import INSERTIONS, ROUTES_OPENED, free_route, insert_after, set_kind, terminal_of, wide
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.segments import renew_loads
from mdvrp.solvers.sisr.state import State
from mdvrp.solvers.sisr.trips import complete_insertion, on_any_trip, on_new_route
from mdvrp.solvers.sisr.vehicles import admits, best_kind
from mdvrp.solvers.sisr.week import Week

BLINK_ONE_IN = 100
SHORT_ROUTE = 12
# The groups of routes that an insertion tries. Idle vehicles count as far, and all routes are the last resort.
RUINED, NEIGHBOURS, FAR, ALL_ROUTES = range(4)
# Where limits are hard, a dearer insertion must have broken one.
DEAREST = 1e25


@called
def recreate(
    state: State,
    rules: Rules | None,
    week: Week | None,
    far: int,
    count: int,
    allowance: float,
    dearest: float,
    hope: float,
) -> bool:
    """Returns whether it got through them within the allowance. With an infinite one, any customer may stay out.

    No place dearer than `dearest` is taken. An order with a prize may cost `hope` times that, since others may join it.
    """
    for index in range(count):
        customer, prize = wide(state.scratch.removed[index]), math.inf
        if week is not None:  # noqa: SIM102 (Numba drops a branch only if its test stands alone)
            if week.is_delivery[customer]:
                continue
        if rules is not None:
            prize = rules.prize[customer]
        _, node, kind = best_insertion(state, rules, week, far, customer, min(allowance, dearest, hope * prize))
        if node != NO_PLACE:
            allowance -= insert(state, rules, week, customer, node, kind)
        elif allowance < math.inf:
            allowance -= prize
            if allowance < 0:
                return False
    return True


@inlined
def insert(state: State, rules: Rules | None, week: Week | None, customer: int, node: int, kind: int) -> float:
    """Returns what it added to the priced cost."""
    problem, plan, is_new_route = state.problem, state.plan, node == NEW_ROUTE
    if is_new_route:
        node = terminal_of(problem, free_route(plan))
    route, early, late = wide(plan.nodes[node].route), node, wide(plan.nodes[node].after)
    before, terminal = priced(state.penalties, plan.routes[route]), terminal_of(problem, route)
    if kind != plan.routes[route].kind or is_new_route:
        set_kind(problem, state.fleet, plan, route, kind)
        early = late = terminal
    insert_after(problem, plan, node, customer)
    if week is not None:
        complete_insertion(state, week, customer, node, is_new_route)
        early, late = terminal if week.has_releases else early, terminal if week.partner[customer] >= 0 else late
    measure(state, rules, week, route, early, late)
    return priced(state.penalties, plan.routes[route]) - before


@inlined
def best_insertion(
    state: State, rules: Rules | None, week: Week | None, far: int, customer: int, to_beat: float
) -> Insertion:
    """The likeliest routes come first, since a cheap place rules out most others. One loop keeps the code small."""
    problem, nearby, plan = state.problem, state.nearby, state.plan
    plan.counters[INSERTIONS] += 1
    best, found, demand = (to_beat, NO_PLACE, 0), state.scratch.candidates, problem.demand[customer]
    for group in range(ALL_ROUTES + 1):
        bound = math.inf if best[1] == NO_PLACE else best[0]
        if group > NEIGHBOURS and bound <= nearby.cheap[customer, -1]:
            break
        if group == RUINED:
            count = plan.changed_routes.size[0]
            for entry in range(count):
                found[entry] = terminal_of(problem, wide(plan.changed_routes.members[entry]))
        elif group == ALL_ROUTES:
            count = plan.counters[ROUTES_OPENED] if best[0] >= DEAREST else 0
            for route in range(count):
                found[route] = terminal_of(problem, route)
        else:
            if group == NEIGHBOURS:
                near = neighbours_worth_trying(nearby, customer, state.settings.neighbours, bound)
                nodes = nearby.customers[customer, 1 : near + 1]
            else:
                best = _best_opening(state, rules, week, customer, best)
                nodes = state.scratch.far[:far]
            affordable = max(best[0], 0.0) / state.penalties.price[LOAD]
            by_room = rules is None and not state.fleet.has_choice and affordable < demand
            count = untried(problem, plan, nodes, demand - affordable if by_room else -math.inf, found)
        for entry in range(count):
            best = _best_beside(state, rules, week, customer, wide(found[entry]), group < FAR, best)
    return best


@inlined
def _best_beside(
    state: State, rules: Rules | None, week: Week | None, customer: int, node: int, is_near: bool, best: Insertion
) -> Insertion:
    """Before or after the node. A near route that is short, like any under a day's rules, is tried whole."""
    problem, fleet, plan = state.problem, state.fleet, state.plan
    route, now = wide(plan.nodes[node].route), plan.counters[INSERTIONS]
    totals, terminal = plan.routes[route], terminal_of(problem, route)
    if totals.scanned_at == now or totals.stops == 0:
        return best
    kind, for_load, excess_load = wide(totals.kind), math.inf, 0.0
    if rules is not None:  # noqa: SIM102
        if totals.stale:
            renew_loads(problem, rules, week, plan, route)
    if admits(rules, kind, customer):
        excess_load = strained_load(fleet, excess_with(state, rules, week, route, kind, customer))
        for_load = state.penalties.price[LOAD] * (excess_load - totals.excess_load)
    if fleet.has_choice and for_load > 0:
        for_load, kind = best_kind(state, rules, week, route, customer, for_load)
    is_whole = rules is not None or (totals.stops <= SHORT_ROUTE and is_near)
    if is_whole or for_load >= best[0]:
        totals.scanned_at = now
    if for_load >= best[0]:
        return best
    blink = below(state.rng, BLINK_ONE_IN)
    if rules is None:
        if kind != totals.kind:
            excess_load = strained_load(fleet, excess_with(state, rules, week, route, kind, customer))
        first, places = (terminal, totals.stops + 1) if is_whole else (wide(plan.nodes[node].before), 2)
        found = by_distance(state, customer, route, kind, excess_load, (first, places, blink))
        return found if found[0] < best[0] else best
    if week is None:
        trip = terminal, excess_of_stops(rules, kind, totals.stops + 1), 0.0
        return on_trip(state, rules, week, (customer, route, kind, blink), trip, best)
    return on_any_trip(state, rules, week, (customer, route, kind, blink), best)


@inlined
def _best_opening(state: State, rules: Rules | None, week: Week | None, customer: int, best: Insertion) -> Insertion:
    """Nearest first, and all types if even the last of the near ones might have been cheaper."""
    fleet, nearby = state.fleet, state.nearby
    near, types = nearby.kinds.shape[1], len(fleet.available)
    for rank in range(near + types if types > near else near):
        if rank < near and fleet.least_fixed + fleet.least_rate * nearby.round_trip[customer, rank] >= best[0]:
            break
        kind = wide(nearby.kinds[customer, rank]) if rank < near else rank - near
        if state.plan.in_use[kind] < fleet.available[kind] and admits(rules, kind, customer):
            best = _opened(state, rules, week, kind, customer, best)
    return best


@inlined
def _opened(
    state: State, rules: Rules | None, week: Week | None, kind: int, customer: int, best: Insertion
) -> Insertion:
    if week is None:
        cost = cost_alone(state, rules, kind, customer)
        return (cost, NEW_ROUTE, kind) if cost < best[0] else best
    if rules is None:
        return best
    return on_new_route(state, rules, week, kind, customer, best)
