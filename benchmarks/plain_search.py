"""VDBA's local search written plainly, and compiled: the baseline for the tuned one.

Each trial is drawn, filtered, copied, run through 2-opt and compared, one at a time, with no memory.
"""

import numpy as np

from mdvrp.solvers.jit import compiled, inlined
from mdvrp.solvers.problem import Indices, Problem, overload
from mdvrp.solvers.rng import Rng, random_bits
from mdvrp.solvers.vdba.encoding import Fleet, decode, encode, measure, route_length
from mdvrp.solvers.vdba.fitness import Fitness, add, better, current_fitness, fleet_fitness
from mdvrp.solvers.vdba.local_search import Workspace
from mdvrp.solvers.vdba.loop import judge, propose
from mdvrp.solvers.vdba.moves import Edit, draw_move, fitness_after, write_edited
from mdvrp.solvers.vdba.parameters import Rules
from mdvrp.solvers.vdba.search import BatSearch
from mdvrp.solvers.vdba.swarm import Swarm
from mdvrp.solvers.vdba.two_opt import reverse


@inlined
def two_opt(problem: Problem, least_saving: float, stops: Indices, size: int) -> float:
    matrix = problem.matrix
    while True:
        best, best_i, best_j = least_saving, 0, 0
        for j in range(2, size + 1):
            turned = 0.0
            for i in range(j - 2, -1, -1):
                if not problem.symmetric:
                    turned += matrix[stops[i + 1], stops[i + 2]] - matrix[stops[i + 2], stops[i + 1]]
                dropped = matrix[stops[i], stops[i + 1]] + matrix[stops[j], stops[j + 1]]
                added = matrix[stops[i], stops[j]] + matrix[stops[i + 1], stops[j + 1]]
                saving = dropped - added + turned
                if saving > best or (saving == best and j == best_j):
                    best, best_i, best_j = saving, i, j
        if best_j == 0:
            return route_length(matrix, stops, size)
        reverse(stops, best_i + 1, best_j)


@inlined
def fits(problem: Problem, fleet: Fleet, first: Edit, second: Edit) -> bool:
    """The two routes' overload must not grow."""
    giver, taker, load = first[0], second[0], problem.demand[first[1]] - problem.demand[first[2]]
    if load < 0:
        giver, taker, load = taker, giver, -load
    room = max(problem.capacity[taker] - fleet.load[taker], 0.0)
    return load <= room + overload(problem, giver, fleet.load[giver])


@inlined
def try_edit(problem: Problem, work: Workspace, edit: Edit, edited: Indices) -> tuple[int, Fitness]:
    size = write_edited(problem, work.fleet, edit, edited)[0]
    return size, fitness_after(problem, work.fleet, edit, two_opt(problem, work.scan.least_saving, edited, size))


@inlined
def store(problem: Problem, fleet: Fleet, vehicle: int, edited: Indices, size: int) -> None:
    fleet.size[vehicle] = size
    for stop in range(size + 2):
        fleet.stops[vehicle, stop] = edited[stop]
    measure(problem, fleet, vehicle)


@inlined
def phase(problem: Problem, work: Workspace, copies: Indices, rules: Rules, rng: Rng, exchange: bool) -> None:
    fleet, filters = work.fleet, work.filters
    trials = 0
    while trials < rules.max_trials:
        trials += 1
        first, second = draw_move(problem, fleet, rules, exchange, random_bits(rng))
        source, target = first[0], second[0]
        if exchange:
            allowed = filters.priority[source, first[2]] and filters.priority[target, second[2]]
        else:
            allowed = filters.neighbour[target, second[2]]
        if source == target or not allowed or not fits(problem, fleet, first, second):
            continue
        source_size, source_fitness = try_edit(problem, work, first, copies[0])
        target_size, target_fitness = try_edit(problem, work, second, copies[1])
        before = add(current_fitness(problem, fleet, source), current_fitness(problem, fleet, target))
        if better(rules, add(source_fitness, target_fitness), before):
            store(problem, fleet, source, copies[0], source_size)
            store(problem, fleet, target, copies[1], target_size)
            if not rules.count_all_trials:
                trials = 0


@compiled
def iterate(
    problem: Problem, swarm: Swarm, work: Workspace, copies: Indices, rules: Rules, rng: Rng, iteration: int
) -> None:
    fleet = work.fleet
    for bat in range(len(swarm.loudness)):
        propose(swarm, bat, rules, rng)
        decode(problem, swarm.candidate, fleet)
        for vehicle in range(len(fleet.size)):
            two_opt(problem, work.scan.least_saving, fleet.stops[vehicle], fleet.size[vehicle])
            measure(problem, fleet, vehicle)
        phase(problem, work, copies, rules, rng, False)
        phase(problem, work, copies, rules, rng, True)
        encode(fleet, swarm.candidate)
        judge(swarm, bat, fleet_fitness(problem, fleet), rules, rng, iteration)


class PlainBatSearch(BatSearch):
    def advance(self) -> None:
        self.iterations += 1
        copies = np.zeros((2, self.problem.customers + 3), np.uint32)
        iterate(self.problem, self.swarm, self.work, copies, self.rules, self.rng, self.iterations)
