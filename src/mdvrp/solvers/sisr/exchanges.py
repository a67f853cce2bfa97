"""Moves that keep long stretches of stops whole, which removing strings cannot: 2-opt and CROSS exchange.

They judge by distance and load alone, and need distances that are the same both ways.
"""

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices, Problem, distance
from mdvrp.engine.rng import Rng, below, uniform
from mdvrp.solvers.sisr.fleet import Fleet, strain
from mdvrp.solvers.sisr.neighbourhood import Neighbourhood
from mdvrp.solvers.sisr.penalties import OVERLOAD, OVERTIME, Penalties
from mdvrp.solvers.sisr.routes import UNSERVED, Plan, splice, wide
from mdvrp.solvers.sisr.ruin import Scratch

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
def _apart(problem: Problem, plan: Plan, first: int, second: int) -> float:
    return distance(problem, wide(plan.nodes[first].place), wide(plan.nodes[second].place))


@inlined
def exchange(
    problem: Problem,
    fleet: Fleet,
    nearby: Neighbourhood,
    plan: Plan,
    penalties: Penalties,
    scratch: Scratch,
    rng: Rng,
    customer: int,
    allowance: float,
) -> bool:
    """Link the customer to a neighbour in place of one of its legs, if a way to do so adds less than the allowance.

    Such a move has two junctions, and the better one adds at most half. Only that one needs to be looked for.
    """
    forward, route = below(rng, 2) == 0, plan.nodes[customer].route
    if route == UNSERVED:
        return False
    following = _next(plan, customer, forward)
    dropped, reach = _leg(plan, customer, following, forward), allowance / penalties.natural_price[OVERTIME]
    for rank in range(1, min(NEIGHBOURS_TRIED, nearby.customers.shape[1])):
        other = wide(nearby.customers[customer, rank])
        added = distance(problem, customer, other) - dropped
        if added >= reach / 2:
            break
        if other == following or plan.nodes[other].route == UNSERVED:
            continue
        for turn in range(2):
            onward = forward == (turn == 1)
            if turn and plan.nodes[other].route == route:
                break
            before = _next(plan, other, not onward)
            change = added + _apart(problem, plan, before, following) - _leg(plan, before, other, onward)
            if change >= reach / 2 or before == customer:
                continue
            if plan.nodes[other].route == route:
                _two_opt(problem, plan, scratch, customer, other, forward)
                return True
            ours, theirs = (customer, forward), (before, onward)
            taken, given = _best_stretches(problem, fleet, plan, penalties, rng, ours, theirs, reach - change)
            if given:
                _swap_stretches(problem, plan, scratch, ours, theirs, taken, given)
                return True
    return False


@inlined
def _two_opt(problem: Problem, plan: Plan, scratch: Scratch, customer: int, other: int, forward: bool) -> None:
    """Turn round what lies between the two, on the side that has no depot."""
    node, count = _next(plan, customer, forward), 1
    while node != other and node < problem.customers:
        node, count = _next(plan, node, forward), count + 1
    start = customer if node == other else other
    if node != other:
        count = plan.routes[plan.nodes[customer].route].stops + 1 - count
        while node != other:
            node, count = _next(plan, node, forward), count - 1
    stops = scratch.stops[0][:count]
    end = _read_stretch(plan, (start, forward), stops)
    for index in range(count // 2):
        stops[index], stops[-1 - index] = stops[-1 - index], stops[index]
    splice(problem, plan, start, stops, end, forward, 0)


@inlined
def _best_stretches(
    problem: Problem,
    fleet: Fleet,
    plan: Plan,
    penalties: Penalties,
    rng: Rng,
    ours: Cursor,
    theirs: Cursor,
    to_beat: float,
) -> tuple[int, int]:
    """How many stops after each cursor to exchange. Both stretches grow in step, so that their loads stay alike."""
    (last, forward), (their_last, onward) = ours, theirs
    own, other = plan.routes[plan.nodes[last].route], plan.routes[plan.nodes[their_last].route]
    room, their_room = problem.capacity[own.kind] - own.load, problem.capacity[other.kind] - other.load
    price, heavy = penalties.price[OVERLOAD] / penalties.natural_price[OVERTIME], own.heavy + other.heavy
    aim = room - uniform(rng) * (room + their_room)
    end, their_last = _next(plan, last, forward), _next(plan, their_last, onward)
    their_end, gained = _next(plan, their_last, onward), problem.demand[their_last]
    count, their_count, best = 0, 1, (0, 0)
    while True:
        excess = strain(gained - room, fleet.load_strain) + strain(-gained - their_room, fleet.load_strain)
        change = price * (excess - heavy)
        if change <= max(to_beat, 0.0):
            change += _apart(problem, plan, their_last, end) - _leg(plan, their_last, their_end, onward)
            if count:
                change += _apart(problem, plan, last, their_end) - _leg(plan, last, end, forward)
            else:  # their route closes up, so the first junction is not as it was priced
                change += _apart(problem, plan, theirs[0], their_end) - _apart(problem, plan, theirs[0], end)
            if change < to_beat:
                to_beat, best = change, (count, their_count)
        if end < problem.customers and (gained > aim or (their_end >= problem.customers and gained > -their_room)):
            gained -= problem.demand[end]
            last, end, count = end, _next(plan, end, forward), count + 1
        elif their_end < problem.customers and gained <= max(room, aim):
            gained += problem.demand[their_end]
            their_last, their_end, their_count = their_end, _next(plan, their_end, onward), their_count + 1
        else:
            return best


@inlined
def _swap_stretches(
    problem: Problem, plan: Plan, scratch: Scratch, ours: Cursor, theirs: Cursor, count: int, their_count: int
) -> None:
    stops, their_stops = scratch.stops[0][:count], scratch.stops[1][:their_count]
    end, their_end = _read_stretch(plan, ours, stops), _read_stretch(plan, theirs, their_stops)
    splice(problem, plan, ours[0], their_stops, end, ours[1], their_count - count)
    splice(problem, plan, theirs[0], stops, their_end, theirs[1], count - their_count)


@inlined
def _read_stretch(plan: Plan, cursor: Cursor, stops: Indices) -> int:
    """Fill `stops` with those after the cursor, and return the node after them."""
    node = _next(plan, cursor[0], cursor[1])
    for index in range(len(stops)):
        stops[index], node = node, _next(plan, node, cursor[1])
    return node
