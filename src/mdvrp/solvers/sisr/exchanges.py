"""Moves that keep long stretches of stops whole, which removing strings cannot: 2-opt and CROSS exchange.

They look for a move by distance and load, and under a day's rules by whether its new legs can be on time. The caller
then prices it in full. A stretch is turned round only in the paper's model, with distances the same both ways.
"""

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices, distance
from mdvrp.engine.rng import below, uniform
from mdvrp.solvers.sisr.cost import strained_load
from mdvrp.solvers.sisr.penalties import LOAD, TIME
from mdvrp.solvers.sisr.routes import UNSERVED, Plan, splice, wide
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.segments import driving_time, earliest_end, head_of, tail_of
from mdvrp.solvers.sisr.state import State
from mdvrp.solvers.sisr.vehicles import admits

NEIGHBOURS_TRIED = 30
# A node, and whether its route is walked forward from there.
Cursor = tuple[int, bool]


@inlined
def _next(plan: Plan, node: int, forward: bool) -> int:
    return wide(plan.nodes[node].after if forward else plan.nodes[node].before)


@inlined
def _leg(plan: Plan, node: int, following: int, forward: bool) -> float:
    start = node if forward else following
    return float(plan.nodes[start].leg)


@inlined
def _apart(state: State, rules: Rules | None, first: int, second: int, forward: bool) -> float:
    if rules is not None:
        first, second = (first, second) if forward else (second, first)
    return distance(state.problem, wide(state.plan.nodes[first].place), wide(state.plan.nodes[second].entry))


@inlined
def _in_time(state: State, rules: Rules | None, first: int, second: int, forward: bool) -> bool:
    """Whether a new leg between the two could be driven, if their routes before and after it stayed as they are."""
    if rules is None:
        return True
    first, second = (first, second) if forward else (second, first)
    start, end = wide(state.plan.nodes[first].place), wide(state.plan.nodes[second].entry)
    pace = rules.terms[state.plan.routes[state.plan.nodes[first].route].kind].pace
    driving = driving_time(rules, pace, start, end, distance(state.problem, start, end))
    return earliest_end(head_of(rules, first)) + driving <= tail_of(rules, second)[3]


@inlined
def exchange(state: State, rules: Rules | None, customer: int, allowance: float) -> bool:
    """Link the customer to a neighbour in place of one of its legs, if a way to do so adds less than the allowance.

    Such a move has two junctions, and the better one adds at most half. Only that one needs to be looked for.
    """
    plan, nearby = state.plan, state.nearby
    forward, route = below(state.rng, 2) == 0, plan.nodes[customer].route
    if route == UNSERVED:
        return False
    following = _next(plan, customer, forward)
    dropped, reach = _leg(plan, customer, following, forward), allowance / state.penalties.natural_price[TIME]
    for rank in range(1, min(NEIGHBOURS_TRIED, nearby.customers.shape[1])):
        other = wide(nearby.customers[customer, rank])
        added = (
            distance(state.problem, customer, other)
            if rules is None
            else _apart(state, rules, customer, other, forward)
        )
        added -= dropped
        if added >= reach / 2:
            break
        if other == following or plan.nodes[other].route == UNSERVED:
            continue
        for turn in range(0 if rules is None else 1, 2):
            onward = forward == (turn == 1)
            if turn and plan.nodes[other].route == route:
                break
            before = _next(plan, other, not onward)
            change = added + _apart(state, rules, before, following, forward) - _leg(plan, before, other, onward)
            if change >= reach / 2 or before == customer or not _in_time(state, rules, customer, other, forward):
                continue
            if rules is None:  # noqa: SIM102 (Numba drops a branch only if its test stands alone)
                if plan.nodes[other].route == route:
                    _two_opt(state, customer, other, forward)
                    return True
            ours, theirs = (customer, forward), (before, onward)
            taken, given = _best_stretches(state, rules, ours, theirs, reach - change)
            if given:
                _swap_stretches(state, ours, theirs, taken, given)
                return True
    return False


@inlined
def _two_opt(state: State, customer: int, other: int, forward: bool) -> None:
    """Turn round what lies between the two, on the side that has no depot."""
    plan = state.plan
    node, count = _next(plan, customer, forward), 1
    while node != other and node < state.problem.customers:
        node, count = _next(plan, node, forward), count + 1
    start = customer if node == other else other
    if node != other:
        count = plan.routes[plan.nodes[customer].route].stops + 1 - count
        while node != other:
            node, count = _next(plan, node, forward), count - 1
    stops = state.scratch.stops[0][:count]
    end = _read_stretch(plan, (start, forward), stops)
    for index in range(count // 2):
        stops[index], stops[-1 - index] = stops[-1 - index], stops[index]
    splice(state.problem, plan, start, stops, end, forward, count - count)


@inlined
def _best_stretches(state: State, rules: Rules | None, ours: Cursor, theirs: Cursor, to_beat: float) -> tuple[int, int]:
    """How many stops after each cursor to exchange. Both grow in step, so that their loads or times stay alike."""
    (last, forward), (their_last, onward), problem, plan = ours, theirs, state.problem, state.plan
    own, other = plan.routes[plan.nodes[last].route], plan.routes[plan.nodes[their_last].route]
    room, their_room = problem.capacity[own.kind] - own.load, problem.capacity[other.kind] - other.load
    price = state.penalties.price[LOAD] / state.penalties.natural_price[TIME]
    aim, excess_now = room - uniform(state.rng) * (room + their_room), own.excess_load + other.excess_load
    end, their_last = _next(plan, last, forward), _next(plan, their_last, onward)
    their_end, gained = _next(plan, their_last, onward), problem.demand[their_last]
    count, their_count, best = 0, 1, (0, 0)
    may_give = end < problem.customers and _in_time(state, rules, theirs[0], end, forward)
    while admits(rules, wide(own.kind), their_last) and (count == 0 or admits(rules, wide(other.kind), last)):
        excess = strained_load(state.fleet, gained - room) + strained_load(state.fleet, -gained - their_room)
        change = price * (excess - excess_now)
        if change <= max(to_beat, 0.0):
            change += _apart(state, rules, their_last, end, forward) - _leg(plan, their_last, their_end, onward)
            if count:
                change += _apart(state, rules, last, their_end, forward) - _leg(plan, last, end, forward)
            else:  # their route closes up, so the first junction is not as it was priced
                change += _apart(state, rules, theirs[0], their_end, forward)
                change -= _apart(state, rules, theirs[0], end, forward)
            if (
                change < to_beat
                and _in_time(state, rules, their_last, end, forward)
                and (count == 0 or _in_time(state, rules, last, their_end, forward))
            ):
                to_beat, best = change, (count, their_count)
        can_give, can_take = may_give and end < problem.customers, their_end < problem.customers
        gives, takes = gained > aim or (not can_take and gained > -their_room), gained <= max(room, aim)
        if rules is not None:  # noqa: SIM102
            if rules.has_windows:
                is_earlier = earliest_end(head_of(rules, end)) < earliest_end(head_of(rules, their_end))
                gives, takes = not can_take or is_earlier == forward, True
        if can_give and gives:
            gained -= problem.demand[end]
            last, end, count = end, _next(plan, end, forward), count + 1
        elif can_take and takes:
            gained += problem.demand[their_end]
            their_last, their_end, their_count = their_end, _next(plan, their_end, onward), their_count + 1
        else:
            break
    return best


@inlined
def _swap_stretches(state: State, ours: Cursor, theirs: Cursor, count: int, their_count: int) -> None:
    stops, their_stops = state.scratch.stops[0][:count], state.scratch.stops[1][:their_count]
    end, their_end = _read_stretch(state.plan, ours, stops), _read_stretch(state.plan, theirs, their_stops)
    splice(state.problem, state.plan, ours[0], their_stops, end, ours[1], their_count - count)
    splice(state.problem, state.plan, theirs[0], stops, their_end, theirs[1], count - their_count)


@inlined
def _read_stretch(plan: Plan, cursor: Cursor, stops: Indices) -> int:
    """Fill `stops` with those after the cursor, and return the node after them."""
    node = _next(plan, cursor[0], cursor[1])
    for index in range(len(stops)):
        stops[index], node = node, _next(plan, node, cursor[1])
    return node
