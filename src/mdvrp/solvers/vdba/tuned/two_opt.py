"""The 2-opt of `vdba/two_opt.py`, with quicker scans that find the same cut."""

from typing import NamedTuple

import numpy as np

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices, Problem
from mdvrp.model.travel import Floats
from mdvrp.solvers.vdba.two_opt import best_cut, least_saving, reverse

# Routes up to this size are scanned in one flat loop, which spares the processor many wrong guesses.
FLAT_SIZE = 40


class TwoOpt(NamedTuple):
    least_saving: float
    legs: Floats
    cuts: Indices  # pairs of legs, in the order that breaks ties


def new_two_opt(problem: Problem) -> TwoOpt:
    cuts = np.array([(i, j) for j in range(2, FLAT_SIZE + 1) for i in range(j - 1)], np.uint32)
    return TwoOpt(least_saving(problem), np.zeros(problem.customers + 3), cuts)


@inlined
def two_opt(problem: Problem, scan: TwoOpt, stops: Indices, size: int, first_new: int, last_new: int) -> float:
    """Returns the new length. No pair of legs outside `first_new..last_new` may be worth cutting."""
    while True:
        length = 0.0
        for leg in range(size + 1):
            scan.legs[leg] = problem.matrix[stops[leg], stops[leg + 1]]
            length += scan.legs[leg]
        if problem.symmetric and 2 * (last_new - first_new + 1) < size:
            i, j = _best_cut_of_new_legs(problem, scan, stops, size, first_new, last_new)
        elif problem.symmetric and size <= FLAT_SIZE:
            i, j = _best_cut_flat(problem, scan, stops, size)
        else:
            i, j = best_cut(problem, scan.least_saving, stops, size)
        if j == 0 or problem.halt[0]:
            return length
        reverse(stops, i + 1, j)
        first_new, last_new = 0, size


@inlined
def _saving(problem: Problem, scan: TwoOpt, stops: Indices, i: int, j: int) -> float:
    added = problem.matrix[stops[i], stops[j]] + problem.matrix[stops[i + 1], stops[j + 1]]
    saving: float = (scan.legs[i] + scan.legs[j]) - added
    return saving


@inlined
def _best_cut_flat(problem: Problem, scan: TwoOpt, stops: Indices, size: int) -> tuple[int, int]:
    best, found = scan.least_saving, -1
    for pair in range(size * (size - 1) >> 1):
        saving = _saving(problem, scan, stops, scan.cuts[pair, 0], scan.cuts[pair, 1])
        found = pair if saving > best else found
        best = max(best, saving)
    return (0, 0) if found < 0 else (int(scan.cuts[found, 0]), int(scan.cuts[found, 1]))


@inlined
def _best_cut_of_new_legs(
    problem: Problem, scan: TwoOpt, stops: Indices, size: int, first_new: int, last_new: int
) -> tuple[int, int]:
    best, best_i, best_j = scan.least_saving, 0, 0
    for new in range(max(first_new, 0), last_new + 1):
        for other in range(size + 1):
            saving = _saving(problem, scan, stops, new, other)
            if (saving >= best) & (abs(new - other) > 1):
                i, j = min(new, other), max(new, other)
                if saving > best or (j, i) < (best_j, best_i):
                    best, best_i, best_j = saving, i, j
    return best_i, best_j
