"""Changes to whole routes, which one insertion at a time cannot make.

They come between ruin and recreate, so the removed customers can mend the loads that they upset.
"""

import math

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices, Problem, distance
from mdvrp.engine.rng import Rng, below, uniform
from mdvrp.solvers.sisr.candidate import Candidate, include
from mdvrp.solvers.sisr.neighbourhood import Neighbourhood
from mdvrp.solvers.sisr.routes import depot_node, idle_vehicle, insert_after, read_route, write_route

# How often an iteration exchanges tails, changes a route's depot, or opens a route.
TAILS, REHOME, OPENING = 0.1, 0.02, 0.02


@inlined
def move_routes(problem: Problem, nearby: Neighbourhood, candidate: Candidate, rng: Rng, count: int) -> int:
    """Returns how many of the `count` removed customers are still to be inserted."""
    draw = uniform(rng)
    if draw >= TAILS + REHOME + OPENING:
        return count
    if draw < TAILS:
        if candidate.touched.size[0] > 1:
            two_opt_star(problem, candidate, rng)
        return count
    # Mostly the nearest depot, sometimes the next, and so on.
    chosen = below(rng, count)
    rank = min(int(-1.5 * math.log(uniform(rng))), nearby.depots.shape[1] - 1)
    idle = idle_vehicle(problem, candidate.routes, nearby.depots[candidate.removed[chosen], rank])
    if draw < TAILS + REHOME:
        other = idle if idle >= 0 else candidate.touched.members[below(rng, candidate.touched.size[0])]
        exchange_depots(problem, candidate, candidate.touched.members[0], other)
    elif idle >= 0:
        include(candidate.touched, idle)
        insert_after(problem, candidate.routes, idle, depot_node(problem, idle), candidate.removed[chosen])
        candidate.removed[chosen] = candidate.removed[count - 1]
        return count - 1
    return count


@inlined
def two_opt_star(problem: Problem, candidate: Candidate, rng: Rng) -> None:
    """2-opt*: cut two ruined routes at their gaps, and join each one's head to a part of the other."""
    other = 1 + below(rng, candidate.touched.size[0] - 1)
    first, second = candidate.touched.members[0], candidate.touched.members[other]
    ours = candidate.stops[0][: read_route(problem, candidate.routes, first, candidate.stops[0])]
    theirs = candidate.stops[1][: read_route(problem, candidate.routes, second, candidate.stops[1])]
    our_cut, their_cut = _stops_until(ours, candidate.gaps[0]), _stops_until(theirs, candidate.gaps[other])
    if below(rng, 2):
        our_cut = _turn_round(ours, our_cut)
    if below(rng, 2):
        their_cut = _turn_round(theirs, their_cut)
    write_route(problem, candidate.routes, first, ours[:our_cut], theirs[their_cut:])
    write_route(problem, candidate.routes, second, theirs[:their_cut], ours[our_cut:])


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
def exchange_depots(problem: Problem, candidate: Candidate, first: int, second: int) -> None:
    """Two vehicles, of which one may be idle, take each other's round of customers."""
    include(candidate.touched, second)
    ours = candidate.stops[0][: read_route(problem, candidate.routes, first, candidate.stops[0])]
    theirs = candidate.stops[1][: read_route(problem, candidate.routes, second, candidate.stops[1])]
    _join_round(problem, candidate, first, theirs)
    _join_round(problem, candidate, second, ours)


@inlined
def _join_round(problem: Problem, candidate: Candidate, vehicle: int, stops: Indices) -> None:
    """Treat the stops as a circle, and put the depot in where it costs least."""
    depot = problem.home[vehicle]
    best, start = math.inf, 0
    for index in range(len(stops)):
        last, first = stops[index - 1], stops[index]
        cost = distance(problem, last, depot) + distance(problem, depot, first) - distance(problem, last, first)
        if cost < best:
            best, start = cost, index
    write_route(problem, candidate.routes, vehicle, stops[start:], stops[:start])
