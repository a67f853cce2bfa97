"""Changes to whole routes, which one insertion at a time cannot make.

They come between ruin and recreate, so the removed customers can mend the loads that they upset.
"""

import math

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices, Problem, distance
from mdvrp.engine.rng import Rng, below, uniform
from mdvrp.solvers.sisr.fleet import Fleet
from mdvrp.solvers.sisr.neighbourhood import Neighbourhood
from mdvrp.solvers.sisr.parameters import Settings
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


@inlined
def move_routes(
    problem: Problem,
    fleet: Fleet,
    rules: Rules | None,
    nearby: Neighbourhood,
    plan: Plan,
    scratch: Scratch,
    settings: Settings,
    rng: Rng,
    count: int,
) -> int:
    """Returns how many customers are then to be inserted."""
    knobs = settings.knobs
    TAILS, REHOME, OPENING, CLOSING = (
        knobs[11],
        knobs[12] * (knobs[15] if fleet.has_choice else 1.0),
        knobs[13],
        knobs[16],
    )
    draw, ruined, reversible = uniform(rng), plan.changed_routes.size[0], rules is None
    if draw >= TAILS + REHOME + OPENING + CLOSING or count == 0:
        return count
    first, chosen = wide(plan.changed_routes.members[0]), below(rng, count)
    kind = _nearby_kind(fleet, nearby, rng, scratch.removed[chosen])
    is_idle = plan.in_use[kind] < fleet.available[kind]
    if draw < TAILS:
        if ruined > 1:
            two_opt_star(problem, plan, scratch, rng, reversible, knobs[14])
    elif draw < TAILS + REHOME:
        other = wide(plan.changed_routes.members[below(rng, ruined)])
        if fleet.has_choice and below(rng, 2):
            other = below(rng, plan.counters[ROUTES_OPENED])
        own = wide(plan.routes[first].kind)
        if is_idle and (other == first or below(rng, 4)):
            change_vehicle(problem, plan, scratch, first, kind, reversible)
        elif plan.routes[other].stops and plan.routes[first].stops:
            for route, new in ((first, wide(plan.routes[other].kind)), (other, own)):
                change_vehicle(problem, plan, scratch, route, new, reversible)
    elif draw < TAILS + REHOME + CLOSING:
        stops = plan.routes[first].stops
        if 0 < stops <= knobs[17]:
            remove_after(problem, plan, depot_node(problem, first), scratch.removed[count : count + stops])
            count += stops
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
    kind = 0
    rank = int(-1.5 * math.log(uniform(rng)))
    if fleet.has_choice:
        rank = below(
            rng,
            min(
                (rank + 1)
                * wide(fleet.choices[nearby.kinds[customer, 0], 1] - fleet.choices[nearby.kinds[customer, 0], 0]),
                nearby.kinds.shape[1],
            ),
        )
    kind = wide(nearby.kinds[customer, min(rank, nearby.kinds.shape[1] - 1)])
    return kind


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
def two_opt_star(problem: Problem, plan: Plan, scratch: Scratch, rng: Rng, reversible: bool, tolerance: float) -> None:
    """2-opt*: cut two ruined routes at their gaps, and join each one's head to a part of the other, if the loads fit."""
    other = 1 + below(rng, plan.changed_routes.size[0] - 1)
    first, second = wide(plan.changed_routes.members[0]), wide(plan.changed_routes.members[other])
    ours = scratch.stops[0][: read_route(problem, plan, first, scratch.stops[0])]
    theirs = scratch.stops[1][: read_route(problem, plan, second, scratch.stops[1])]
    our_cut, our_load = _head_until(problem, ours, scratch.gaps[0])
    their_cut, their_load = _head_until(problem, theirs, scratch.gaps[other])
    we, they = plan.routes[first], plan.routes[second]
    if reversible and below(rng, 2):
        our_cut, our_load = _turn_round(ours, our_cut), we.load - our_load
    if reversible and below(rng, 2):
        their_cut, their_load = _turn_round(theirs, their_cut), they.load - their_load
    if (
        our_load + they.load - their_load > tolerance * problem.capacity[we.kind]
        or their_load + we.load - our_load > tolerance * problem.capacity[they.kind]
    ):
        return
    for route, head, tail in (
        (first, ours[:our_cut], theirs[their_cut:]),
        (second, theirs[:their_cut], ours[our_cut:]),
    ):
        write_route(problem, plan, route, head, tail)


@inlined
def _head_until(problem: Problem, stops: Indices, node: int) -> tuple[int, float]:
    """Its stops and its load."""
    load = 0.0
    for index in range(len(stops)):
        load += problem.demand[stops[index]]
        if stops[index] == node:
            return index + 1, load
    return 0, 0.0


@inlined
def _turn_round(stops: Indices, cut: int) -> int:
    for index in range(len(stops) // 2):
        stops[index], stops[-1 - index] = stops[-1 - index], stops[index]
    return len(stops) - cut


@inlined
def change_vehicle(problem: Problem, plan: Plan, scratch: Scratch, route: int, kind: int, rotates: bool) -> None:
    """If it rotates, the stops count as a circle, and another depot enters it where that costs least."""
    depot, stays = problem.home[kind], problem.home[kind] == problem.home[plan.routes[route].kind]
    set_kind(problem, plan, route, kind)
    if stays:
        return
    stops = scratch.stops[0][: read_route(problem, plan, route, scratch.stops[0])]
    best, start = math.inf, 0
    for index in range(len(stops) if rotates else 0):
        last, first = stops[index - 1], stops[index]
        cost = distance(problem, last, depot) + distance(problem, depot, first) - distance(problem, last, first)
        if cost < best:
            best, start = cost, index
    write_route(problem, plan, route, stops[start:], stops[:start])
