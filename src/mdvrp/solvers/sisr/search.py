"""The outer loop: anneal a few plans from scratch, then cross them and anneal each child briefly."""

import math
from collections.abc import Callable

import numpy as np

from mdvrp.engine.budget import Budget
from mdvrp.engine.problem import Indices, build_problem, type_of
from mdvrp.engine.rng import new_rng, shuffle
from mdvrp.engine.search import Routes
from mdvrp.model.instance import Instance
from mdvrp.solvers.sisr.anneal import EXCESS, anneal, new_annealing, restart
from mdvrp.solvers.sisr.neighbourhood import find_neighbourhood, spatial_order
from mdvrp.solvers.sisr.parameters import SisrParameters, settings_of
from mdvrp.solvers.sisr.population import (
    Individual,
    Stops,
    assign,
    crossover,
    individual_of,
    select_parents,
    select_survivors,
)

# Beyond this many places, a matrix falls out of the processor's cache and computing distances is faster.
MATRIX_UP_TO = 1200
BATCH = 1000
PROBE_ITERATIONS = 3000

# The founders of a population share this part of the budget. With too few of them, one long run does better.
FOUNDING_SHARE, FEWEST_FOUNDERS = 0.3, 4
# A child, like a plan that the user brings, is annealed from a temperature that keeps its outline.
WARM_TEMPERATURE = 0.2
ITERATIONS_PER_CHANGED_CUSTOMER = 15
MOST_GRAFTS = 8
# At first, members must differ in this share of the customers. It falls to zero with the budget.
SPREAD = 0.15


def default_iterations(instance: Instance) -> int:
    return min(max(10_000 * instance.customers, 100_000), 5_000_000)


def _least_founding(customers: int) -> float:
    """The iterations that a founder needs to be worth crossing."""
    return 50 * customers * max(1, customers / 250)


class StringSearch:
    def __init__(
        self, instance: Instance, parameters: SisrParameters, seed: int, budget: Budget, initial: Routes | None = None
    ) -> None:
        self.order = np.arange(instance.customers)
        if instance.travel.matrix is None:
            self.order = spatial_order(instance)
            instance = instance.renumbered(self.order)
        self.problem = build_problem(instance, instance.customers + instance.depots <= MATRIX_UP_TO, budget.halt)
        self.nearby = find_neighbourhood(instance)
        self.parameters, self.settings = parameters, settings_of(parameters)
        self.rng, self.budget = new_rng(seed), budget
        self.everyone = np.arange(instance.customers, dtype=np.uint32)
        self.annealing = new_annealing(self.problem, float(self.nearby.round_trip[:, 0].mean()) or 1.0)
        self.iterations = 0
        self.population: list[Individual] = []

        routes: Stops = {}
        renumber = self.order.argsort()
        for vehicle_type, places in initial or []:
            assign(self.problem, routes, vehicle_type, renumber[places].tolist())
        self._restart(routes, shuffled=False)
        self.best = self._best_annealed()
        legs = self.annealing.best.leg[: instance.customers]
        self.scale = float(np.median(legs[legs > 0])) if legs.any() else 1.0
        hot = parameters.start_temperature
        self.first_temperature = hot if initial is None else min(WARM_TEMPERATURE, hot)

    def run(self, carry_on: Callable[[], bool]) -> None:
        self._carry_on, self.running = carry_on, carry_on()
        expected = self._measure_pace()
        size = min(self.parameters.population, int(FOUNDING_SHARE * expected / _least_founding(len(self.everyone))))
        if size < FEWEST_FOUNDERS:
            self._anneal(self.everyone, self.first_temperature, math.inf)
            return
        self._found_population(size, FOUNDING_SHARE * expected / size)
        while self.running:
            self._breed(size)

    def best_distance(self) -> float:
        excess, distance = min(self.best.score, tuple(self.annealing.best_score.tolist()))
        return math.inf if excess else distance

    def best_routes(self) -> Routes:
        best = min(self.best, self._best_annealed(), key=lambda individual: individual.score)
        return [(type_of(self.problem, vehicle), self.order[stops].tolist()) for vehicle, stops in best.stops.items()]

    def _measure_pace(self) -> float:
        """Start annealing, to learn how many iterations the budget holds."""
        used = self.budget.used(0)
        self._anneal(self.everyone, self.first_temperature, math.inf, pause_after=PROBE_ITERATIONS)
        return self.iterations * (1 - used) / max(self.budget.used(self.iterations) - used, 1e-12)

    def _found_population(self, size: int, iterations_each: float) -> None:
        for founder in range(size):
            if not self.running:
                return
            if founder:
                self._restart({}, shuffled=True)
            temperature = self.parameters.start_temperature if founder else self.first_temperature
            self._anneal(self.everyone, temperature, iterations_each)
            self._select_survivors(size, least_difference=-1)

    def _breed(self, size: int) -> None:
        host, donor = select_parents(self.population, self.rng)
        routes, changed = crossover(self.problem, self.nearby, host, donor, MOST_GRAFTS, self.rng)
        self._restart(routes, shuffled=True)
        self._anneal(np.array(changed, np.uint32), WARM_TEMPERATURE, ITERATIONS_PER_CHANGED_CUSTOMER * len(changed))
        self._select_survivors(size, SPREAD * len(self.everyone) * (1 - self.budget.used(self.iterations)))

    def _select_survivors(self, size: int, least_difference: float) -> None:
        offspring = self._best_annealed()
        self.best = min(self.best, offspring, key=lambda individual: individual.score)
        self.population = select_survivors(self.population, offspring, size, least_difference)

    def _anneal(self, seeds: Indices, hottest: float, length: float, pause_after: float = math.inf) -> None:
        """Cool down over `length` iterations, or over the rest of the budget if that ends sooner."""
        first, used_before = self.iterations, self.budget.used(self.iterations)
        step, cooling = int(min(BATCH, max(length / 16, 16))), self.parameters.end_temperature / hottest
        while self.running and (done := self.iterations - first) < min(length, pause_after):
            # A call of compiled code has a price, so one call takes as many steps as fit a batch.
            steps = math.ceil(min(BATCH // step, (length - done) / step))
            count = int(min(steps * step, self.budget.iterations_left(self.iterations)))
            temperatures = []
            for ahead in range(0, count, step):
                used = (self.budget.used(self.iterations + ahead) - used_before) / max(1 - used_before, 1e-12)
                temperatures.append(self.scale * (hottest * cooling ** max((done + ahead) / length, used)))
            anneal(
                self.problem,
                self.nearby,
                self.annealing,
                self.settings,
                self.rng,
                seeds,
                np.array(temperatures),
                step,
                count,
            )
            self.iterations += count
            self.running = self._carry_on()

    def _restart(self, routes: Stops, shuffled: bool) -> None:
        sizes = np.zeros(len(self.problem.home), np.int64)
        sizes[list(routes)] = [len(stops) for stops in routes.values()]
        served = np.array([customer for vehicle in sorted(routes) for customer in routes[vehicle]], np.uint32)
        missing = np.delete(self.everyone, served)
        if shuffled:
            shuffle(self.rng, missing, len(missing))
        stops = np.concatenate([served, missing])
        restart(self.problem, self.nearby, self.annealing, self.settings, self.rng, stops, sizes.cumsum())

    def _best_annealed(self) -> Individual:
        return individual_of(self.problem, self.annealing.best, float(self.annealing.best_score[EXCESS]))


start = StringSearch
