"""One plan being annealed, as Python sees it. Each thread of a search has its own."""

import math
from typing import NamedTuple

import numpy as np

from mdvrp.engine.problem import Indices, Problem
from mdvrp.engine.rng import Rng, shuffle
from mdvrp.engine.search import Routes
from mdvrp.model.instance import Instance, Shortfall
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.fleet import Fleet
from mdvrp.solvers.sisr.kernel import work
from mdvrp.solvers.sisr.neighbourhood import Neighbourhood
from mdvrp.solvers.sisr.parameters import SOFT, Settings
from mdvrp.solvers.sisr.penalties import FIRST_PRICE, FORBIDDING_PRICE, HIGHEST_PRICE, new_penalties
from mdvrp.solvers.sisr.routes import ROUTES_OPENED, UNSERVED, clear, new_plan
from mdvrp.solvers.sisr.rules import build_rules
from mdvrp.solvers.sisr.state import COST, MISSING, State, new_best, new_scratch
from mdvrp.solvers.sisr.week import build_week

_NO_NODES = np.zeros(0, np.uint32)
_NO_CONSTRUCTION = _NO_NODES, np.zeros((0, 2), np.int64), False, 1.0
_NO_ANNEALING = _NO_NODES, np.zeros(0), 1, 0.0, 0.0, 0
# A plan from scratch takes an order that costs up to this many times its prize. Routes are easier to end than to start.
FIRST_HOPE = 30.0


class Setup(NamedTuple):
    """What the threads share, and never change."""

    instance: Instance
    problem: Problem
    fleet: Fleet
    nearby: Neighbourhood
    settings: Settings
    natural_prices: tuple[float, float]
    times: Floats | None  # for `Rules`, if they are needed
    travel: Floats | None  # for `Week`, if it is needed


class Annealer:
    def __init__(self, setup: Setup, rng: Rng) -> None:
        self.instance, problem = setup.instance, setup.problem
        fleet = setup.fleet._replace(available=setup.fleet.available.copy())
        plan = new_plan(problem, fleet, setup.times is not None, self.instance.fleet.uses("max_trips"))
        self.rules = None if setup.times is None else build_rules(self.instance, fleet, plan, setup.times)
        self.week = None if setup.travel is None else build_week(self.instance, plan, setup.travel)
        penalties, books = new_penalties(setup.natural_prices), (new_scratch(plan), new_best(plan))
        self.state = State(problem, fleet, setup.nearby, setup.settings, plan, penalties, rng, *books)
        self.seeds = np.arange(problem.customers, dtype=np.uint32)
        self.may_leave_out = False

    def set_mode(self, mode: int, weights: Floats | None = None) -> None:
        """Before a restart. With weights, it looks only for the customers that have one, and for those with a prize."""
        assert self.rules is not None
        self.state = self.state._replace(settings=self.state.settings._replace(mode=mode))
        penalties = self.state.penalties
        penalties.price[:] = penalties.natural_price * (FIRST_PRICE if mode == SOFT else FORBIDDING_PRICE)
        self.rules.weight[:], self.rules.absences[:] = self.instance.worths[1] if weights is None else weights, 0.0
        self.may_leave_out = mode != SOFT or weights is not None

    def restart(self, routes: Routes, *, fills: bool = True, is_first: bool = False, only_sound: bool = False) -> None:
        """Start from the routes and, if it fills, insert the other customers.

        The first plan takes them in order, and at the highest prices, so that it is feasible if vehicles are to spare.
        """
        state, rules = self.state, self.rules
        plan, best, penalties, customers = state.plan, state.best, state.penalties, state.problem.customers
        clear(state.problem, plan)
        best.size[:] = best.current_score[:] = penalties.broken_routes[:] = 0
        best.score[:] = -math.inf
        if self.week is not None:
            self.week.drawn[:] = 0
        nodes = plan.nodes.view(np.ndarray)
        stops = np.array([stop for _, each in routes for stop in each], np.uint32)
        reloads = np.flatnonzero(stops >= customers)
        pool = customers + len(plan.routes) + np.arange(len(reloads))
        nodes["place"][pool] = nodes["entry"][pool] = stops[reloads]
        stops[reloads] = pool
        sizes = np.array([(kind, len(each)) for kind, each in routes], np.int64).reshape(-1, 2)
        work(state, rules, self.week, (stops, sizes, only_sound, 1.0), _NO_ANNEALING)
        if fills:
            prices = penalties.price.copy()
            if is_first:
                np.maximum(prices, penalties.natural_price * HIGHEST_PRICE, out=penalties.price)
            filling = self._missing(is_first), sizes[:0], False, 1.0 if routes else FIRST_HOPE
            work(state, rules, self.week, filling, _NO_ANNEALING)
            penalties.price[:] = prices
        if rules is not None:
            best.current_score[COST] += rules.prize[rules.prize < math.inf].sum()
            if state.settings.mode != SOFT:
                best.current_score[MISSING] = rules.weight[nodes["route"][:customers] == UNSERVED].sum()
        best.after[:], best.tag[:] = nodes["after"], self._tags()
        best.score[:], best.size[:], nodes["differs"] = best.current_score, 0, False

    def _missing(self, in_order: bool) -> Indices:
        missing = np.flatnonzero(self.state.plan.nodes.route[: self.instance.customers] == UNSERVED).astype(np.uint32)
        if not in_order:
            shuffle(self.state.rng, missing, len(missing))
        if (rules := self.rules) is not None and (self.may_leave_out or rules.has_prizes):
            missing = missing[(rules.weight[missing] > 0) | (rules.prize[missing] < math.inf)]
            weights = rules.weight[missing]
            missing = missing[np.lexsort((-weights, -rules.level[missing] * self.may_leave_out, weights == 0))]
        return missing

    def take_region(self, routes: Routes, vehicles: Ints) -> None:
        """Work on these alone. The other customers count as unserved, so no insertion looks at them."""
        self.state.fleet.available[:] = vehicles
        self.restart(routes, fills=False)
        self.seeds = np.flatnonzero(self.state.plan.nodes.route[: self.instance.customers] != UNSERVED).astype(
            np.uint32
        )

    def shortfall(self) -> Shortfall:
        """Of the best plan."""
        if not self.may_leave_out:
            return ()
        return self.instance.shortfall(np.flatnonzero(self.state.best.tag[: self.instance.customers] == UNSERVED))

    def anneal(self, temperatures: Floats, step: int, price_step: float, sober: float, iterations: int) -> None:
        cooling = self.seeds, temperatures, step, price_step, sober, iterations
        work(self.state, self.rules, self.week, _NO_CONSTRUCTION, cooling)

    def best_routes(self) -> Routes:
        return self._routes(self.state.best.after, self.state.best.tag)

    def current_routes(self) -> Routes:
        return self._routes(self.state.plan.nodes.after, self._tags())

    def _tags(self) -> Indices:
        plan, customers = self.state.plan, self.instance.customers
        nodes, kinds = plan.nodes.view(np.ndarray), plan.routes.view(np.ndarray)["kind"]
        return np.concatenate([nodes["route"][:customers], kinds, nodes["place"][customers + len(kinds) :]])

    def _routes(self, following: Indices, tags: Indices) -> Routes:
        customers, after, routes = self.instance.customers, following.tolist(), []
        for terminal in range(customers, customers + self.state.plan.counters[ROUTES_OPENED]):
            node, stops = after[terminal], []
            while node != terminal:
                stops.append(node if node < customers else int(tags[node]))
                node = after[node]
            if stops:
                routes.append((int(tags[terminal]), stops))
        return routes
