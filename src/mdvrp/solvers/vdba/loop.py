"""The paper's main loop."""

from mdvrp.solvers.jit import compiled, inlined
from mdvrp.solvers.problem import Problem
from mdvrp.solvers.rng import Rng, uniform
from mdvrp.solvers.vdba.encoding import Fleet, decode
from mdvrp.solvers.vdba.fitness import Fitness, better, fleet_fitness
from mdvrp.solvers.vdba.flight import apply_velocity, mutate, update_velocity
from mdvrp.solvers.vdba.local_search import Workspace, improve
from mdvrp.solvers.vdba.parameters import Rules
from mdvrp.solvers.vdba.swarm import BEST, Swarm, adopt_candidate, copy_position, fitness_of, quieten


@compiled
def evaluate(problem: Problem, swarm: Swarm, fleet: Fleet, rules: Rules) -> None:
    """Find the first positions' fitness, and the best of them."""
    for bat in range(len(swarm.loudness)):
        copy_position(swarm.position[bat], swarm.candidate)
        decode(problem, swarm.candidate, fleet)
        fitness = fleet_fitness(problem, fleet)
        adopt_candidate(swarm, bat, fitness)
        if bat == 0 or better(rules, fitness, fitness_of(swarm, BEST)):
            adopt_candidate(swarm, BEST, fitness)


@compiled
def iterate(problem: Problem, swarm: Swarm, work: Workspace, rules: Rules, rng: Rng, iteration: int) -> None:
    """Advance every bat by one iteration."""
    for bat in range(len(swarm.loudness)):
        propose(swarm, bat, rules, rng)
        fitness = improve(problem, swarm.candidate, work, rules, rng)
        judge(swarm, bat, fitness, rules, rng, iteration)
        if problem.halt[0]:
            break


@inlined
def propose(swarm: Swarm, bat: int, rules: Rules, rng: Rng) -> None:
    copy_position(swarm.position[bat], swarm.candidate)
    if rules.flight:
        update_velocity(swarm, bat, rules, rng)  # eq. 13-16
        apply_velocity(swarm, bat, rules)
    if uniform(rng) > swarm.pulse_rate[bat]:
        mutate(swarm.candidate, rng)


@inlined
def judge(swarm: Swarm, bat: int, fitness: Fitness, rules: Rules, rng: Rng, iteration: int) -> None:
    if better(rules, fitness, fitness_of(swarm, bat)) and uniform(rng) < swarm.loudness[bat]:
        adopt_candidate(swarm, bat, fitness)
        quieten(swarm, bat, rules, iteration)  # eq. 17-18
    if better(rules, fitness, fitness_of(swarm, BEST)):
        adopt_candidate(swarm, BEST, fitness)
