"""Changes to whole routes, which one insertion at a time cannot make.

They come between ruin and recreate, so the removed customers can mend the loads that they upset.
"""

import math

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices, distance
from mdvrp.engine.rng import below, uniform
from mdvrp.solvers.sisr.routes import (
    ROUTES_OPENED,
    free_route,
    insert_after,
    read_route,
    set_kind,
    terminal_of,
    wide,
    write_route,
)
from mdvrp.solvers.sisr.state import State
from mdvrp.solvers.sisr.week import Week

# How often an iteration exchanges tails, gives a route another vehicle, or opens a route.
TAILS, CHANGE, OPENING = 0.1, 0.02, 0.02


@inlined
def move_routes(state: State, week: Week | None, count: int, reversible: bool) -> tuple[int, bool]:
    """Returns how many customers are then to be inserted, and whether it tried a move."""
    problem, fleet, plan, rng, removed = state.problem, state.fleet, state.plan, state.rng, state.scratch.removed
    changes = CHANGE * (3 if fleet.has_choice else 1)
    draw, ruined = uniform(rng), plan.changed_routes.size[0]
    if draw >= TAILS + changes + OPENING or count == 0 or ruined == 0:
        return count, False
    first, chosen = wide(plan.changed_routes.members[0]), below(rng, count)
    kind = _nearby_kind(state, wide(removed[chosen]))
    is_idle = plan.in_use[kind] < fleet.available[kind]
    if draw < TAILS:
        if ruined > 1 and not (reversible and problem.symmetric):  # otherwise `exchanges` does this
            two_opt_star(state, reversible)
    elif draw < TAILS + changes:
        other = wide(plan.changed_routes.members[below(rng, ruined)])
        if fleet.has_choice and below(rng, 2):
            other = below(rng, plan.counters[ROUTES_OPENED])
        takes_idle, own = is_idle and (other == first or below(rng, 4) > 0), wide(plan.routes[first].kind)
        if takes_idle or (plan.routes[other].stops and plan.routes[first].stops):
            for turn in range(1 if takes_idle else 2):
                new = own if turn else kind if takes_idle else wide(plan.routes[other].kind)
                change_vehicle(state, other if turn else first, new, reversible)
    elif is_idle and not _is_shipment(week, wide(removed[chosen])):
        route = free_route(plan)
        set_kind(problem, fleet, plan, route, kind)
        insert_after(problem, plan, terminal_of(problem, route), wide(removed[chosen]))
        count -= 1
        removed[chosen] = removed[count]
    return count, True


@inlined
def _is_shipment(week: Week | None, customer: int) -> bool:
    if week is None:
        return False
    return bool(week.partner[customer] >= 0)


@inlined
def _nearby_kind(state: State, customer: int) -> int:
    """Mostly at the nearest depot, sometimes at the next, and so on. Now and then, any."""
    fleet, kinds, rng = state.fleet, state.nearby.kinds, state.rng
    if below(rng, 16) == 0:
        return below(rng, len(fleet.available))
    rank, nearest = int(-1.5 * math.log(uniform(rng))), kinds[customer, 0]
    if fleet.has_choice:
        at_a_depot = wide(fleet.choices[nearest, 1]) - wide(fleet.choices[nearest, 0])
        rank = below(rng, min((rank + 1) * at_a_depot, kinds.shape[1]))
    return wide(kinds[customer, min(rank, kinds.shape[1] - 1)])


@inlined
def two_opt_star(state: State, reversible: bool) -> None:
    """2-opt*: cut two ruined routes at their gaps, and join each one's head to a part of the other."""
    problem, plan, scratch, rng = state.problem, state.plan, state.scratch, state.rng
    other = 1 + below(rng, plan.changed_routes.size[0] - 1)
    first, second = wide(plan.changed_routes.members[0]), wide(plan.changed_routes.members[other])
    ours = scratch.stops[0][: read_route(problem, plan, first, scratch.stops[0])]
    theirs = scratch.stops[1][: read_route(problem, plan, second, scratch.stops[1])]
    our_cut, their_cut = _stops_until(ours, wide(scratch.gaps[0])), _stops_until(theirs, wide(scratch.gaps[other]))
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
def change_vehicle(state: State, route: int, kind: int, rotates: bool) -> None:
    """If it rotates, the stops count as a circle, and the depot enters it where that costs least."""
    problem, plan, depot = state.problem, state.plan, wide(state.fleet.start[kind])
    set_kind(problem, state.fleet, plan, route, kind)
    stops = state.scratch.stops[0][: read_route(problem, plan, route, state.scratch.stops[0])]
    best, start = math.inf, 0
    for index in range(len(stops) if rotates else 0):
        last, first = wide(stops[index - 1]), wide(stops[index])
        cost = distance(problem, last, depot) + distance(problem, depot, first) - distance(problem, last, first)
        if cost < best:
            best, start = cost, index
    write_route(problem, plan, route, stops[start:], stops[:start])
