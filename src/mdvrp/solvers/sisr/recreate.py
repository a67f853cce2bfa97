"""Recreate: insert each removed customer where it costs least, overlooking a place now and then."""

import math

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Problem
from mdvrp.engine.rng import Rng, below, shuffle
from mdvrp.solvers.sisr.candidates import neighbours_worth_trying, untried
from mdvrp.solvers.sisr.fleet import Fleet
from mdvrp.solvers.sisr.insertion import NEW_ROUTE, NOWHERE, Insertion, by_distance, by_rules, cost_alone
from mdvrp.solvers.sisr.neighbourhood import Neighbourhood
from mdvrp.solvers.sisr.parameters import Settings
from mdvrp.solvers.sisr.penalties import OVERLOAD, Penalties, measure, priced
from mdvrp.solvers.sisr.routes import (
    INSERTIONS,
    ROUTES_OPENED,
    Plan,
    depot_node,
    free_route,
    insert_after,
    set_kind,
    wide,
)
from mdvrp.solvers.sisr.ruin import Scratch
from mdvrp.solvers.sisr.rules import Rules, summarise
from mdvrp.solvers.sisr.vehicles import admits, best_kind, heavy_with

BLINK_ONE_IN = 100
SHORT_ROUTE = 12
# The groups of routes that an insertion tries. Idle vehicles count as far, and all routes are the last resort.
RUINED, NEIGHBOURS, FAR, ALL_ROUTES = range(4)


@inlined
def sort_removed(
    problem: Problem,
    nearby: Neighbourhood,
    rules: Rules | None,
    scratch: Scratch,
    settings: Settings,
    rng: Rng,
    count: int,
) -> None:
    """At random, by demand, far from a depot first, or near first, with weights 4, 4, 2 and 1.

    Under rules, narrow windows may come first too. In a partial plan, priority goes before all.
    """
    removed, keys = scratch.removed, scratch.sort_keys
    shuffle(rng, removed, count)
    order = below(rng, 11 if rules is None else 13)
    if order < 4 and not settings.partial:
        return
    for index in range(count):
        customer = removed[index]
        trip = nearby.round_trip[customer, 0]
        key = -problem.demand[customer] if order < 8 else -trip if order < 10 else trip
        if rules is not None:
            if order > 10:
                key = rules.visits[customer, 3] - rules.visits[customer, 2]
            if settings.partial and order < 6:
                key = 0.0 if order < 4 else -key
        while index > 0 and _comes_later(rules, settings, removed[index - 1], keys[index - 1], customer, key):
            keys[index], removed[index] = keys[index - 1], removed[index - 1]
            index -= 1
        keys[index], removed[index] = key, customer


@inlined
def _comes_later(
    rules: Rules | None, settings: Settings, first: int, first_key: float, second: int, key: float
) -> bool:
    if rules is not None:  # noqa: SIM102 (Numba drops a branch only if its test stands alone)
        if settings.partial and rules.worth[first] != rules.worth[second]:
            return bool(rules.worth[first] < rules.worth[second])
    return first_key > key


@inlined
def insert(
    problem: Problem,
    fleet: Fleet,
    rules: Rules | None,
    plan: Plan,
    penalties: Penalties,
    customer: int,
    node: int,
    kind: int,
) -> float:
    """Returns what it added to the priced cost."""
    if node == NEW_ROUTE:
        node = depot_node(problem, free_route(plan))
    route = wide(plan.nodes[node].route)
    before = priced(penalties, plan.routes[route])
    if kind != plan.routes[route].kind or node >= problem.customers:
        set_kind(problem, plan, route, kind)
    insert_after(problem, plan, node, customer)
    measure(problem, fleet, rules, plan, route)
    return priced(penalties, plan.routes[route]) - before


@inlined
def best_insertion(
    problem: Problem,
    fleet: Fleet,
    rules: Rules | None,
    nearby: Neighbourhood,
    plan: Plan,
    penalties: Penalties,
    scratch: Scratch,
    settings: Settings,
    rng: Rng,
    far: int,
    customer: int,
    to_beat: float,
) -> Insertion:
    """The likeliest routes come first, since a cheap place rules out most others. One loop keeps the code small."""
    plan.counters[INSERTIONS] += 1
    best, found, demand = (to_beat, NOWHERE, 0), scratch.candidates, problem.demand[customer]
    for group in range(ALL_ROUTES + 1):
        bound = math.inf if best[1] == NOWHERE else best[0]
        if group > NEIGHBOURS and bound <= nearby.cheap[customer, -1]:
            break
        if group == RUINED:
            count = plan.changed_routes.size[0]
            for entry in range(count):
                found[entry] = depot_node(problem, plan.changed_routes.members[entry])
        elif group == ALL_ROUTES:
            count = plan.counters[ROUTES_OPENED] if best[0] == math.inf else 0
            for route in range(count):
                found[route] = depot_node(problem, route)
        else:
            if group == NEIGHBOURS:
                near = neighbours_worth_trying(nearby, customer, settings.neighbours, bound)
                nodes = nearby.customers[customer, 1 : near + 1]
            else:
                best = _best_opening(problem, fleet, rules, nearby, plan, penalties, customer, best)
                nodes = scratch.far[:far]
            affordable = max(best[0], 0.0) / penalties.price[OVERLOAD]
            by_room = rules is None and not fleet.has_choice and affordable < demand
            count = untried(problem, plan, nodes, demand - affordable if by_room else -math.inf, found)
        for entry in range(count):
            node = wide(found[entry])
            best = _best_beside(problem, fleet, rules, plan, penalties, rng, customer, node, group < FAR, best)
    return best


@inlined
def _best_beside(
    problem: Problem,
    fleet: Fleet,
    rules: Rules | None,
    plan: Plan,
    penalties: Penalties,
    rng: Rng,
    customer: int,
    node: int,
    is_near: bool,
    best: Insertion,
) -> Insertion:
    """Before or after the node. A near route that is short, like any under a day's rules, is tried whole."""
    route, now = wide(plan.nodes[node].route), plan.counters[INSERTIONS]
    totals = plan.routes[route]
    if totals.scanned_at == now or totals.stops == 0:
        return best
    kind, for_load = wide(totals.kind), math.inf
    if rules is not None:  # noqa: SIM102
        if totals.stale:
            summarise(problem, rules, plan, route)
    if admits(rules, kind, customer):
        heavy = heavy_with(problem, fleet, rules, plan, route, kind, customer)
        for_load = penalties.price[OVERLOAD] * (heavy - totals.heavy)
    if fleet.has_choice and for_load > 0:
        for_load, kind = best_kind(problem, fleet, rules, plan, penalties, route, customer, for_load)
    is_whole = rules is not None or (totals.stops <= SHORT_ROUTE and is_near)
    if is_whole or for_load >= best[0]:
        totals.scanned_at = now
    if for_load >= best[0]:
        return best
    first, places = (depot_node(problem, route), totals.stops + 1) if is_whole else (wide(plan.nodes[node].before), 2)
    span = first, places, below(rng, BLINK_ONE_IN)
    if rules is None:
        found = by_distance(problem, fleet, plan, penalties, customer, route, kind, for_load, span)
    else:
        found = by_rules(problem, fleet, rules, plan, penalties, customer, route, kind, for_load, span, best[0])
    return found if found[0] < best[0] else best


@inlined
def _best_opening(
    problem: Problem,
    fleet: Fleet,
    rules: Rules | None,
    nearby: Neighbourhood,
    plan: Plan,
    penalties: Penalties,
    customer: int,
    best: Insertion,
) -> Insertion:
    """Nearest first, and all types if even the last of the near ones might have been cheaper."""
    near, types = nearby.kinds.shape[1], len(fleet.available)
    for rank in range(near + types if types > near else near):
        if rank < near and fleet.least_fixed + fleet.least_rate * nearby.round_trip[customer, rank] >= best[0]:
            break
        kind = wide(nearby.kinds[customer, rank]) if rank < near else rank - near
        if plan.in_use[kind] < fleet.available[kind] and admits(rules, kind, customer):
            cost = cost_alone(problem, fleet, rules, penalties, kind, customer)
            if cost < best[0]:
                best = (cost, NEW_ROUTE, kind)
    return best
