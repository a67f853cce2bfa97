"""Changes to whole routes, which one insertion at a time cannot make.

They come between ruin and recreate, so the removed customers can mend the loads that they upset.
"""

import math

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices, Problem, distance
from mdvrp.engine.rng import Rng, below, uniform
from mdvrp.solvers.sisr.fleet import Fleet
from mdvrp.solvers.sisr.neighbourhood import Neighbourhood
from mdvrp.solvers.sisr.routes import (
    ROUTES_OPENED,
    Plan,
    depot_node,
    free_route,
    insert_after,
    read_route,
    remove_after,
    set_kind,
    wide,
    write_route,
)
from mdvrp.solvers.sisr.ruin import Scratch
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.vehicles import admits

# How often an iteration exchanges tails, gives a route another vehicle, or opens a route.
TAILS, CHANGE, OPENING = 0.1, 0.02, 0.02


@inlined
def move_routes(
    problem: Problem,
    fleet: Fleet,
    rules: Rules | None,
    nearby: Neighbourhood,
    plan: Plan,
    scratch: Scratch,
    rng: Rng,
    count: int,
) -> int:
    """Returns how many customers are then to be inserted."""
    changes = CHANGE * (3 if fleet.has_choice else 1)
    draw, ruined, reversible = uniform(rng), plan.changed_routes.size[0], rules is None
    if draw >= TAILS + changes + OPENING or count == 0:
        return count
    first, chosen = wide(plan.changed_routes.members[0]), below(rng, count)
    kind = _nearby_kind(fleet, nearby, rng, scratch.removed[chosen])
    is_idle = plan.in_use[kind] < fleet.available[kind]
    if draw < TAILS:
        if ruined > 1 and not (reversible and problem.symmetric):  # otherwise `exchanges` does this
            two_opt_star(problem, plan, scratch, rng, reversible)
    elif draw < TAILS + changes:
        other = wide(plan.changed_routes.members[below(rng, ruined)])
        if fleet.has_choice and below(rng, 2):
            other = below(rng, plan.counters[ROUTES_OPENED])
        takes_idle, own = is_idle and (other == first or below(rng, 4) > 0), wide(plan.routes[first].kind)
        if takes_idle or (plan.routes[other].stops and plan.routes[first].stops):
            for turn in range(1 if takes_idle else 2):
                new = own if turn else kind if takes_idle else wide(plan.routes[other].kind)
                change_vehicle(problem, plan, scratch, other if turn else first, new, reversible)
    elif is_idle:
        route = free_route(plan)
        set_kind(problem, plan, route, kind)
        insert_after(problem, plan, depot_node(problem, route), wide(scratch.removed[chosen]))
        count -= 1
        scratch.removed[chosen] = scratch.removed[count]
    if rules is not None:
        for route in plan.changed_routes.members[: plan.changed_routes.size[0]]:
            count = eject_misfits(problem, rules, plan, scratch, wide(route), count)
    return count


@inlined
def _nearby_kind(fleet: Fleet, nearby: Neighbourhood, rng: Rng, customer: int) -> int:
    """Mostly at the nearest depot, sometimes at the next, and so on. Now and then, any."""
    if below(rng, 16) == 0:
        return below(rng, len(fleet.available))
    rank, nearest = int(-1.5 * math.log(uniform(rng))), nearby.kinds[customer, 0]
    if fleet.has_choice:
        at_a_depot = wide(fleet.choices[nearest, 1]) - wide(fleet.choices[nearest, 0])
        rank = below(rng, min((rank + 1) * at_a_depot, nearby.kinds.shape[1]))
    return wide(nearby.kinds[customer, min(rank, nearby.kinds.shape[1] - 1)])


@inlined
def eject_misfits(problem: Problem, rules: Rules, plan: Plan, scratch: Scratch, route: int, count: int) -> int:
    """Remove the customers that the route's vehicle may not serve."""
    node = depot_node(problem, route)
    for _ in range(plan.routes[route].stops):
        customer = wide(plan.nodes[node].after)
        if admits(rules, wide(plan.routes[route].kind), customer):
            node = customer
        else:
            remove_after(problem, plan, node, scratch.removed[count : count + 1])
            count += 1
    return count


@inlined
def two_opt_star(problem: Problem, plan: Plan, scratch: Scratch, rng: Rng, reversible: bool) -> None:
    """2-opt*: cut two ruined routes at their gaps, and join each one's head to a part of the other."""
    other = 1 + below(rng, plan.changed_routes.size[0] - 1)
    first, second = wide(plan.changed_routes.members[0]), wide(plan.changed_routes.members[other])
    ours = scratch.stops[0][: read_route(problem, plan, first, scratch.stops[0])]
    theirs = scratch.stops[1][: read_route(problem, plan, second, scratch.stops[1])]
    our_cut, their_cut = _stops_until(ours, scratch.gaps[0]), _stops_until(theirs, scratch.gaps[other])
    if reversible and below(rng, 2):
        our_cut = _turn_round(ours, our_cut)
    if reversible and below(rng, 2):
        their_cut = _turn_round(theirs, their_cut)
    for route, head, tail in (
        (first, ours[:our_cut], theirs[their_cut:]),
        (second, theirs[:their_cut], ours[our_cut:]),
    ):
        write_route(problem, plan, route, head, tail)


@inlined
def _stops_until(stops: Indices, node: int) -> int:
    for index in range(len(stops)):
        if stops[index] == node:
            return index + 1
    return 0


@inlined
def _turn_round(stops: Indices, cut: int) -> int:
    for index in range(len(stops) // 2):
        stops[index], stops[-1 - index] = stops[-1 - index], stops[index]
    return len(stops) - cut


@inlined
def change_vehicle(problem: Problem, plan: Plan, scratch: Scratch, route: int, kind: int, rotates: bool) -> None:
    """If it rotates, the stops count as a circle, and the depot enters it where that costs least."""
    depot, stays = problem.home[kind], problem.home[kind] == problem.home[plan.routes[route].kind]
    set_kind(problem, plan, route, kind)
    if stays and not rotates:
        return
    stops = scratch.stops[0][: read_route(problem, plan, route, scratch.stops[0])]
    best, start = math.inf, 0
    for index in range(len(stops) if rotates else 0):
        last, first = stops[index - 1], stops[index]
        cost = distance(problem, last, depot) + distance(problem, depot, first) - distance(problem, last, first)
        if cost < best:
            best, start = cost, index
    write_route(problem, plan, route, stops[start:], stops[:start])
