"""Ruin: remove a string of customers from each of a few routes that pass near a seed customer."""

from mdvrp.engine.jit import inlined
from mdvrp.engine.rng import below, uniform
from mdvrp.solvers.sisr.routes import UNSERVED, remove_after, wide
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.state import State
from mdvrp.solvers.sisr.week import Week

# How often a string is split, and the chance that the spared stretch ends at each stop.
SPLIT_RATE, SPLIT_DEPTH = 0.5, 0.1
# The chance that a long route loses one more string, for each of its stops that is near the seed.
LONG_ROUTE, AGAIN = 20, 0.2
# Once in so many times, a string of orders with prizes has any length: a far stretch may only be worth leaving whole.
GIVE_UP_ONE_IN = 64


@inlined
def ruin(state: State, rules: Rules | None, week: Week | None, seed: int) -> int:
    """Returns how many customers were written to `scratch.removed`."""
    plan, settings, rng = state.plan, state.settings, state.rng
    longest = settings.max_string
    if plan.nodes[seed].route != UNSERVED:
        longest = min(longest, _stops_on_trip(state, week, seed))
    strings = 1 + int(uniform(rng) * max(4 * settings.removed / (1 + longest) - 1, 1.0))
    count, gives_up = 0, False
    if rules is not None:
        gives_up = rules.has_prizes and below(rng, GIVE_UP_ONE_IN) == 0
    for near in state.nearby.customers[seed]:
        customer, route = wide(near), wide(plan.nodes[near].route)
        if route == UNSERVED:
            continue
        if not plan.routes[route].noted or (plan.routes[route].stops > LONG_ROUTE and uniform(rng) < AGAIN):
            stops = _stops_on_trip(state, week, customer)
            length = 1 + below(rng, min(settings.max_string, stops))
            if gives_up:
                length, strings = min(1 + below(rng, stops + stops // 2), stops), 1
            remove_string(state, customer, stops, count, length)
            count += length
            strings -= 1
            if strings == 0:
                break
    return count


@inlined
def _stops_on_trip(state: State, week: Week | None, customer: int) -> int:
    nodes, totals = state.plan.nodes, state.plan.routes[state.plan.nodes[customer].route]
    if week is None:
        return int(totals.stops)
    if totals.reloads == 0:
        return int(totals.stops)
    stops, first, last = 1, wide(nodes[customer].before), wide(nodes[customer].after)
    while first < state.problem.customers:
        stops, first = stops + 1, wide(nodes[first].before)
    while last < state.problem.customers:
        stops, last = stops + 1, wide(nodes[last].after)
    return stops


@inlined
def remove_string(state: State, customer: int, stops: int, count: int, length: int) -> None:
    """The string covers the customer, whose trip has so many stops. A split string spares a stretch in its middle."""
    plan, rng, spared = state.plan, state.rng, 0
    if 1 < length < stops and uniform(rng) < SPLIT_RATE:
        spared = 1
        while length + spared < stops and uniform(rng) > SPLIT_DEPTH:
            spared += 1
    node = _before_string(state, customer, length + spared)
    state.scratch.gaps[plan.changed_routes.size[0]] = node
    end, part = count + length, 1 + below(rng, length - 1) if spared else length
    while count < end:
        remove_after(state.problem, plan, node, state.scratch.removed[count : count + part])
        count += part
        part = end - count
        for _ in range(spared if part else 0):
            node = wide(plan.nodes[node].after)


@inlined
def _before_string(state: State, customer: int, span: int) -> int:
    """Lay `span` stops over the customer at random, shifted to stay within its trip."""
    nodes, customers = state.plan.nodes, state.problem.customers
    behind, node = span - 1, wide(nodes[customer].after)
    for _ in range(below(state.rng, span)):
        if node >= customers:
            break
        behind, node = behind - 1, wide(nodes[node].after)
    start = wide(nodes[customer].before)
    for _ in range(behind):
        if start >= customers:
            break
        start = wide(nodes[start].before)
    return start
