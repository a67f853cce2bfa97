"""What the phases of one search share: the annealers, the budget, and the best plan so far."""

import math
from typing import NamedTuple

from mdvrp.engine.budget import Budget
from mdvrp.engine.rng import new_rng
from mdvrp.engine.search import Routes
from mdvrp.model.instance import Shortfall
from mdvrp.solvers.sisr.annealing.annealer import Annealer
from mdvrp.solvers.sisr.annealing.cooling import Cooling
from mdvrp.solvers.sisr.annealing.setup import Setup
from mdvrp.solvers.sisr.data.records import unshared
from mdvrp.solvers.sisr.data.state import COST, EXCESS, SOFT
from mdvrp.solvers.sisr.parameters import SisrParameters
from mdvrp.solvers.sisr.strategy.first_plan import extra_heat, first_routes, temperature_unit

# An offspring, like a plan that the user brings, is annealed from a temperature that keeps its outline.
WARM_TEMPERATURE = 0.25


class Score(NamedTuple):
    """Two plans compare by the first field in which they differ. Less is better."""

    excess: float  # how far a plan breaks the limits
    shortfall: Shortfall
    cost: float


class Context:
    """Making one builds the first plan, in the first annealer."""

    def __init__(
        self,
        setup: Setup,
        parameters: SisrParameters,
        seed: int,
        budget: Budget,
        initial: Routes | None,
        threads: int,
        allow_unserved: bool,
        mode: int = SOFT,
    ) -> None:
        self.setup, self.parameters, self.allow_unserved = setup, parameters, allow_unserved
        self.annealers = [Annealer(setup, unshared(new_rng(seed + (thread << 64)))) for thread in range(threads)]
        if mode != SOFT:
            for annealer in self.annealers:
                annealer.set_mode(mode)
        self.first = self.annealers[0]
        self.rng = self.first.state.rng
        self.first.start_first_plan(first_routes(setup, initial), only_feasible=initial is None)
        # The plans that are being annealed. Each is held by one annealer, or in regions by several.
        self.in_progress = [[self.first]]
        self.best_score, self.best_routes = self.score_of([self.first]), self.first.best_routes()

        unit = temperature_unit(setup, self.first)
        self.hot = unit * parameters.start_temperature * extra_heat(setup.instance)
        self.warm = unit * WARM_TEMPERATURE
        self.first_temperature = self.hot if initial is None else min(self.warm, self.hot)
        self.cooling = Cooling(budget, unit * parameters.end_temperature)

    def score_of(self, parts: list[Annealer]) -> Score:
        """Returns the score of the best plan that these annealers hold together."""
        excess = sum(float(part.state.best.score[EXCESS]) for part in parts)
        cost = sum(float(part.state.best.score[COST]) for part in parts)
        shortfall = parts[0].shortfall()  # a plan in regions leaves nobody out
        if shortfall and not self.allow_unserved:
            excess = math.inf
        return Score(excess, shortfall, cost)

    def keep_best(self) -> None:
        """Keep a plan in progress if it is the best so far. Call this before its annealers start anew."""
        for parts in self.in_progress:
            score = self.score_of(parts)
            if score < self.best_score:
                self.best_score = score
                self.best_routes = [route for part in parts for route in part.best_routes()]
