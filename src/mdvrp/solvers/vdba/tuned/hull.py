"""A lower bound on an edited route's length: the perimeter of its convex hull.

No tour of a set of points is shorter, so a trial that fails on the bound would fail after 2-opt too.
Summing how far the points reach in K evenly spaced directions, times 2 sin(pi/K), never exceeds that
perimeter. Off the Euclidean plane the bound is zero.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Problem
from mdvrp.solvers.vdba.encoding import Fleet
from mdvrp.solvers.vdba.moves import Edit

DIRECTIONS = 16
# Reaches are rounded down to whole units, small enough that all directions fit one vector register.
UNITS = 2000


class Hulls(NamedTuple):
    reach: NDArray[np.int16]  # per place
    # Per customer, the reach of its route without it. Then per vehicle, that of its whole route.
    # The last row is scratch space.
    route_reach: NDArray[np.int16]
    unit: float


def new_hulls(problem: Problem) -> Hulls:
    route_reach = np.zeros((problem.customers + len(problem.home) + 1, DIRECTIONS), np.int16)
    if not problem.euclidean:
        return Hulls(np.zeros((len(problem.matrix), DIRECTIONS), np.int16), route_reach, 0.0)
    x, y, _ = (problem.points - problem.points.mean(axis=0)).T
    angles = 2 * np.pi * np.arange(DIRECTIONS) / DIRECTIONS
    reach = np.outer(x, np.cos(angles)) + np.outer(y, np.sin(angles))
    unit = float(np.abs(reach).max()) / UNITS or 1.0
    perimeter_per_unit = unit * 2 * math.sin(math.pi / DIRECTIONS) * (1 - 1e-9)
    return Hulls(np.floor(reach / unit).astype(np.int16), route_reach, perimeter_per_unit)


@inlined
def update_hull(problem: Problem, hulls: Hulls, fleet: Fleet, vehicle: int) -> None:
    """Call this whenever a route changes. Without its farthest stop, a route reaches to the runner-up."""
    stops, reach, table = fleet.stops[vehicle], hulls.reach, hulls.route_reach
    farthest, runner_up = table[problem.customers + vehicle], table[-1]
    directions = range(len(farthest))  # a constant would be unrolled, not vectorised
    for direction in directions:
        farthest[direction] = runner_up[direction] = reach[stops[0], direction]
    for stop in range(1, fleet.size[vehicle] + 1):
        own = reach[stops[stop]]
        for direction in directions:
            runner_up[direction] = max(runner_up[direction], min(farthest[direction], own[direction]))
            farthest[direction] = max(farthest[direction], own[direction])
    for stop in range(1, fleet.size[vehicle] + 1):
        own, without = reach[stops[stop]], table[stops[stop]]
        for direction in directions:
            first, second = farthest[direction], runner_up[direction]
            without[direction] = second if own[direction] == first else first


@inlined
def least_length(problem: Problem, hulls: Hulls, edit: Edit) -> float:
    vehicle, leaving, entering, _ = edit
    staying = leaving if leaving < problem.customers else problem.customers + vehicle
    joining = entering if entering < problem.customers else problem.home[vehicle]
    total = np.int16(0)
    for direction in range(hulls.reach.shape[1]):
        total = np.int16(total + max(hulls.route_reach[staying, direction], hulls.reach[joining, direction]))
    return hulls.unit * float(total)
