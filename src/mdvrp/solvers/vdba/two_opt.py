"""2-opt on one route (Fig. 2): reverse the stretch that saves most, until none saves anything.

Leg i joins stops i and i + 1. Cutting legs i < j reverses the stops from i + 1 to j. Of equal savings,
the lowest j wins, then the lowest i.
"""

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices, Problem
from mdvrp.solvers.vdba.encoding import route_length


def least_saving(problem: Problem) -> float:
    """Anything less may be a rounding error, and could cycle."""
    return 1e-12 * float(problem.matrix.max())


@inlined
def reverse(stops: Indices, first: int, last: int) -> None:
    while first < last:
        stops[first], stops[last] = stops[last], stops[first]
        first += 1
        last -= 1


@inlined
def best_cut(problem: Problem, least: float, stops: Indices, size: int) -> tuple[int, int]:
    """(0, 0) if no cut saves more than `least`."""
    matrix, best, cut = problem.matrix, least, (0, 0)
    for j in range(2, size + 1):
        turned = 0.0  # with one-way distances, the reversed stretch changes its length too
        for i in range(j - 2, -1, -1):
            if not problem.symmetric:
                turned += matrix[stops[i + 1], stops[i + 2]] - matrix[stops[i + 2], stops[i + 1]]
            dropped = matrix[stops[i], stops[i + 1]] + matrix[stops[j], stops[j + 1]]
            added = matrix[stops[i], stops[j]] + matrix[stops[i + 1], stops[j + 1]]
            saving = dropped - added + turned
            if saving > best or (saving == best and j == cut[1]):
                best, cut = saving, (i, j)
    return cut


@inlined
def two_opt(problem: Problem, least: float, stops: Indices, size: int) -> float:
    """Returns the new length."""
    while True:
        i, j = best_cut(problem, least, stops, size)
        if j == 0 or problem.halt[0]:
            return route_length(problem.matrix, stops, size)
        reverse(stops, i + 1, j)
