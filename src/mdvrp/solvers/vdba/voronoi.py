"""Voronoi cells: the first positions (eq. 19-20), and the local search's two filters."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.geometry import staffed_round_trips
from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices, Problem
from mdvrp.engine.rng import Rng, shuffle
from mdvrp.model.instance import Instance
from mdvrp.model.travel import Ints
from mdvrp.solvers.vdba.parameters import Settings, VdbaParameters


class Filters(NamedTuple):
    """Whether a customer (column) may enter a vehicle (row)."""

    neighbour: NDArray[np.bool_]
    priority: NDArray[np.bool_]


def cells(instance: Instance) -> Ints:
    """Eq. 19-20: each customer's nearest depot that has vehicles, there and back; the first one on a tie."""
    return np.asarray(instance.fleet.depot[staffed_round_trips(instance).argmin(axis=0)], dtype=np.int64)


def build_filters(instance: Instance, problem: Problem, parameters: VdbaParameters) -> Filters:
    depot = problem.home - problem.customers
    rank = staffed_round_trips(instance).argsort(axis=1, kind="stable").argsort(axis=1)
    return Filters(
        neighbour=(rank[depot] < parameters.neighbours) | (not parameters.neighbour_filter),
        priority=(cells(instance) == depot[:, None]) | (not parameters.priority_filter),
    )


@inlined
def passes_neighbour_filter(
    problem: Problem, filters: Filters, settings: Settings, customer: int, source: int, target: int
) -> bool:
    """For 0-1: the customer is among the nearest to the receiving vehicle's depot."""
    exempt = (not settings.neighbour_filter_within_depot) & (problem.home[source] == problem.home[target])
    passes: bool = filters.neighbour[target, customer] | exempt
    return passes


@inlined
def passes_priority_filter(
    filters: Filters, settings: Settings, customer: int, other: int, source: int, target: int
) -> bool:
    """For 1-1: each customer lies in the cell of the depot that receives it."""
    going, coming = filters.priority[target, customer], filters.priority[source, other]
    passes: bool = going | coming if settings.one_priority_suffices else going & coming
    return passes


def join(sequences: list[list[int]]) -> Indices:
    """Join the depots' sequences, swap the highest label with the first entry, and drop that."""
    joined = np.array([value for sequence in sequences for value in sequence], dtype=np.uint32)
    joined[joined.argmax()] = joined[0]
    return joined[1:]


def voronoi_position(problem: Problem, cell: Ints, rng: Rng) -> Indices:
    """Eq. 19-20: each depot's customers P(m) are shuffled with its vehicles' labels, with a label first."""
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
