"""Ruin: remove one string of customers from each of a few routes that pass near a seed customer."""

from mdvrp.solvers.jit import inlined
from mdvrp.solvers.problem import Problem
from mdvrp.solvers.rng import Rng, below, uniform
from mdvrp.solvers.sisr.draft import Draft, include
from mdvrp.solvers.sisr.nearby import Nearby
from mdvrp.solvers.sisr.parameters import Rules
from mdvrp.solvers.sisr.plan import UNSERVED, remove_after

# How often a string is split, and the chance that the spared stretch ends at each stop.
SPLIT_RATE, SPLIT_DEPTH = 0.5, 0.1


@inlined
def ruin(problem: Problem, nearby: Nearby, draft: Draft, rules: Rules, rng: Rng, seed: int) -> int:
    """Returns how many customers were written to `draft.removed`."""
    plan = draft.plan
    longest = min(rules.max_string, plan.size[plan.vehicle_of[seed]])
    strings = 1 + int(uniform(rng) * max(4 * rules.removed / (1 + longest) - 1, 1.0))
    count = 0
    for customer in nearby.customers[seed]:
        vehicle = plan.vehicle_of[customer]
        if vehicle != UNSERVED and not draft.touched.contains[vehicle]:
            length = 1 + below(rng, min(rules.max_string, plan.size[vehicle]))
            _remove_string(problem, draft, rng, customer, count, length)
            count += length
            include(draft.touched, vehicle)
            if draft.touched.size[0] == strings:
                break
    return count


@inlined
def _remove_string(problem: Problem, draft: Draft, rng: Rng, customer: int, count: int, length: int) -> None:
    """The string covers the customer. A split string spares a stretch in its middle."""
    plan = draft.plan
    vehicle = plan.vehicle_of[customer]
    spared = 0
    if 1 < length < plan.size[vehicle] and uniform(rng) < SPLIT_RATE:
        spared = 1
        while length + spared < plan.size[vehicle] and uniform(rng) > SPLIT_DEPTH:
            spared += 1
    node = _before_string(problem, draft, rng, customer, length + spared)
    draft.gaps[draft.touched.size[0]] = node
    head = 1 + below(rng, length - 1) if spared else length
    remove_after(problem, plan, vehicle, node, draft.removed[count : count + head])
    if spared:
        for _ in range(spared):
            node = plan.after[node]
        remove_after(problem, plan, vehicle, node, draft.removed[count + head : count + length])


@inlined
def _before_string(problem: Problem, draft: Draft, rng: Rng, customer: int, span: int) -> int:
    """Lay `span` stops over the customer at random, shifted to stay clear of the depot."""
    plan = draft.plan
    behind, node = span - 1, plan.after[customer]
    for _ in range(below(rng, span)):
        if node >= problem.customers:
            break
        behind, node = behind - 1, plan.after[node]
    start: int = plan.before[customer]
    for _ in range(behind):
        if start >= problem.customers:
            break
        start = plan.before[start]
    return start
