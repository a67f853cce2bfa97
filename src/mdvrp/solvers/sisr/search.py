"""The outer loop: anneal a few plans from scratch, then cross them and anneal each child briefly."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from mdvrp.engine.budget import Budget
from mdvrp.engine.feasibility import capacity_shortage
from mdvrp.engine.rng import new_rng
from mdvrp.engine.search import Routes
from mdvrp.model.instance import Instance
from mdvrp.solvers.sisr.annealer import Annealer
from mdvrp.solvers.sisr.neighbourhood import spatial_order
from mdvrp.solvers.sisr.parameters import K, SisrParameters, settings_of
from mdvrp.solvers.sisr.population import Individual, Score, crossover, individual_of, select_parents, select_survivors
from mdvrp.solvers.sisr.regions import split_routes, split_vehicles
from mdvrp.solvers.sisr.start import dealt_to_twins, first_routes, set_up

BATCH = 2000
PROBE_ITERATIONS = 6000
# With too few founders, one long run does better.
FEWEST_FOUNDERS = 4
# Where a plan may be partial, this share of the budget may go into trying to serve everyone.
HOPEFUL_SHARE = 0.25
REGION_ITERATIONS_PER_CUSTOMER = 10


def default_iterations(instance: Instance) -> int:
    return min(max(10_000 * instance.customers, 100_000), 5_000_000)


def _least_founding(customers: int) -> float:
    """The iterations that a founder needs to be worth crossing."""
    return K["least"] * customers * max(1, customers / 250)


class StringSearch:
    def __init__(
        self,
        instance: Instance,
        parameters: SisrParameters,
        seed: int,
        budget: Budget,
        initial: Routes | None = None,
        threads: int = 1,
        allow_unserved: bool = False,
    ) -> None:
        self.order = np.arange(instance.customers)
        if instance.travel.matrix is None and instance.travel.durations is None:
            self.order = spatial_order(instance)
            instance = instance.renumbered(self.order)
        self.setup = set_up(instance, budget.halt, allow_unserved)
        self.parameters, self.budget, self.allow_unserved = parameters, budget, allow_unserved
        self.rng = new_rng(seed)
        streams = [self.rng, *(new_rng(seed + (thread << 64)) for thread in range(1, threads))]
        self.annealers = [Annealer(self.setup, settings_of(parameters), rng) for rng in streams]
        self.everyone = self.annealers[0].seeds
        self.worths = instance.worths() if allow_unserved else []
        self.iterations = 0
        self.population: list[Individual] = []
        self.working = self.annealers[:1]  # those whose best plan is a whole one

        renumber = self.order.argsort()
        known = initial and [(kind, renumber[places].tolist()) for kind, places in initial]
        self.annealers[0].restart(first_routes(self.setup, known) if K["sav"] else [], strictly=True, in_order=True)
        self.best = self._score(self.annealers[0]), self.annealers[0].best_routes()
        legs = self.annealers[0].plan.nodes.leg[: instance.customers]
        self.scale = self.setup.natural_prices[1] * (float(np.median(legs[legs > 0])) if legs.any() else 1.0)
        if K["local"]:
            local = np.median(legs[self.setup.nearby.customers[:, :20]], axis=1) / (
                self.scale / self.setup.natural_prices[1]
            )
            self.setup.nearby.warmth[:] = np.maximum(local, 0.3) ** K["local"]
        hot = parameters.start_temperature
        self.first_temperature = hot if initial is None else min(K["warm"], hot)

    def run(self, carry_on: Callable[[], bool]) -> None:
        self._carry_on, self.running = carry_on, carry_on()
        with ThreadPoolExecutor(len(self.annealers)) as self._pool:
            expected = self._measure_pace()
            if self.allow_unserved and self.best_distance() == math.inf:
                expected = self._try_to_serve_all(expected)
            affordable = K["found"] * expected / _least_founding(len(self.everyone))
            size = min(self.parameters.population, int(affordable))
            if size >= FEWEST_FOUNDERS:
                self._found_population(size, K["found"] * expected / size)
                while self.running:
                    self._breed(size)
                return
            hottest = self.first_temperature
            if K["hotat"]:
                hottest *= min(1, expected / len(self.everyone) / K["hotat"]) ** K["hotexp"]
            if len(self.annealers) > 1 and not self.annealers[0].settings.partial:
                self._anneal_regions(hottest)
            else:
                if K["hotat"]:
                    self.annealers[0].restart(self.best[1])
                self._anneal(self.working, hottest, math.inf)

    def best_distance(self) -> float:
        """Infinite until everyone is served."""
        excess, shortfall, cost = min([self.best[0], *map(self._score, self.working)])
        return math.inf if excess or shortfall else cost

    def best_routes(self) -> Routes:
        self._keep_best(self.working)
        routes = self.best[1]
        if self.allow_unserved and self.best[0].excess:  # stopped while it still tried to serve everyone
            spare = Annealer(self.setup, settings_of(self.parameters), new_rng(0))
            spare.allow_partial_plans()
            spare.restart(routes)
            routes = spare.best_routes()
        return dealt_to_twins(self.setup.instance, [(kind, self.order[stops].tolist()) for kind, stops in routes])

    def _score(self, annealer: Annealer) -> Score:
        excess, cost = annealer.best.score.tolist()
        return Score(excess, sum(self.worths[customer] for customer in annealer.unserved()), cost)

    def _keep_best(self, annealers: list[Annealer]) -> None:
        for annealer in annealers:
            if (score := self._score(annealer)) < self.best[0]:
                self.best = score, annealer.best_routes()

    def _measure_pace(self) -> float:
        """Anneal a little, and coldly, to learn how many iterations the rest of the budget holds."""
        used = self.budget.used(0)
        self._anneal(self.working, self.parameters.end_temperature, PROBE_ITERATIONS)
        self._keep_best(self.working)
        now = self.budget.used(self.iterations)
        cores = len(self.annealers) if self.budget.time_limit and self.budget.clock == "wall" else 1
        expected = cores * self.iterations * (1 - now) / max(now - used, 1e-12)
        return min(expected, self.budget.iterations_left(self.iterations))

    def _try_to_serve_all(self, expected: float) -> float:
        """Failing that, go on with hard limits. Returns the iterations that are left."""
        if not capacity_shortage(self.setup.instance):
            length = HOPEFUL_SHARE * expected / len(self.annealers)
            self._anneal(self.working, self.first_temperature, length)
            expected *= 1 - HOPEFUL_SHARE
        self._keep_best(self.working)
        if self.best[0].excess:
            for annealer in self.annealers:
                annealer.allow_partial_plans()
            self.annealers[0].restart(self.best[1])
            self._keep_best(self.working)
        return expected

    def _found_population(self, size: int, iterations_each: float) -> None:
        for first in range(0, size, len(self.annealers)):
            if not self.running:
                return
            self.working = self.annealers[: size - first]
            for annealer in self.working[first == 0 :]:
                annealer.restart([])
            hot = self.first_temperature if first == 0 else self.parameters.start_temperature
            self._anneal(self.working, hot, iterations_each)
            self._select_survivors(size, least_difference=-1)

    def _breed(self, size: int) -> None:
        self.working = self.annealers
        for annealer in self.working:
            host, donor = select_parents(self.population, self.rng)
            routes, changed = crossover(
                self.setup.nearby, self.setup.fleet.available, host, donor, int(K["grafts"]), self.rng
            )
            annealer.restart(routes)
            annealer.seeds = np.array(changed, np.uint32)
        changed_each = sum(len(annealer.seeds) for annealer in self.working) / len(self.working)
        self._anneal(self.working, K["warm"], K["per"] * changed_each)
        self._select_survivors(size, K["spread"] * len(self.everyone) * (1 - self.budget.used(self.iterations)))

    def _select_survivors(self, size: int, least_difference: float) -> None:
        self._keep_best(self.working)
        for annealer in self.working:
            score = self._score(annealer)
            if len(self.population) < size or score < self.population[-1].score:
                offspring = individual_of(self.setup.problem, annealer.best_routes(), score)
                self.population = select_survivors(self.population, offspring, size, least_difference)

    def _anneal_regions(self, hottest: float) -> None:
        routes, used_before, self.working = self.best[1], self.budget.used(self.iterations), []
        while self.running:
            parts = [
                [routes[n] for n in part]
                for part in split_routes(self.setup.instance, routes, len(self.annealers), self.rng)
            ]
            annealers = self.annealers[: len(parts)]
            for annealer, part, vehicles in zip(
                annealers, parts, split_vehicles(self.setup.fleet.available, parts, self.rng), strict=True
            ):
                annealer.take_region(part, vehicles)
            pause_after = REGION_ITERATIONS_PER_CUSTOMER * len(self.everyone) / len(parts)
            self._anneal(annealers, hottest, math.inf, used_before, pause_after, lambda: self._keep_regions(annealers))
            routes = [route for annealer in annealers for route in annealer.current_routes()]

    def _keep_regions(self, annealers: list[Annealer]) -> None:
        excess, cost = np.sum([annealer.best.score for annealer in annealers], axis=0).tolist()
        if (score := Score(excess, 0, cost)) < self.best[0]:
            self.best = score, [route for annealer in annealers for route in annealer.best_routes()]

    def _anneal(
        self,
        annealers: list[Annealer],
        hottest: float,
        length: float,
        used_before: float | None = None,
        pause_after: float = math.inf,
        before_end: Callable[[], None] | None = None,
    ) -> None:
        """Each cools down over `length` iterations, or over the rest of the budget if that ends sooner."""
        done, threads = 0, len(annealers)
        used_before = self.budget.used(self.iterations) if used_before is None else used_before
        batch, cooling = BATCH * min(threads, 4) ** 2, self.parameters.end_temperature / hottest
        step = int(min(BATCH, max(length / 16, 16)))
        while self.running and done < min(length, pause_after):
            # A call of compiled code has a price, so one call takes as many steps as fit a batch.
            steps = math.ceil(min(batch // step, (length - done) / step))
            total = int(min(steps * step * threads, self.budget.iterations_left(self.iterations)))
            counts = [(total + thread) // threads for thread in range(threads)]
            temperatures, shares = [], []
            for ahead in range(0, counts[-1], step):
                used = (self.budget.used(self.iterations + ahead * threads) - used_before) / max(1 - used_before, 1e-12)
                at = max((done + ahead) / length, used)
                temperatures.append(self.scale * hottest * cooling**at * (0.05 if at > 1 - K["quench"] else 1))
                shares.append(K["share"] + (1 - K["share"]) * min(max((at - 1 + K["final"]) / K["final"] * 2, 0), 1))
            schedule = np.array(temperatures), np.array(shares), step
            others = [
                self._pool.submit(each.anneal, *schedule, count)
                for each, count in zip(annealers[1:], counts[1:], strict=True)
            ]
            annealers[0].anneal(*schedule, counts[0])
            for future in others:
                future.result()
            self.iterations += total
            done += counts[-1]
            if before_end and (done >= pause_after or self.budget.used(self.iterations) >= 0.998):
                before_end()
            self.running = self._carry_on()


start = StringSearch
