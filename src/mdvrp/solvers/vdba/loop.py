"""The paper's main loop."""

from mdvrp.engine.jit import compiled, inlined
from mdvrp.engine.problem import Problem
from mdvrp.engine.rng import Rng, uniform
from mdvrp.solvers.vdba.encoding import Fleet, decode
from mdvrp.solvers.vdba.fitness import Fitness, better, fleet_fitness
from mdvrp.solvers.vdba.flight import apply_velocity, mutate, update_velocity
from mdvrp.solvers.vdba.local_search import Workspace, improve
from mdvrp.solvers.vdba.parameters import Settings
from mdvrp.solvers.vdba.swarm import BEST, Swarm, adopt_candidate, copy_position, fitness_of, quieten
from mdvrp.solvers.vdba.tuned import local_search as tuned


@compiled
def evaluate(problem: Problem, swarm: Swarm, fleet: Fleet, settings: Settings) -> None:
    """Find the first positions' fitness, and the best of them."""
    for bat in range(len(swarm.loudness)):
        copy_position(swarm.position[bat], swarm.candidate)
        decode(problem, swarm.candidate, fleet)
        fitness = fleet_fitness(problem, fleet)
        adopt_candidate(swarm, bat, fitness)
        if bat == 0 or better(settings, fitness, fitness_of(swarm, BEST)):
            adopt_candidate(swarm, BEST, fitness)


@compiled
def iterate(problem: Problem, swarm: Swarm, work: Workspace, settings: Settings, rng: Rng, iteration: int) -> None:
    """Advance every bat by one iteration."""
    for bat in range(len(swarm.loudness)):
        propose(swarm, bat, settings, rng)
        fitness = improve(problem, swarm.candidate, work, settings, rng)
        judge(swarm, bat, fitness, settings, rng, iteration)
        if problem.halt[0]:
            break


@compiled
def iterate_tuned(
    problem: Problem, swarm: Swarm, work: tuned.Workspace, settings: Settings, rng: Rng, iteration: int
) -> None:
    """The same with the tuned local search. It is a kernel of its own, so that a run compiles only one of them."""
    for bat in range(len(swarm.loudness)):
        propose(swarm, bat, settings, rng)
        judge(swarm, bat, tuned.improve(problem, swarm.candidate, work, settings, rng), settings, rng, iteration)
        if problem.halt[0]:
            break


@inlined
def propose(swarm: Swarm, bat: int, settings: Settings, rng: Rng) -> None:
    copy_position(swarm.position[bat], swarm.candidate)
    if settings.flight:
        update_velocity(swarm, bat, settings, rng)  # eq. 13-16
        apply_velocity(swarm, bat, settings)
    if uniform(rng) > swarm.pulse_rate[bat]:
        mutate(swarm.candidate, rng)


@inlined
def judge(swarm: Swarm, bat: int, fitness: Fitness, settings: Settings, rng: Rng, iteration: int) -> None:
    if better(settings, fitness, fitness_of(swarm, bat)) and uniform(rng) < swarm.loudness[bat]:
        adopt_candidate(swarm, bat, fitness)
        quieten(swarm, bat, settings, iteration)  # eq. 17-18
    if better(settings, fitness, fitness_of(swarm, BEST)):
        adopt_candidate(swarm, BEST, fitness)
