"""Ruin: remove one string of customers from each of a few routes that pass near a seed customer."""

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Problem
from mdvrp.engine.rng import Rng, below, uniform
from mdvrp.solvers.sisr.candidate import Candidate, include
from mdvrp.solvers.sisr.neighbourhood import Neighbourhood
from mdvrp.solvers.sisr.parameters import Settings
from mdvrp.solvers.sisr.routes import UNSERVED, remove_after

# How often a string is split, and the chance that the spared stretch ends at each stop.
SPLIT_RATE, SPLIT_DEPTH = 0.5, 0.1


@inlined
def ruin(problem: Problem, nearby: Neighbourhood, candidate: Candidate, settings: Settings, rng: Rng, seed: int) -> int:
    """Returns how many customers were written to `candidate.removed`."""
    routes = candidate.routes
    longest = min(settings.max_string, routes.size[routes.vehicle_of[seed]])
    strings = 1 + int(uniform(rng) * max(4 * settings.removed / (1 + longest) - 1, 1.0))
    count = 0
    for customer in nearby.customers[seed]:
        vehicle = routes.vehicle_of[customer]
        if vehicle != UNSERVED and not candidate.touched.contains[vehicle]:
            length = 1 + below(rng, min(settings.max_string, routes.size[vehicle]))
            remove_string(problem, candidate, rng, customer, count, length)
            count += length
            include(candidate.touched, vehicle)
            if candidate.touched.size[0] == strings:
                break
    return count


@inlined
def remove_string(problem: Problem, candidate: Candidate, rng: Rng, customer: int, count: int, length: int) -> None:
    """The string covers the customer. A split string spares a stretch in its middle."""
    routes = candidate.routes
    vehicle = routes.vehicle_of[customer]
    spared = 0
    if 1 < length < routes.size[vehicle] and uniform(rng) < SPLIT_RATE:
        spared = 1
        while length + spared < routes.size[vehicle] and uniform(rng) > SPLIT_DEPTH:
            spared += 1
    node = _before_string(problem, candidate, rng, customer, length + spared)
    candidate.gaps[candidate.touched.size[0]] = node
    head = 1 + below(rng, length - 1) if spared else length
    remove_after(problem, routes, vehicle, node, candidate.removed[count : count + head])
    if spared:
        for _ in range(spared):
            node = routes.after[node]
        remove_after(problem, routes, vehicle, node, candidate.removed[count + head : count + length])


@inlined
def _before_string(problem: Problem, candidate: Candidate, rng: Rng, customer: int, span: int) -> int:
    """Lay `span` stops over the customer at random, shifted to stay clear of the depot."""
    routes = candidate.routes
    behind, node = span - 1, routes.after[customer]
    for _ in range(below(rng, span)):
        if node >= problem.customers:
            break
        behind, node = behind - 1, routes.after[node]
    start: int = routes.before[customer]
    for _ in range(behind):
        if start >= problem.customers:
            break
        start = routes.before[start]
    return start
