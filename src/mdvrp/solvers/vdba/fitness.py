"""The fitness triple of eq. 21: overload, overtime and distance."""

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Problem, overload, overtime
from mdvrp.solvers.vdba.encoding import Fleet
from mdvrp.solvers.vdba.parameters import Settings

Fitness = tuple[float, float, float]


@inlined
def route_fitness(problem: Problem, vehicle: int, load: float, service: float, length: float) -> Fitness:
    """Eq. 21 for one route: how far it breaks the limits u and l of eq. 2-10, and its term of eq. 1."""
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
def better(settings: Settings, new: Fitness, old: Fitness) -> bool:
    """Eq. 21: the triples are compared lexicographically. On a tie the incumbent stays."""
    if not settings.lexicographic:
        return less(new[2] + settings.penalty * (new[0] + new[1]), old[2] + settings.penalty * (old[0] + old[1]))
    if less(new[0], old[0]) or less(old[0], new[0]):
        return new[0] < old[0]
    if less(new[1], old[1]) or less(old[1], new[1]):
        return new[1] < old[1]
    return less(new[2], old[2])


@inlined
def accepts(settings: Settings, first: Fitness, second: Fitness, before: Fitness) -> bool:
    """Whether a move's two routes replace the old pair. The text's strict rule wants both within the length limit."""
    if settings.strict_length and (first[1] > 0 or second[1] > 0):
        return False
    return better(settings, add(first, second), before)
