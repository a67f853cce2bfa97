"""VDBA as the driver sees it."""

import math

from mdvrp.errors import InputError
from mdvrp.instance import Instance
from mdvrp.solvers.problem import build_problem
from mdvrp.solvers.rng import new_rng
from mdvrp.solvers.search import Budget, Routes
from mdvrp.solvers.vdba.encoding import decode
from mdvrp.solvers.vdba.local_search import new_workspace
from mdvrp.solvers.vdba.loop import evaluate, iterate
from mdvrp.solvers.vdba.parameters import VdbaParameters, rules_of
from mdvrp.solvers.vdba.swarm import BEST, fitness_of, new_swarm

MAX_CUSTOMERS = 5000


def default_iterations(instance: Instance) -> int:
    return 1000


def start(instance: Instance, parameters: VdbaParameters, seed: int, budget: Budget, initial: None) -> "BatSearch":
    if instance.customers > MAX_CUSTOMERS:
        raise InputError(f"vdba takes up to {MAX_CUSTOMERS:,} customers, not {instance.customers:,}. Use sisr.")
    return BatSearch(instance, parameters, seed, budget)


class BatSearch:
    def __init__(self, instance: Instance, parameters: VdbaParameters, seed: int, budget: Budget) -> None:
        self.problem = build_problem(instance, with_matrix=True, halt=budget.halt)
        self.rules = rules_of(parameters)
        self.rng = new_rng(seed)
        self.swarm = new_swarm(self.problem, parameters, self.rng)
        self.work = new_workspace(self.problem, parameters)
        self.iterations = 0
        evaluate(self.problem, self.swarm, self.work.fleet, self.rules)

    def advance(self) -> None:
        self.iterations += 1
        iterate(self.problem, self.swarm, self.work, self.rules, self.rng, self.iterations)

    def best_distance(self) -> float:
        overload, overtime, distance = fitness_of(self.swarm, BEST)
        return math.inf if overload or overtime else float(distance)

    def best_routes(self) -> Routes:
        fleet = self.work.fleet
        decode(self.problem, self.swarm.position[BEST], fleet)
        return [
            (int(stops[0]) - self.problem.customers, stops[1 : size + 1].tolist())
            for stops, size in zip(fleet.stops, fleet.size, strict=True)
            if size
        ]
