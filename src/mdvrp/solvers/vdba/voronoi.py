"""Voronoi cells: the first positions (eq. 19-20), and the local search's two filters."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdvrp.instance import Floats
from mdvrp.solvers.geometry import Ints
from mdvrp.solvers.problem import Indices, Problem
from mdvrp.solvers.rng import Rng, shuffle
from mdvrp.solvers.vdba.parameters import VdbaParameters


class Filters(NamedTuple):
    """Whether a customer (column) may enter a vehicle (row)."""

    neighbour: NDArray[np.bool_]
    priority: NDArray[np.bool_]


def _remoteness(problem: Problem) -> Floats:
    """There and back, from each depot (row) to each customer. A depot without vehicles has no cell."""
    n = problem.customers
    trips = problem.matrix[n:, :n] + problem.matrix[:n, n:].T
    trips[np.diff(problem.first_vehicle) == 0] = np.inf
    return trips


def cells(problem: Problem) -> Ints:
    """Each customer's nearest depot; the first one on a tie."""
    return np.asarray(_remoteness(problem).argmin(axis=0), dtype=np.int64)


def build_filters(problem: Problem, parameters: VdbaParameters) -> Filters:
    depot = problem.home - problem.customers
    rank = _remoteness(problem).argsort(axis=1, kind="stable").argsort(axis=1)
    return Filters(
        neighbour=(rank[depot] < parameters.neighbours) | (not parameters.neighbour_filter),
        priority=(cells(problem) == depot[:, None]) | (not parameters.priority_filter),
    )


def join(sequences: list[list[int]]) -> Indices:
    """Join the depots' sequences, swap the highest label with the first entry, and drop that."""
    joined = np.array([value for sequence in sequences for value in sequence], dtype=np.uint32)
    joined[joined.argmax()] = joined[0]
    return joined[1:]


def voronoi_position(problem: Problem, cell: Ints, rng: Rng) -> Indices:
    labels = problem.customers + 1 + np.arange(len(problem.home))
    shuffle(rng, labels, len(labels))
    sequences = []
    for depot, own in enumerate(np.split(labels, problem.first_vehicle[1:-1])):
        if len(own):
            rest = np.concatenate([own[1:], np.flatnonzero(cell == depot) + 1])
            shuffle(rng, rest, len(rest))
            sequences.append([own[0], *rest])
    return join(sequences)


def random_position(problem: Problem, rng: Rng) -> Indices:
    position = np.arange(1, problem.customers + len(problem.home), dtype=np.uint32)
    shuffle(rng, position, len(position))
    return position
