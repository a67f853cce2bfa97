"""Finds rows that every plan meets, and that the linear program's mix of routes does not."""

import math
from collections import Counter

import numpy as np

from mdvrp.bounds.relaxation import LOAD, Mask, Path, Relaxation
from mdvrp.bounds.rows import MEMBER, REMEMBERED, Flow, Subset, as_array, sides
from mdvrp.engine.jit import compiled
from mdvrp.model.travel import Floats, Ints

LEAST_VIOLATION = 0.02
MOST_CAPACITY_CUTS = 60
SUBSETS_PER_CUSTOMER = 3
_MOST_TRIPLES = 100_000


def edge_flows(paths: list[Path], weights: Floats, nodes: int) -> Floats:
    """(nodes, nodes): both directions together."""
    stops, flows = as_array(paths), np.zeros((nodes, nodes))
    np.add.at(flows, (stops[:, :-1], stops[:, 1:]), weights[:, None])
    np.fill_diagonal(flows, 0.0)
    return flows + flows.T


def capacity_cuts(problem: Relaxation, paths: list[Path], weights: Floats) -> list[Flow]:
    """A set of customers is entered and left by at least as many vehicles as its demand fills."""
    count, capacity = problem.customers, problem.limits[:, LOAD].max()
    if capacity == 0:
        return []
    flows, shares = edge_flows(paths, weights, problem.nodes), problem.demand / capacity
    found: dict[bytes, tuple[float, Mask]] = {}
    for pull in (0.0, 1.0, -0.5):
        members, violations = np.zeros((count, problem.nodes), np.bool_), np.zeros(count)
        _grow_sets(flows, shares, pull, np.zeros(count), np.zeros(count, np.int64), members, violations)
        for seed in np.flatnonzero(violations > LEAST_VIOLATION):
            found[members[seed].tobytes()] = violations[seed] / members[seed].sum() ** 0.25, members[seed]
    return [
        Flow(sides(inside, ~inside), 2 * math.ceil(shares[inside].sum() - 1e-9), math.inf, is_cut=True)
        for _, inside in sorted(found.values(), key=lambda pair: -pair[0])[:MOST_CAPACITY_CUTS]
    ]


@compiled
def _grow_sets(
    flows: Floats, shares: Floats, pull: float, linked: Floats, order: Ints, members: Mask, violations: Floats
) -> None:
    """From each customer, add the one that is most tied to the set, and keep the most violated set on the way."""
    for seed in range(len(linked)):
        linked[:] = 0.0
        joining, crossing, share, best_size = seed, 0.0, 0.0, 0
        for size in range(1, len(linked) + 1):
            crossing, share, order[size - 1] = crossing + 2 - 2 * linked[joining], share + shares[joining], joining
            linked[joining], added, attraction = -math.inf, joining, -math.inf
            violation = 2 * math.ceil(share - 1e-9) - crossing
            if violation > violations[seed] + 1e-6:
                violations[seed], best_size = violation, size
            for other in range(len(linked)):
                linked[other] += flows[added, other]
                if linked[other] > 0 and linked[other] + pull * shares[other] > attraction:
                    joining, attraction = other, linked[other] + pull * shares[other]
            if joining == added:
                break
        for place in range(best_size):
            members[seed, order[place]] = True


def subset_cuts(problem: Relaxation, paths: list[Path], weights: Floats, most: int) -> list[Subset]:
    """The most violated triples. No customer is in many, since cuts that overlap say much the same."""
    visits = np.zeros((problem.nodes, len(paths)), np.int64)
    np.add.at(visits, (as_array(paths), np.arange(len(paths))[:, None]), 1)
    visits = visits[: problem.customers]
    triples, values = np.zeros((_MOST_TRIPLES, 3), np.int64), np.zeros(_MOST_TRIPLES)
    count = _violated_triples(visits, weights, (visits * weights) @ visits.T, triples, values)
    apart = problem.length[triples[:count], np.roll(triples[:count], 1, axis=1)].sum(axis=1)
    cuts: list[Subset] = []
    used: Counter[int] = Counter()
    for triple in triples[np.lexsort((apart, -values[:count].round(2)))].tolist():
        if len(cuts) < most and all(used[customer] < SUBSETS_PER_CUSTOMER for customer in triple):
            used.update(triple)
            paired = [paths[place] for place in np.flatnonzero(visits[triple].sum(axis=0) > 1)]
            cuts.append(_with_memory(triple, paired, problem.nodes))
    return cuts


@compiled
def _violated_triples(visits: Ints, weights: Floats, together: Floats, triples: Ints, values: Floats) -> int:
    count = 0
    for first in range(len(visits)):
        for second in range(first + 1, len(visits)):
            for third in range(second + 1, len(visits) if together[first, second] > 0 else 0):
                if together[first, second] + together[first, third] + together[second, third] <= 1 + LEAST_VIOLATION:
                    continue
                value = 0.0
                for path in range(len(weights)):
                    value += weights[path] * (visits[first, path] + visits[second, path] + visits[third, path] >> 1)
                if value > 1 + LEAST_VIOLATION and count < len(values):
                    triples[count, 0], triples[count, 1], triples[count, 2], values[count] = first, second, third, value
                    count += 1
    return count


def _with_memory(members: list[int], paths: list[Path], nodes: int) -> Subset:
    """Just enough memory for these routes to count all their pairs. The less there is, the quicker pricing is."""
    marks = np.zeros(nodes, np.int8)
    for path in paths:
        places = [place for place, stop in enumerate(path) if stop in members]
        pairings = (
            zip(places[skipped::2], places[skipped + 1 :: 2], strict=False) for skipped in range(1 + len(places) % 2)
        )
        stretches = (
            [stop for start, end in pairs for stop in path[start:end] if not marks[stop]] for pairs in pairings
        )
        marks[min(stretches, key=len)] = REMEMBERED
    marks[members] = MEMBER
    return Subset(marks, len(members) // 2)
