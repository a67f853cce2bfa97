"""The outer loop: anneal a few plans from scratch, then cross them and anneal each child briefly."""

import math
from collections.abc import Generator, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from mdvrp.instance import Instance
from mdvrp.solvers.geometry import Ints
from mdvrp.solvers.problem import Indices, build_problem
from mdvrp.solvers.rng import new_rng, shuffle
from mdvrp.solvers.search import Budget, Routes
from mdvrp.solvers.sisr.anneal import EXCESS, anneal, new_chain, restart
from mdvrp.solvers.sisr.nearby import find_nearby, spatial_order
from mdvrp.solvers.sisr.parameters import SisrParameters, rules_of
from mdvrp.solvers.sisr.population import Member, Stops, admit, assign, cross, member_of, parents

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


def start(
    instance: Instance, parameters: SisrParameters, seed: int, budget: Budget, initial: Routes | None
) -> "StringSearch":
    return StringSearch(instance, parameters, seed, budget, initial)


def _least_founding(customers: int) -> float:
    """The iterations that a founder needs to be worth crossing."""
    return 50 * customers * max(1, customers / 250)


def _renumbered(instance: Instance, order: Ints) -> Instance:
    if instance.matrix is not None or instance.coordinates is None:
        return instance
    places = np.concatenate([order, instance.customers + np.arange(instance.depots)])
    return replace(
        instance,
        demands=instance.demands[order],
        service_times=instance.service_times[order],
        coordinates=instance.coordinates[places],
    )


class StringSearch:
    def __init__(
        self, instance: Instance, parameters: SisrParameters, seed: int, budget: Budget, initial: Routes | None
    ) -> None:
        self.order = spatial_order(instance) if instance.matrix is None else np.arange(instance.customers)
        instance = _renumbered(instance, self.order)
        self.problem = build_problem(instance, instance.customers + instance.depots <= MATRIX_UP_TO, budget.halt)
        self.nearby = find_nearby(instance)
        self.parameters, self.rules, self.rng, self.budget = parameters, rules_of(parameters), new_rng(seed), budget
        self.everyone = np.arange(instance.customers, dtype=np.uint32)
        self.chain = new_chain(self.problem, float(self.nearby.round_trip[:, 0].mean()) or 1.0)
        self.iterations = 0
        self.members: list[Member] = []

        routes: Stops = {}
        renumber = self.order.argsort()
        for depot, places in initial or []:
            assign(self.problem, routes, depot, renumber[places].tolist())
        self._restart(routes, shuffled=False)
        self.best = self._harvest()
        legs = self.chain.best.leg[: instance.customers]
        self.scale = float(np.median(legs[legs > 0])) if legs.any() else 1.0
        self.batches = self._evolve(warm=initial is not None)

    def advance(self) -> None:
        next(self.batches)

    def best_distance(self) -> float:
        excess, distance = min(self.best.score, tuple(self.chain.best_score.tolist()))
        return math.inf if excess else distance

    def best_routes(self) -> Routes:
        self.best = min(self.best, self._harvest(), key=lambda member: member.score)
        depots = self.problem.home - self.problem.customers
        return [(int(depots[vehicle]), self.order[stops].tolist()) for vehicle, stops in self.best.stops.items()]

    def _evolve(self, warm: bool) -> Iterator[None]:
        hot = self.parameters.start_temperature
        first = min(WARM_TEMPERATURE, hot) if warm else hot
        expected = yield from self._probe(first)
        size = min(self.parameters.population, int(FOUNDING_SHARE * expected / _least_founding(len(self.everyone))))
        if size < FEWEST_FOUNDERS:
            yield from self._episode(self.everyone, first, math.inf)
        for founder in range(size):
            if founder:
                self._restart({}, shuffled=True)
            yield from self._episode(self.everyone, hot if founder else first, FOUNDING_SHARE * expected / size)
            self._keep(size, least_difference=-1)
        while True:
            host, donor = parents(self.members, self.rng)
            routes, changed = cross(self.problem, self.nearby, host, donor, MOST_GRAFTS, self.rng)
            self._restart(routes, shuffled=True)
            length = ITERATIONS_PER_CHANGED_CUSTOMER * len(changed)
            yield from self._episode(np.array(changed, np.uint32), WARM_TEMPERATURE, length)
            self._keep(size, SPREAD * len(self.everyone) * (1 - self.budget.used(self.iterations)))

    def _probe(self, temperature: float) -> Generator[None, None, float]:
        """Start annealing, to learn how many iterations the budget holds."""
        used = self.budget.used(0)
        yield from islice(self._episode(self.everyone, temperature, math.inf), PROBE_ITERATIONS // BATCH)
        return self.iterations * (1 - used) / max(self.budget.used(self.iterations) - used, 1e-12)

    def _keep(self, size: int, least_difference: float) -> None:
        member = self._harvest()
        self.best = min(self.best, member, key=lambda member: member.score)
        self.members = admit(self.members, member, size, least_difference)

    def _episode(self, seeds: Indices, hottest: float, length: float) -> Iterator[None]:
        """Cool down over `length` iterations, or over the rest of the budget if that ends sooner."""
        first, used_before = self.iterations, self.budget.used(self.iterations)
        batch = int(min(BATCH, max(length / 16, 16)))
        while (done := self.iterations - first) < length:
            used = (self.budget.used(self.iterations) - used_before) / max(1 - used_before, 1e-12)
            temperature = hottest * (self.parameters.end_temperature / hottest) ** max(done / length, used)
            count = min(batch, (self.budget.iterations or 1 << 62) - self.iterations)
            anneal(self.problem, self.nearby, self.chain, self.rules, self.rng, seeds, self.scale * temperature, count)
            self.iterations += count
            yield

    def _restart(self, routes: Stops, shuffled: bool) -> None:
        sizes = np.zeros(len(self.problem.home), np.int64)
        sizes[list(routes)] = [len(stops) for stops in routes.values()]
        served = np.array([customer for vehicle in sorted(routes) for customer in routes[vehicle]], np.uint32)
        missing = np.delete(self.everyone, served)
        if shuffled:
            shuffle(self.rng, missing, len(missing))
        restart(
            self.problem,
            self.nearby,
            self.chain,
            self.rules,
            self.rng,
            np.concatenate([served, missing]),
            sizes.cumsum(),
        )

    def _harvest(self) -> Member:
        return member_of(self.problem, self.chain.best, float(self.chain.best_score[EXCESS]))
