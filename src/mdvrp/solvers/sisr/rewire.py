"""Changes to whole routes, which one insertion at a time cannot make.

They come between ruin and recreate, so the removed customers can mend the loads that they upset.
"""

import math

from mdvrp.solvers.jit import inlined
from mdvrp.solvers.problem import Indices, Problem, distance
from mdvrp.solvers.rng import Rng, below, uniform
from mdvrp.solvers.sisr.draft import Draft, include
from mdvrp.solvers.sisr.nearby import Nearby
from mdvrp.solvers.sisr.plan import depot_node, idle_vehicle, insert_after, read_route, write_route

# How often an iteration exchanges tails, changes a route's depot, or opens a route.
TAILS, REHOME, OPENING = 0.1, 0.02, 0.02


@inlined
def rewire(problem: Problem, nearby: Nearby, draft: Draft, rng: Rng, count: int) -> int:
    """Returns how many of the `count` removed customers are still to be inserted."""
    draw = uniform(rng)
    if draw >= TAILS + REHOME + OPENING:
        return count
    if draw < TAILS:
        if draft.touched.size[0] > 1:
            _exchange_tails(problem, draft, rng)
        return count
    # Mostly the nearest depot, sometimes the next, and so on.
    chosen = below(rng, count)
    rank = min(int(-1.5 * math.log(uniform(rng))), nearby.depots.shape[1] - 1)
    idle = idle_vehicle(problem, draft.plan, nearby.depots[draft.removed[chosen], rank])
    if draw < TAILS + REHOME:
        other = idle if idle >= 0 else draft.touched.members[below(rng, draft.touched.size[0])]
        _exchange_depots(problem, draft, draft.touched.members[0], other)
    elif idle >= 0:
        include(draft.touched, idle)
        insert_after(problem, draft.plan, idle, depot_node(problem, idle), draft.removed[chosen])
        draft.removed[chosen] = draft.removed[count - 1]
        return count - 1
    return count


@inlined
def _exchange_tails(problem: Problem, draft: Draft, rng: Rng) -> None:
    """Cut two ruined routes at their gaps, and join each one's head to a part of the other."""
    other = 1 + below(rng, draft.touched.size[0] - 1)
    first, second = draft.touched.members[0], draft.touched.members[other]
    ours = draft.stops[0][: read_route(problem, draft.plan, first, draft.stops[0])]
    theirs = draft.stops[1][: read_route(problem, draft.plan, second, draft.stops[1])]
    our_cut, their_cut = _stops_until(ours, draft.gaps[0]), _stops_until(theirs, draft.gaps[other])
    if below(rng, 2):
        our_cut = _turn_round(ours, our_cut)
    if below(rng, 2):
        their_cut = _turn_round(theirs, their_cut)
    write_route(problem, draft.plan, first, ours[:our_cut], theirs[their_cut:])
    write_route(problem, draft.plan, second, theirs[:their_cut], ours[our_cut:])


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
def _exchange_depots(problem: Problem, draft: Draft, first: int, second: int) -> None:
    """Two vehicles, of which one may be idle, take each other's round of customers."""
    include(draft.touched, second)
    ours = draft.stops[0][: read_route(problem, draft.plan, first, draft.stops[0])]
    theirs = draft.stops[1][: read_route(problem, draft.plan, second, draft.stops[1])]
    _join_round(problem, draft, first, theirs)
    _join_round(problem, draft, second, ours)


@inlined
def _join_round(problem: Problem, draft: Draft, vehicle: int, stops: Indices) -> None:
    """Treat the stops as a circle, and put the depot in where it costs least."""
    depot = problem.home[vehicle]
    best, start = math.inf, 0
    for index in range(len(stops)):
        last, first = stops[index - 1], stops[index]
        cost = distance(problem, last, depot) + distance(problem, depot, first) - distance(problem, last, first)
        if cost < best:
            best, start = cost, index
    write_route(problem, draft.plan, vehicle, stops[start:], stops[:start])
