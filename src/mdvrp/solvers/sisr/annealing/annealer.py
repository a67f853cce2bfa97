"""One plan being annealed, as Python sees it. Each thread of a search has its own."""

import math

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.problem import Indices
from mdvrp.engine.rng import Rng, shuffle
from mdvrp.engine.search import Routes
from mdvrp.model.instance import Shortfall
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.annealing.construction import Construction
from mdvrp.solvers.sisr.annealing.iteration import Batch
from mdvrp.solvers.sisr.annealing.kernel import work
from mdvrp.solvers.sisr.annealing.setup import Setup
from mdvrp.solvers.sisr.data.penalties import FIRST_PRICE, FORBIDDING_PRICE, HIGHEST_PRICE, new_penalties
from mdvrp.solvers.sisr.data.plan import ROUTES_OPENED, UNSERVED, clear, new_plan
from mdvrp.solvers.sisr.data.records import unshared
from mdvrp.solvers.sisr.data.state import COST, EXCESS, MISSING, SOFT, SQUEEZING, State, new_best, new_scratch
from mdvrp.solvers.sisr.rules.segment_rules import build_segment_rules
from mdvrp.solvers.sisr.rules.walk_rules import build_walk_rules

_NO_NODES, _NO_ROUTES = np.zeros(0, np.uint32), np.zeros(0, np.int64)
_NO_CONSTRUCTION = Construction(_NO_ROUTES, _NO_ROUTES, _NO_NODES, False, _NO_NODES, 1.0)
_NO_BATCH = Batch(0, _NO_NODES, np.zeros(0), 1, 0.0, 1.0)
# A plan from scratch takes an order that costs up to this many times its prize. Routes are easier to end than to start.
FIRST_PRIZE_FACTOR = 30.0
# With more seeds than this, the plan does not fit the processor's cache. A run then sweeps over it, area by area.
MANY_SEEDS = 2500
# A sweep takes so many iterations for each seed. In a run with fewer sweeps than that, areas would cool unevenly.
SWEEP_ITERATIONS_PER_SEED, FEWEST_SWEEPS = 4, 8


class Annealer:
    """It holds the plan that was last accepted, and the best one since the last restart."""

    def __init__(self, setup: Setup, rng: Rng) -> None:
        instance = self.instance = setup.instance
        has_segment_rules, has_walk_rules = setup.kernel
        fleet = setup.fleet._replace(available=setup.fleet.available.copy())
        plan = new_plan(setup.problem, fleet, has_segment_rules, instance.fleet.uses("max_trips"))
        self.rules = build_segment_rules(instance, fleet, plan, setup.times) if has_segment_rules else None
        self.walk_rules = build_walk_rules(instance, plan, setup.own_matrices) if has_walk_rules else None
        self.state = State(
            problem=setup.problem,
            fleet=fleet,
            nearby=setup.nearby,
            settings=setup.settings,
            plan=plan,
            score=unshared(np.zeros(3)),
            best=new_best(plan),
            penalties=new_penalties(setup.cost_per_load, setup.cost_per_distance),
            rng=rng,
            scratch=new_scratch(plan),
        )
        self.seeds = np.arange(instance.customers, dtype=np.uint32)  # the customers around which it works
        self._next_seed = 0
        self.may_leave_out = False

    def set_mode(self, mode: int, weights: Floats | None = None) -> None:
        """Choose the mode for the next restart. With weights, it looks only for customers with a weight or a prize."""
        assert self.rules is not None
        self.state = self.state._replace(settings=self.state.settings._replace(mode=mode))
        penalties = self.state.penalties
        penalties.price[:] = penalties.natural_price * (FIRST_PRICE if mode == SOFT else FORBIDDING_PRICE)
        _, usual_weights = self.instance.worths
        self.rules.weight[:] = usual_weights if weights is None else weights
        self.rules.worth[:] = self.rules.prize
        self.may_leave_out = mode != SOFT or weights is not None

    def start_squeezing(self, routes: Routes, weights: Floats, worth: float) -> None:
        """Restart with hard limits. At first, leaving a customer out costs that worth for each unit of its weight."""
        assert self.rules is not None
        self.set_mode(SQUEEZING, weights)
        self.rules.worth[weights > 0] = worth * weights[weights > 0]
        self.restart(routes)

    def restart(self, routes: Routes, invited: Indices = _NO_NODES) -> None:
        """Start from the routes, and insert the other customers in a random order.

        The invited ones go in first, even where that costs far more than their prizes.
        """
        self._lay(routes, only_feasible=False)
        if len(invited):
            self._insert(invited, from_scratch=True)
        missing = self._unserved()
        shuffle(self.state.rng, missing, len(missing))
        self._insert(missing, from_scratch=not routes)
        self._take_as_best()

    def start_first_plan(self, routes: Routes, only_feasible: bool) -> None:
        """Start from the routes, or only from the feasible ones, and insert the other customers in order.

        They go in at the highest penalties, so that the plan is feasible if there are vehicles to spare.
        """
        self._lay(routes, only_feasible)
        penalties = self.state.penalties
        prices = penalties.price.copy()
        penalties.price[:] = np.maximum(prices, penalties.natural_price * HIGHEST_PRICE)
        self._insert(self._unserved(), from_scratch=not routes)
        penalties.price[:] = prices
        self._take_as_best()

    def take_region(self, routes: Routes, vehicles: Ints) -> None:
        """Work on these routes alone. The other customers count as unserved, so no insertion looks at them."""
        self.state.fleet.available[:] = vehicles
        self._lay(routes, only_feasible=False)
        self._take_as_best()
        self.seeds = np.flatnonzero(~self._is_unserved()).astype(np.uint32)

    def take_seeds(self, iterations: int, run_length: float) -> Indices:
        """Returns the seeds for the next batch of a run: all of them, or in a sweep those whose turn it is.

        Those lie in one area, if the customers are in spatial order.
        """
        sweep_length = SWEEP_ITERATIONS_PER_SEED * len(self.seeds)
        if len(self.seeds) <= MANY_SEEDS or run_length < FEWEST_SWEEPS * sweep_length:
            return self.seeds
        first, count = self._next_seed, 1 + iterations // SWEEP_ITERATIONS_PER_SEED
        self._next_seed = (first + count) % len(self.seeds)
        return self.seeds.take(np.arange(first, first + count), mode="wrap")

    def anneal(self, batch: Batch) -> int:
        """Returns how many of the batch's iterations were made before the run was halted."""
        return work(self.state, self.rules, self.walk_rules, _NO_CONSTRUCTION, batch)

    def serves_all(self) -> bool:
        """Whether the best plan keeps all limits, and serves every customer that is looked for."""
        return bool(self.state.best.score[EXCESS] + self.state.best.score[MISSING] == 0)

    def shortfall(self) -> Shortfall:
        """Returns what the best plan leaves out."""
        if not self.may_leave_out:
            return ()
        return self.instance.shortfall(np.flatnonzero(self.state.best.tags[: self.instance.customers] == UNSERVED))

    def best_routes(self) -> Routes:
        return self._routes(self.state.best.successors, self.state.best.tags)

    def current_routes(self) -> Routes:
        return self._routes(self.state.plan.nodes.successor, self._tags())

    def _lay(self, routes: Routes, only_feasible: bool) -> None:
        """Replace the plan by these routes."""
        state, customers = self.state, self.instance.customers
        clear(state.problem, state.plan)
        state.score[:] = 0.0
        state.penalties.broken_routes[:] = 0
        state.best.differing_count[:] = 0
        state.best.score[:] = -math.inf  # so that no half-built plan counts as the best
        if self.walk_rules is not None:
            self.walk_rules.stock.drawn[:] = 0.0
            self.walk_rules.stock.drawn_when_accepted[:] = 0.0
        stops = np.array([place for _, places in routes for place in places], np.uint32)
        # Each reload becomes a node of the pool.
        reloads = np.flatnonzero(stops >= customers)
        pool = customers + len(state.plan.routes) + np.arange(len(reloads))
        nodes = state.plan.nodes.view(np.ndarray)
        nodes["place"][pool] = nodes["arrival_place"][pool] = stops[reloads]
        stops[reloads] = pool
        construction = _NO_CONSTRUCTION._replace(
            vehicle_types=np.array([vehicle_type for vehicle_type, _ in routes], np.int64),
            sizes=np.array([len(places) for _, places in routes], np.int64),
            stops=stops,
            only_feasible=only_feasible,
        )
        work(state, self.rules, self.walk_rules, construction, _NO_BATCH)

    def _insert(self, customers: Indices, from_scratch: bool) -> None:
        """Insert those of the customers that are looked for. Where some may stay out, the most important go first."""
        rules = self.rules
        if rules is not None and (self.may_leave_out or rules.has_prizes):
            customers = customers[(rules.weight[customers] > 0) | (rules.prize[customers] < math.inf)]
            weights = rules.weight[customers]
            levels = rules.level[customers] if self.may_leave_out else np.zeros(len(customers))
            customers = customers[np.lexsort((-weights, -levels, weights == 0))]  # by the last key first
        prize_factor = FIRST_PRIZE_FACTOR if from_scratch else 1.0
        construction = _NO_CONSTRUCTION._replace(customers=customers, prize_factor=prize_factor)
        work(self.state, rules, self.walk_rules, construction, _NO_BATCH)

    def _take_as_best(self) -> None:
        """Complete the score of a plan that was just built, and make it the best so far."""
        state, best, rules = self.state, self.state.best, self.rules
        if rules is not None:
            # The prizes of the served orders have been taken off the cost. With all added, those of the others remain.
            state.score[COST] += rules.prize[rules.prize < math.inf].sum()
            if state.settings.mode != SOFT:
                state.score[MISSING] = rules.weight[self._is_unserved()].sum()
        nodes = state.plan.nodes.view(np.ndarray)
        best.successors[:] = nodes["successor"]
        best.tags[:] = self._tags()
        best.score[:] = state.score
        best.differing_count[:] = 0
        nodes["differs_from_best"] = False

    def _is_unserved(self) -> NDArray[np.bool_]:
        routes: Indices = self.state.plan.nodes.view(np.ndarray)["route"][: self.instance.customers]
        return np.equal(routes, UNSERVED)

    def _unserved(self) -> Indices:
        return np.flatnonzero(self._is_unserved()).astype(np.uint32)

    def _tags(self) -> Indices:
        """Returns the present plan's tags, as `Best` holds them."""
        plan, customers = self.state.plan, self.instance.customers
        nodes, vehicle_types = plan.nodes.view(np.ndarray), plan.routes.view(np.ndarray)["vehicle_type"]
        first_reload = customers + len(vehicle_types)
        return np.concatenate([nodes["route"][:customers], vehicle_types, nodes["place"][first_reload:]])

    def _routes(self, successors: Indices, tags: Indices) -> Routes:
        customers, following, routes = self.instance.customers, successors.tolist(), []
        for terminal in range(customers, customers + self.state.plan.counters[ROUTES_OPENED]):
            node, places = following[terminal], []
            while node != terminal:
                places.append(node if node < customers else int(tags[node]))
                node = following[node]
            if places:
                routes.append((int(tags[terminal]), places))
        return routes
