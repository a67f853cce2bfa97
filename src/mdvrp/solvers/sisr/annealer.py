"""One plan being annealed, as Python sees it. Each thread of a search has its own."""

import math
from typing import NamedTuple

import numpy as np

from mdvrp.engine.problem import Indices, Problem
from mdvrp.engine.rng import Rng, shuffle
from mdvrp.engine.search import Routes
from mdvrp.model.instance import Instance
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.acceptance import new_best
from mdvrp.solvers.sisr.anneal import anneal, lay_routes
from mdvrp.solvers.sisr.fleet import Fleet
from mdvrp.solvers.sisr.neighbourhood import Neighbourhood
from mdvrp.solvers.sisr.parameters import Settings
from mdvrp.solvers.sisr.penalties import FORBIDDING_PRICE, HIGHEST_PRICE, new_penalties
from mdvrp.solvers.sisr.routes import ROUTES_OPENED, UNSERVED, clear, new_plan
from mdvrp.solvers.sisr.ruin import new_scratch
from mdvrp.solvers.sisr.rules import build_rules

_NO_TEMPERATURES = np.zeros(0)


class Setup(NamedTuple):
    """What the threads share, and never change."""

    instance: Instance
    problem: Problem
    fleet: Fleet
    nearby: Neighbourhood
    settings: Settings
    natural_prices: tuple[float, float]
    with_rules: bool


class Annealer:
    def __init__(self, setup: Setup, rng: Rng) -> None:
        self.problem, self.nearby, self.settings, self.rng = setup.problem, setup.nearby, setup.settings, rng
        self.fleet = setup.fleet._replace(available=setup.fleet.available.copy())
        self.plan = new_plan(self.problem, self.fleet)
        self.rules = build_rules(setup.instance, self.plan) if setup.with_rules else None
        self.exchanges = None if setup.with_rules else self.problem.symmetric
        self.best, self.scratch = new_best(self.plan), new_scratch(self.problem)
        self.penalties = new_penalties(setup.natural_prices)
        self.seeds = np.arange(self.problem.customers, dtype=np.uint32)

    def allow_partial_plans(self) -> None:
        self.settings = self.settings._replace(partial=True)
        self.penalties.price[:] = self.penalties.natural_price * FORBIDDING_PRICE

    def restart(self, routes: Routes, *, fills: bool = True, is_first: bool = False) -> None:
        """Start from the routes and, if it fills, insert the other customers.

        The first plan takes them in order, and at the highest prices, so that it is feasible if vehicles are to spare.
        """
        problem, best, penalties = self.problem, self.best, self.penalties
        clear(problem, self.plan)
        best.size[:] = best.current_score[:] = penalties.broken_routes[:] = 0
        best.score[:] = -math.inf
        stops = np.array([customer for _, each in routes for customer in each], np.uint32)
        kinds, sizes = np.array([(kind, len(each)) for kind, each in routes], np.int64).reshape(-1, 2).T.copy()
        lay_routes(
            problem,
            self.fleet,
            self.rules,
            self.plan,
            best,
            penalties,
            stops,
            sizes.cumsum(),
            kinds,
            self.settings.partial,
        )
        nodes = self.plan.nodes.view(np.ndarray)
        if fills:
            missing = np.flatnonzero(nodes["route"] == UNSERVED).astype(np.uint32)
            if not is_first:
                shuffle(self.rng, missing, len(missing))
            if self.rules is not None and self.settings.partial:
                missing = missing[np.argsort(-self.rules.worth[missing], kind="stable")]
            prices = penalties.price.copy()
            if is_first:
                np.maximum(prices, penalties.natural_price * HIGHEST_PRICE, out=penalties.price)
            self._run(missing, _NO_TEMPERATURES, 1, 0.0, len(missing))
            penalties.price[:] = prices
        best.after[:], best.kind[:] = nodes["after"], self.plan.routes.view(np.ndarray)["kind"]
        best.score[:], best.size[:], nodes["differs"] = best.current_score, 0, False

    def take_region(self, routes: Routes, vehicles: Ints) -> None:
        """Work on these alone. The other customers count as unserved, so no insertion looks at them."""
        self.fleet.available[:] = vehicles
        self.restart(routes, fills=False)
        self.seeds = np.flatnonzero(self.plan.nodes.route[: self.problem.customers] != UNSERVED).astype(np.uint32)

    def unserved(self) -> list[int]:
        """Of as much worth as those that the best plan leaves out, since no accepted plan serves less."""
        return np.flatnonzero(self.plan.nodes.route == UNSERVED).tolist() if self.settings.partial else []

    def anneal(self, temperatures: Floats, step: int, price_step: float, iterations: int) -> None:
        self._run(self.seeds, temperatures, step, price_step, iterations)

    def _run(self, seeds: Indices, temperatures: Floats, step: int, price_step: float, iterations: int) -> None:
        state = self.plan, self.best, self.penalties, self.scratch, self.settings, self.rng, self.exchanges
        anneal(
            self.problem, self.fleet, self.rules, self.nearby, *state, seeds, temperatures, step, price_step, iterations
        )

    def best_routes(self) -> Routes:
        return self._routes(self.best.after, self.best.kind)

    def current_routes(self) -> Routes:
        return self._routes(self.plan.nodes.after, self.plan.routes.kind)

    def _routes(self, following: Indices, kinds: Indices) -> Routes:
        customers, opened = self.problem.customers, self.plan.counters[ROUTES_OPENED]
        after, routes = following[: customers + opened].tolist(), []
        for node, kind in zip(after[customers:], kinds[:opened].tolist(), strict=True):
            stops = []
            while node < customers:
                stops.append(node)
                node = after[node]
            if stops:
                routes.append((kind, stops))
        return routes
