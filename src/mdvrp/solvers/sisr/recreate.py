"""Recreate: insert each removed customer where it costs least, overlooking a place now and then."""

import math

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Problem
from mdvrp.engine.rng import Rng, below, shuffle
from mdvrp.solvers.sisr.fleet import Fleet
from mdvrp.solvers.sisr.insertion import NEW_ROUTE, NOWHERE, Insertion, by_distance, by_rules, cost_alone
from mdvrp.solvers.sisr.neighbourhood import Neighbourhood
from mdvrp.solvers.sisr.parameters import Settings
from mdvrp.solvers.sisr.penalties import OVERLOAD, Penalties, measure, priced
from mdvrp.solvers.sisr.routes import (
    INSERTIONS,
    ROUTES_OPENED,
    UNSERVED,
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
# Without a day's rules, a longer route is tried only beside the customer's neighbours.
LONG_ROUTE = 30
FAR_ROUTES = 48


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
    settings: Settings,
    rng: Rng,
    customer: int,
    to_beat: float,
) -> Insertion:
    """Among the routes of its neighbours, idle vehicles, and then routes that only pass by."""
    now = plan.counters[INSERTIONS] = plan.counters[INSERTIONS] + 1
    best = (to_beat, NOWHERE, 0)
    near, opened = min(settings.neighbours, nearby.customers.shape[1] - 1), plan.counters[ROUTES_OPENED]
    far = 0
    for step in range(near + 1 + opened):
        if best[1] != NOWHERE and step <= near and best[0] <= nearby.cheap[customer, step]:
            break
        if step < near:
            node = wide(nearby.customers[customer, step + 1])
            route = wide(plan.nodes[node].route)
            if route == UNSERVED:
                continue
        elif step == near:
            best = _best_opening(problem, fleet, rules, nearby, plan, penalties, customer, best)
            far = below(rng, opened)
            continue
        else:
            if step > near + FAR_ROUTES and (best[1] != NOWHERE or to_beat < math.inf):
                break
            route = far = far + 1 if far + 1 < opened else 0
            node = depot_node(problem, route)
        totals = plan.routes[route]
        if totals.scanned_at == now or totals.stops == 0:
            continue
        kind, for_load = wide(totals.kind), math.inf
        if rules is not None:  # noqa: SIM102
            if totals.stale:
                summarise(problem, rules, plan, route)
        if admits(rules, kind, customer):
            heavy = heavy_with(problem, fleet, rules, plan, route, kind, customer)
            for_load = penalties.price[OVERLOAD] * (heavy - totals.heavy)
        if for_load > 0 and fleet.has_choice:
            for_load, kind = best_kind(problem, fleet, rules, plan, penalties, route, customer, for_load)
        is_whole = rules is not None or (totals.stops <= LONG_ROUTE and step < near)
        if is_whole or for_load >= best[0]:
            totals.scanned_at = now
        if for_load < best[0]:
            blink = below(rng, BLINK_ONE_IN)
            span = (
                (depot_node(problem, route), totals.stops + 1, blink)
                if is_whole
                else (wide(plan.nodes[node].before), 2, blink)
            )
            if rules is None:
                found = by_distance(problem, fleet, plan, penalties, customer, route, kind, for_load, span)
            else:
                found = by_rules(problem, fleet, rules, plan, penalties, customer, route, kind, for_load, span, best[0])
            if found[0] < best[0]:
                best = found
    return best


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
