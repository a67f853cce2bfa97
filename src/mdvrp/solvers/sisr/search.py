"""The outer loop: build a first plan, make it feasible, improve it as a whole, and then part by part."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from mdvrp.engine.budget import Budget
from mdvrp.engine.rng import new_rng
from mdvrp.engine.search import Routes
from mdvrp.model.instance import Instance
from mdvrp.model.travel import Ints
from mdvrp.solvers.sisr.annealing.annealer import Annealer
from mdvrp.solvers.sisr.annealing.setup import kernel_for, set_up
from mdvrp.solvers.sisr.data.neighbourhood import spatial_order
from mdvrp.solvers.sisr.data.state import PARTIAL
from mdvrp.solvers.sisr.features import needs_segment_rules
from mdvrp.solvers.sisr.parameters import SisrParameters
from mdvrp.solvers.sisr.strategy.context import Context
from mdvrp.solvers.sisr.strategy.improvement import improve
from mdvrp.solvers.sisr.strategy.numbering import Numbering, dealt_to_twins
from mdvrp.solvers.sisr.strategy.parts import share_for_parts, solve_parts
from mdvrp.solvers.sisr.strategy.tight_days import find_feasible_plan
from mdvrp.solvers.sisr.strategy.whole_routes import share_for_trials, try_whole_routes

# Under a time limit, so many iterations are timed first.
PROBE_ITERATIONS = 4000
# A matrix of more customers than this is not worth a copy in another order.
REORDER_UP_TO = 3000


def default_iterations(instance: Instance) -> int:
    iterations = min(6000 * instance.customers, 3_000_000)
    if needs_segment_rules(instance):  # those iterations take longer
        iterations //= 3
    return max(iterations, 100_000)


class StringSearch:
    """One run of sisr. It works on a copy of the instance in which near customers have near numbers."""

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
        in_order, order = in_spatial_order(instance)
        self._numbering = Numbering(instance, order)
        if initial is not None:
            initial = self._numbering.to_copy(initial)
        setup = set_up(in_order, parameters, budget.halt, kernel_for(instance, allow_unserved))
        self.context = Context(setup, parameters, seed, budget, initial, threads, allow_unserved)

    @property
    def iterations(self) -> int:
        return self.context.cooling.iterations

    def run(self, carry_on: Callable[[], bool]) -> None:
        context = self.context
        with ThreadPoolExecutor(len(context.annealers)) as pool:
            context.cooling.begin(carry_on, pool)
            context.cooling.expected = self._iterations_in_budget()
            if context.setup.kernel.has_segment_rules and self.best_distance() == math.inf:
                find_feasible_plan(context)
            with context.cooling.using(1 - share_for_parts(context)):
                with context.cooling.using(1 - share_for_trials(context)):
                    improve(context)
                try_whole_routes(context)
            solve_parts(context)

    def best_distance(self) -> float:
        """Returns the best plan's cost, which is infinite until a feasible plan serves everyone."""
        context = self.context
        score = min(context.best_score, *(context.score_of(parts) for parts in context.in_progress))
        return math.inf if score.excess > 0 or score.shortfall else score.cost

    def best_routes(self) -> Routes:
        context = self.context
        context.keep_best()
        routes = context.best_routes
        if context.allow_unserved and context.best_score.excess > 0:  # it was stopped while it tried to serve everyone
            spare = Annealer(context.setup, new_rng(0))
            spare.set_mode(PARTIAL)
            spare.restart(routes)
            routes = spare.best_routes()
        return dealt_to_twins(context.setup.instance, self._numbering.to_original(routes))

    def _iterations_in_budget(self) -> float:
        """Returns how many iterations are left. Under a time limit it anneals a little, and coldly, to learn that."""
        context, cooling, budget = self.context, self.context.cooling, self.context.cooling.budget
        by_clock = math.inf
        if budget.time_limit:
            started = budget.seconds()
            cooling.run([context.first], cooling.coldest, PROBE_ITERATIONS)
            now = budget.seconds()
            cores = len(context.annealers) if budget.clock == "wall" else 1
            by_clock = cores * self.iterations * max(budget.time_limit - now, 0) / max(now - started, 1e-9)
            context.keep_best()
        return min(by_clock, budget.iterations_left(self.iterations))


start = StringSearch


def in_spatial_order(instance: Instance) -> tuple[Instance, Ints]:
    """Returns the instance with its customers renumbered, and the old number of each."""
    has_matrix = instance.travel.matrix is not None or instance.travel.durations is not None
    if has_matrix and instance.customers > REORDER_UP_TO:
        return instance, np.arange(instance.customers)
    order = spatial_order(instance)
    return instance.renumbered(order), order
