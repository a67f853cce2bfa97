"""The fitness triple of eq. 21: overload, overtime and distance."""

from mdvrp.solvers.jit import inlined
from mdvrp.solvers.problem import Problem, overload, overtime
from mdvrp.solvers.vdba.encoding import Fleet
from mdvrp.solvers.vdba.parameters import Rules

Fitness = tuple[float, float, float]


@inlined
def route_fitness(problem: Problem, vehicle: int, load: float, service: float, length: float) -> Fitness:
    return overload(problem, vehicle, load), overtime(problem, vehicle, length, service), length


@inlined
def current_fitness(problem: Problem, fleet: Fleet, vehicle: int) -> Fitness:
    return route_fitness(problem, vehicle, fleet.load[vehicle], fleet.service[vehicle], fleet.length[vehicle])


@inlined
def add(first: Fitness, second: Fitness) -> Fitness:
    return first[0] + second[0], first[1] + second[1], first[2] + second[2]


@inlined
def fleet_fitness(problem: Problem, fleet: Fleet) -> Fitness:
    total = (0.0, 0.0, 0.0)
    for vehicle in range(len(fleet.size)):
        total = add(total, current_fitness(problem, fleet, vehicle))
    return total


@inlined
def less(first: float, second: float) -> bool:
    """Less by more than rounding can explain, for values that are not negative."""
    return first < second * (1 - 1e-12)


@inlined
def better(rules: Rules, new: Fitness, old: Fitness) -> bool:
    """On a tie the incumbent stays."""
    if not rules.lexicographic:
        return less(new[2] + rules.penalty * (new[0] + new[1]), old[2] + rules.penalty * (old[0] + old[1]))
    if less(new[0], old[0]) or less(old[0], new[0]):
        return new[0] < old[0]
    if less(new[1], old[1]) or less(old[1], new[1]):
        return new[1] < old[1]
    return less(new[2], old[2])
