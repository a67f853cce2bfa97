"""Ruin: remove a string of customers from each of a few routes that pass near a seed customer."""

from mdvrp.engine.jit import inlined
from mdvrp.engine.rng import below, uniform
from mdvrp.solvers.sisr.data.editing import remove_after
from mdvrp.solvers.sisr.data.plan import UNSERVED, predecessor, route_of, successor
from mdvrp.solvers.sisr.data.records import as_index
from mdvrp.solvers.sisr.data.state import State
from mdvrp.solvers.sisr.moves.related import list_related
from mdvrp.solvers.sisr.rules.segment_rules import SegmentRules
from mdvrp.solvers.sisr.rules.shipments import is_shipment
from mdvrp.solvers.sisr.rules.walk_rules import WalkRules

# How often a string is split, and the chance that the spared stretch in its middle ends at each stop.
SPLIT_RATE, SPLIT_DEPTH = 0.5, 0.1
# A route with more stops than this may lose one more string, with that chance for each of its stops near the seed.
LONG_ROUTE, ANOTHER_STRING = 20, 0.2
# Once in so many times, a string of orders with prizes has any length: a far stretch may only be worth leaving whole.
ANY_LENGTH_ONE_IN = 64
# How often a shipment's strings lie at related stops, and not at the nearest. There are then more, half as long.
RELATED_RATE = 0.5


@inlined
def ruin(state: State, rules: SegmentRules | None, walk_rules: WalkRules | None, seed: int) -> int:
    """Remove the strings, and return how many customers were written to `scratch.removed`."""
    plan, settings, rng = state.plan, state.settings, state.rng
    related = _list_related_at_times(state, rules, walk_rules, seed)
    longest = max_string = (settings.max_string + 1) // 2 if related else settings.max_string
    if route_of(plan, seed) != UNSERVED:
        longest = min(longest, _stops_on_trip(state, walk_rules, seed))
    # The paper's formula, by which about `removed` customers go on average.
    strings_left = 1 + int(uniform(rng) * max(4 * settings.removed / (1 + longest) - 1, 1.0))
    takes_any_length = False
    if rules is not None:
        takes_any_length = rules.has_prizes and below(rng, ANY_LENGTH_ONE_IN) == 0
    count = 0
    for neighbour in state.scratch.candidates[:related] if related else state.nearby.customers[seed]:
        customer = as_index(neighbour)
        route = route_of(plan, customer)
        if route == UNSERVED:
            continue
        totals = plan.routes[route]
        if not totals.is_changed or (totals.stops > LONG_ROUTE and uniform(rng) < ANOTHER_STRING):
            stops = _stops_on_trip(state, walk_rules, customer)
            length = 1 + below(rng, min(max_string, stops))
            if takes_any_length:  # a third of these take the whole trip
                length, strings_left = min(1 + below(rng, stops + stops // 2), stops), 1
            _remove_string(state, customer, stops, count, length)
            count += length
            strings_left -= 1
            if strings_left == 0:
                break
    return count


@inlined
def _list_related_at_times(state: State, rules: SegmentRules | None, walk_rules: WalkRules | None, seed: int) -> int:
    """Returns how many stops are listed in `scratch.candidates`, or 0 if the strings are to lie at the nearest."""
    if rules is None:
        return 0
    if walk_rules is None:
        return 0
    is_served_shipment = is_shipment(walk_rules.shipments, seed) and route_of(state.plan, seed) != UNSERVED
    if is_served_shipment and uniform(state.rng) < RELATED_RATE:
        return list_related(state, rules, walk_rules.shipments, seed)
    return 0


@inlined
def _stops_on_trip(state: State, walk_rules: WalkRules | None, customer: int) -> int:
    plan, totals = state.plan, state.plan.routes[route_of(state.plan, customer)]
    if walk_rules is None:
        return int(totals.stops)
    if totals.reloads == 0:
        return int(totals.stops)
    stops, first, last = 1, predecessor(plan, customer), successor(plan, customer)
    while first < state.problem.customers:
        stops, first = stops + 1, predecessor(plan, first)
    while last < state.problem.customers:
        stops, last = stops + 1, successor(plan, last)
    return stops


@inlined
def _remove_string(state: State, customer: int, stops: int, count: int, length: int) -> None:
    """Remove `length` stops around the customer, whose trip has so many, and add them to the `count` removed ones.

    A split string spares a stretch in its middle.
    """
    plan, rng, removed = state.plan, state.rng, state.scratch.removed
    spared = 0
    if 1 < length < stops and uniform(rng) < SPLIT_RATE:
        spared = 1
        while length + spared < stops and uniform(rng) > SPLIT_DEPTH:
            spared += 1
    node = _before_string(state, customer, length + spared)
    state.scratch.gaps[plan.changed_routes.size[0]] = node
    first_part = 1 + below(rng, length - 1) if spared > 0 else length
    remove_after(state.problem, plan, node, removed[count : count + first_part])
    if spared > 0:
        for _ in range(spared):
            node = successor(plan, node)
        remove_after(state.problem, plan, node, removed[count + first_part : count + length])


@inlined
def _before_string(state: State, customer: int, span: int) -> int:
    """Lay `span` stops over the customer at random, shifted to stay within its trip. Returns the node before them."""
    plan, customers = state.plan, state.problem.customers
    stops_before, node = span - 1, successor(plan, customer)
    for _ in range(below(state.rng, span)):
        if node >= customers:
            break
        stops_before, node = stops_before - 1, successor(plan, node)
    start = predecessor(plan, customer)
    for _ in range(stops_before):
        if start >= customers:
            break
        start = predecessor(plan, start)
    return start
