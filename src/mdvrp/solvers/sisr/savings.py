"""A first plan by savings (Clarke and Wright, 1964), with each customer at its nearest depot."""

import numpy as np

from mdvrp.engine.jit import compiled, inlined
from mdvrp.engine.problem import Indices, Problem, distance, overload, overtime
from mdvrp.engine.search import Routes
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.neighbourhood import Neighbourhood

MOST_PAIRS = 1_500_000
LOAD, SERVICE, LENGTH = range(3)


def savings_routes(problem: Problem, nearby: Neighbourhood) -> Routes:
    """For distances that are the same both ways. The routes may need more vehicles than there are."""
    count, kinds, trips = problem.customers, nearby.kinds[:, 0].copy(), nearby.round_trip[:, 0].copy()
    others = np.ascontiguousarray(nearby.customers[:, 1 : 1 + max(MOST_PAIRS // count, 16)])
    savings = np.zeros(others.shape)
    _find_savings(problem, others, kinds, trips, savings)
    pairs = np.flatnonzero(savings > 0)
    pairs = pairs[np.argsort(-savings.ravel()[pairs], kind="stable")]
    totals = np.column_stack([problem.demand[:count], problem.service[:count], trips])
    links, far_end, stops = np.full((count, 2), -1), np.arange(count), np.zeros(count, np.int64)
    is_last = np.zeros(count, np.int64)
    _join(problem, others, kinds, savings, pairs, totals, links, far_end, stops, is_last)
    return [(int(kinds[route[0]]), route.tolist()) for route in np.split(stops, np.flatnonzero(is_last)[:-1] + 1)]


@compiled
def _find_savings(problem: Problem, others: Indices, kinds: Indices, trips: Floats, savings: Floats) -> None:
    for first in range(len(others)):
        for rank, second in enumerate(others[first]):
            if kinds[first] == kinds[second]:
                savings[first, rank] = (trips[first] + trips[second]) / 2 - distance(problem, first, second)


@compiled
def _join(
    problem: Problem,
    others: Indices,
    kinds: Indices,
    savings: Floats,
    pairs: Ints,
    totals: Floats,
    links: Ints,
    far_end: Ints,
    stops: Ints,
    is_last: Ints,
) -> None:
    """Both ends of a chain hold its totals, and each knows the other."""
    for pair in pairs:
        first, rank = divmod(pair, others.shape[1])
        second = int(others[first, rank])
        if links[first, 1] >= 0 or links[second, 1] >= 0 or far_end[first] == second:
            continue
        load, service = totals[first, LOAD] + totals[second, LOAD], totals[first, SERVICE] + totals[second, SERVICE]
        length = totals[first, LENGTH] + totals[second, LENGTH] - savings[first, rank]
        if overload(problem, kinds[first], load) + overtime(problem, kinds[first], length, service) == 0:
            links[first, int(links[first, 0] >= 0)], links[second, int(links[second, 0] >= 0)] = second, first
            left, right = far_end[first], far_end[second]
            far_end[left], far_end[right] = right, left
            for end in (left, right):
                totals[end, LOAD], totals[end, SERVICE], totals[end, LENGTH] = load, service, length
    _list_chains(links, far_end, stops, is_last)


@inlined
def _list_chains(links: Ints, far_end: Ints, stops: Ints, is_last: Ints) -> None:
    count = 0
    for start in range(len(links)):
        if links[start, 1] < 0 and start <= far_end[start]:
            previous, customer = -1, start
            while customer >= 0:
                stops[count] = customer
                count += 1
                previous, customer = customer, links[customer, int(links[customer, 0] == previous)]
            is_last[count - 1] = 1
