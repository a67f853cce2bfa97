"""The outer loop: anneal a few plans from scratch, then cross them and anneal each child briefly.

Where the budget is too small for that, there is one long annealing run, which threads share by regions.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.budget import Budget
from mdvrp.engine.feasibility import capacity_shortage
from mdvrp.engine.rng import new_rng
from mdvrp.engine.search import Routes
from mdvrp.model.attributes import PRIZES, STOCK
from mdvrp.model.instance import Instance
from mdvrp.solvers.sisr.annealer import Annealer
from mdvrp.solvers.sisr.cooling import Cooling
from mdvrp.solvers.sisr.parameters import PARTIAL, SOFT, SQUEEZING, SisrParameters
from mdvrp.solvers.sisr.population import Individual, Score, crossover, individual_of, select_parents, select_survivors
from mdvrp.solvers.sisr.regions import split_routes, split_vehicles
from mdvrp.solvers.sisr.start import dealt_to_twins, first_routes, in_spatial_order, set_up, temperature_unit
from mdvrp.solvers.sisr.state import COST, EXCESS, MISSING

PROBE_ITERATIONS = 4000
# The founders of a population share this part of the budget. With too few of them, one long run does better.
FOUNDING_SHARE, FEWEST_FOUNDERS = 0.3, 4
# A child, like a plan that the user brings, is annealed from a temperature that keeps its outline.
WARM_TEMPERATURE = 0.25
ITERATIONS_PER_CHANGED_CUSTOMER = 15
MOST_GRAFTS = 8
# At first, members must differ in this share of the customers. It falls to zero with the budget.
SPREAD = 0.15
# With fewer iterations than this for each customer, a run starts colder, or it could not mend what the heat breaks.
ITERATIONS_FOR_FULL_HEAT = 100
# Iterations for each customer, after which the regions are drawn anew.
ITERATIONS_PER_ROUND = 10
# Shares of the budget for finding a feasible plan: with prices on limits, and then by squeezing the missing orders in.
HOPEFUL_SHARE, SQUEEZING_SHARE = 0.08, 0.7
# Where a plan may be partial, each try squeezes for this share, and none begins after that one.
PARTIAL_SQUEEZING_SHARE, LAST_TRY = 0.15, 0.6


def default_iterations(instance: Instance) -> int:
    usual = min(max(6000 * instance.customers, 100_000), 3_000_000)
    return max(usual // 3, 100_000) if instance.has_day_rules() else usual  # those take longer


def _least_founding(customers: int) -> float:
    """The iterations that a founder needs to be worth crossing."""
    return 50 * customers * max(1, customers / 250)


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
        instance, self.order = in_spatial_order(instance)
        self.setup = set_up(instance, parameters, budget.halt, allow_unserved)
        self.rng, self.population_size, self.allow_unserved = new_rng(seed), parameters.population, allow_unserved
        streams = [self.rng, *(new_rng(seed + (thread << 64)) for thread in range(1, threads))]
        self.annealers = [Annealer(self.setup, rng) for rng in streams]
        self.customers = instance.customers
        self.population: list[Individual] = []

        first, renumber = self.annealers[0], np.append(self.order.argsort(), np.arange(self.customers, instance.places))
        known = None if initial is None else [(kind, renumber[places].tolist()) for kind, places in initial]
        first.restart(first_routes(self.setup, known), is_first=True, only_sound=known is None)
        self.in_progress = [[first]]  # each is one annealer with a whole plan, or several with its regions
        self.best = self._score([first]), first.best_routes()
        unit = temperature_unit(self.setup, first)
        self.hot, self.warm = (unit * each for each in (parameters.start_temperature, WARM_TEMPERATURE))
        self.first_temperature = self.hot if initial is None else min(self.warm, self.hot)
        self.cooling = Cooling(budget, unit * parameters.end_temperature)

    @property
    def iterations(self) -> int:
        return self.cooling.iterations

    def run(self, carry_on: Callable[[], bool]) -> None:
        cooling = self.cooling
        with ThreadPoolExecutor(len(self.annealers)) as pool:
            cooling.begin(carry_on, pool)
            self._measure_pace()
            if self.setup.times is not None and self.best_distance() == math.inf:
                self._find_a_plan()
            size = min(self.population_size, int(FOUNDING_SHARE * cooling.expected / _least_founding(self.customers)))
            if size >= FEWEST_FOUNDERS:
                self._found_population(size)
                while cooling.running:
                    self._breed(size)
                return
            heat = math.sqrt(min((cooling.expected + 1) / self.customers / ITERATIONS_FOR_FULL_HEAT, 1))
            binds_all = self.annealers[0].may_leave_out or self.setup.instance.features() & {PRIZES, STOCK}
            if len(self.annealers) > 1 and not binds_all:
                self._anneal_regions(heat * self.first_temperature)
            else:
                cooling.run(self.annealers[:1], heat * self.first_temperature)

    def best_distance(self) -> float:
        """Infinite until everyone is served."""
        excess, shortfall, cost = min([self.best[0], *map(self._score, self.in_progress)])
        return math.inf if excess or shortfall else cost

    def best_routes(self) -> Routes:
        self._keep_best()
        score, routes = self.best
        if self.allow_unserved and score.excess:  # it was stopped while it still tried to serve everyone
            spare = Annealer(self.setup, new_rng(0))
            spare.set_mode(PARTIAL)
            spare.restart(routes)
            routes = spare.best_routes()
        places = np.append(self.order, np.arange(self.customers, self.setup.instance.places))
        return dealt_to_twins(self.setup.instance, [(kind, places[stops].tolist()) for kind, stops in routes])

    def _score(self, parts: list[Annealer]) -> Score:
        score, shortfall = sum(part.state.best.score for part in parts).tolist(), parts[0].shortfall()  # type: ignore[union-attr]
        return Score(math.inf if shortfall and not self.allow_unserved else score[EXCESS], shortfall, score[COST])

    def _keep_best(self) -> None:
        for parts in self.in_progress:
            if (score := self._score(parts)) < self.best[0]:
                self.best = score, [route for part in parts for route in part.best_routes()]

    def _measure_pace(self) -> None:
        """Under a time limit, anneal a little, and coldly, to learn how many iterations it holds."""
        cooling, budget, by_clock = self.cooling, self.cooling.budget, math.inf
        if budget.time_limit:
            started = budget.seconds()
            cooling.run(self.annealers[:1], cooling.coldest, PROBE_ITERATIONS)
            cores, now = len(self.annealers) if budget.clock == "wall" else 1, budget.seconds()
            by_clock = cores * self.iterations * max(budget.time_limit - now, 0) / max(now - started, 1e-9)
            self._keep_best()
        cooling.expected = min(by_clock, budget.iterations_left(self.iterations))

    def _find_a_plan(self) -> None:
        """Failing that, serve the highest priorities that can be. Limits stay hard unless prices sufficed."""
        first, (levels, weights) = self.annealers[0], self.setup.instance.worths
        self._serve(weights > 0, first.best_routes())
        if first.state.settings.mode == SOFT and not self.best[0].excess:
            first.set_mode(SOFT)
            first.restart(self.best[1])
            return
        mode, tried = PARTIAL if self.allow_unserved or not self.best[0].excess else SOFT, 0
        while True:
            for annealer in self.annealers:
                annealer.set_mode(mode)
            first.restart(self.best[1])
            self._keep_best()
            level = self.best[0].shortfall[0][0] if self.best[0].shortfall else tried
            if level in (0, tried) or self.cooling.used > LAST_TRY:
                return
            self._serve((weights > 0) & (levels >= (tried := level)), self.best[1])

    def _serve(self, wanted: NDArray[np.bool_], routes: Routes) -> None:
        """Look for a feasible plan for these customers alone, and stop as soon as there is one."""
        first, cooling, instance = self.annealers[0], self.cooling, self.setup.instance
        score, (levels, weights) = first.state.best.score, instance.worths
        if capacity_shortage(instance.renumbered(np.flatnonzero(wanted))):
            return
        is_kept = np.append(wanted | (weights == 0), np.ones(instance.depots, bool))
        routes = [(kind, [stop for stop in stops if is_kept[stop]]) for kind, stops in routes]
        # What the best plan serves of the higher priorities must not be traded away.
        is_higher = (levels > levels[wanted].min(initial=levels.max())) & self.allow_unserved
        weights = np.where(is_higher, weights.sum(), weights) * wanted
        squeezing = PARTIAL_SQUEEZING_SHARE if self.allow_unserved else SQUEEZING_SHARE
        for mode, share, heat in ((SOFT, HOPEFUL_SHARE, self.first_temperature), (SQUEEZING, squeezing, self.warm)):
            first.set_mode(mode, weights)
            first.restart(routes)
            before, length = self.iterations, share * cooling.expected / len(self.annealers)
            cooling.run([first], heat, length, until=lambda: not score[EXCESS] + score[MISSING])
            cooling.expected = max(cooling.expected - (self.iterations - before) * len(self.annealers), 0)
            self._keep_best()
            if not score[EXCESS] + score[MISSING]:
                return
            routes = first.best_routes()

    def _found_population(self, size: int) -> None:
        for first in range(0, size, len(self.annealers)):
            if not self.cooling.running:
                return
            founders = self.annealers[: size - first]
            for annealer in founders[first == 0 :]:
                annealer.restart(self.best[1] if annealer.may_leave_out else [])
            length = FOUNDING_SHARE * self.cooling.expected / size
            self._anneal_members(founders, self.hot if first else self.first_temperature, length)
            self._select_survivors(size, least_difference=-1)

    def _breed(self, size: int) -> None:
        for annealer in self.annealers:
            host, donor = select_parents(self.population, self.rng)
            routes, changed = crossover(
                self.setup.nearby, self.setup.fleet.available, host, donor, MOST_GRAFTS, self.rng
            )
            annealer.restart(routes)
            annealer.seeds = np.array(changed, np.uint32)
        changed_each = sum(len(annealer.seeds) for annealer in self.annealers) / len(self.annealers)
        self._anneal_members(self.annealers, self.warm, ITERATIONS_PER_CHANGED_CUSTOMER * changed_each)
        self._select_survivors(size, SPREAD * self.customers * (1 - self.cooling.used))

    def _anneal_members(self, annealers: list[Annealer], hottest: float, length: float) -> None:
        self.in_progress = [[annealer] for annealer in annealers]
        self.cooling.run(annealers, hottest, length)
        self._keep_best()

    def _select_survivors(self, size: int, least_difference: float) -> None:
        for (annealer,) in self.in_progress:
            score = self._score([annealer])
            if len(self.population) < size or score < self.population[-1].score:
                offspring = individual_of(self.setup.problem, annealer.best_routes(), score)
                self.population = select_survivors(self.population, offspring, size, least_difference)

    def _anneal_regions(self, hottest: float) -> None:
        routes, since = self.best[1], self.cooling.used
        while self.cooling.running:
            regions = split_routes(self.setup.instance, routes, len(self.annealers), self.rng)
            parts, fleets = (
                self.annealers[: len(regions)],
                split_vehicles(self.setup.fleet.available, regions, self.rng),
            )
            for part, region, vehicles in zip(parts, regions, fleets, strict=True):
                part.take_region(region, vehicles)
            self.in_progress = [parts]
            self.cooling.run(
                parts, hottest, since=since, pause_after=ITERATIONS_PER_ROUND * self.customers / len(parts)
            )
            self._keep_best()
            routes = [route for part in parts for route in part.current_routes()]


start = StringSearch
