"""Ruin: remove a string of customers from each of a few routes that pass near a seed customer."""

from typing import NamedTuple

import numpy as np

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices, Problem
from mdvrp.engine.rng import Rng, below, uniform
from mdvrp.model.travel import Floats
from mdvrp.solvers.sisr.neighbourhood import Neighbourhood
from mdvrp.solvers.sisr.parameters import Settings
from mdvrp.solvers.sisr.routes import UNSERVED, Plan, remove_after, wide

# How often a string is split, and the chance that the spared stretch ends at each stop.
SPLIT_RATE, SPLIT_DEPTH = 0.5, 0.1
# The chance that a long route loses one more string, for each of its stops that is near the seed.
LONG_ROUTE, AGAIN = 20, 0.2


class Scratch(NamedTuple):
    removed: Indices
    gaps: Indices  # per ruined route, the node before its removed string
    sort_keys: Floats
    stops: Indices  # two routes' worth
    far: Indices
    candidates: Indices


def new_scratch(problem: Problem) -> Scratch:
    size = problem.customers
    removed, gaps, far, candidates = np.zeros((4, size), np.uint32)
    return Scratch(removed, gaps, np.zeros(size), np.zeros((2, size), np.uint32), far, candidates)


@inlined
def ruin(
    problem: Problem, nearby: Neighbourhood, plan: Plan, scratch: Scratch, settings: Settings, rng: Rng, seed: int
) -> int:
    """Returns how many customers were written to `scratch.removed`."""
    longest = settings.max_string
    if plan.nodes[seed].route != UNSERVED:
        longest = min(longest, plan.routes[plan.nodes[seed].route].stops)
    strings = 1 + int(uniform(rng) * max(4 * settings.removed / (1 + longest) - 1, 1.0))
    count = 0
    for customer in nearby.customers[seed]:
        route = plan.nodes[customer].route
        if route == UNSERVED:
            continue
        if not plan.routes[route].noted or (plan.routes[route].stops > LONG_ROUTE and uniform(rng) < AGAIN):
            length = 1 + below(rng, min(settings.max_string, plan.routes[route].stops))
            remove_string(problem, plan, scratch, rng, customer, count, length)
            count += length
            strings -= 1
            if strings == 0:
                break
    return count


@inlined
def remove_string(
    problem: Problem, plan: Plan, scratch: Scratch, rng: Rng, customer: int, count: int, length: int
) -> None:
    """The string covers the customer. A split string spares a stretch in its middle."""
    stops, spared = plan.routes[plan.nodes[customer].route].stops, 0
    if 1 < length < stops and uniform(rng) < SPLIT_RATE:
        spared = 1
        while length + spared < stops and uniform(rng) > SPLIT_DEPTH:
            spared += 1
    node = _before_string(problem, plan, rng, customer, length + spared)
    scratch.gaps[plan.changed_routes.size[0]] = node
    end, part = count + length, 1 + below(rng, length - 1) if spared else length
    while count < end:
        remove_after(problem, plan, node, scratch.removed[count : count + part])
        count += part
        part = end - count
        for _ in range(spared if part else 0):
            node = plan.nodes[node].after


@inlined
def _before_string(problem: Problem, plan: Plan, rng: Rng, customer: int, span: int) -> int:
    """Lay `span` stops over the customer at random, shifted to stay clear of the depot."""
    nodes = plan.nodes
    behind, node = span - 1, nodes[customer].after
    for _ in range(below(rng, span)):
        if node >= problem.customers:
            break
        behind, node = behind - 1, nodes[node].after
    start = wide(nodes[customer].before)
    for _ in range(behind):
        if start >= problem.customers:
            break
        start = nodes[start].before
    return start
