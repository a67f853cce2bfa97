"""Looks for a feasible plan when the first one is not, and failing that for the best partial one."""

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.feasibility import capacity_shortage
from mdvrp.engine.search import Routes
from mdvrp.model.travel import Floats
from mdvrp.solvers.sisr.annealing.annealer import Annealer
from mdvrp.solvers.sisr.data.state import PARTIAL, SOFT
from mdvrp.solvers.sisr.strategy.context import Context
from mdvrp.solvers.sisr.strategy.first_plan import within_fleet

# The shares of the budget for finding a feasible plan: with prices on limits, and then by squeezing orders in.
SOFT_SHARE, SQUEEZING_SHARE = 0.04, 0.85
# Where a plan may be partial, each try squeezes for this share, and none begins after that one.
PARTIAL_SQUEEZING_SHARE, LAST_TRY = 0.15, 0.6
# A round of squeezing has so many iterations for each customer, and each round is that much longer than the last.
ROUND, SHORTEST_ROUND, ROUND_GROWTH = 30, 10_000, 1.05
# Between two rounds, the plan is annealed with this many times the vehicles, for that many times a round's length.
LARGER_FLEET, LARGER_FLEET_ROUND = 1.3, 2
# As multiples of a usual route's cost: the first worth of a missing customer, for each unit of its weight, and what
# every vehicle of the larger fleet costs more.
FIRST_WORTH, VEHICLE_PRICE = 0.2, 3.0


def find_feasible_plan(context: Context) -> None:
    """Try to serve everyone, and else the highest priorities that can be served.

    It leaves the annealers in the mode for the rest of the search: limits stay hard, unless prices on them sufficed
    or no plan was found that may be handed in.
    """
    first, cooling = context.first, context.cooling
    levels, weights = context.setup.instance.worths
    _serve(context, weights > 0, first.best_routes())
    is_feasible = context.best_score.excess == 0
    if is_feasible and first.state.settings.mode == SOFT:
        first.set_mode(SOFT)  # without the weights
        first.restart(context.best_routes)
        return
    mode = PARTIAL if context.allow_unserved or is_feasible else SOFT
    level_tried = 0
    while cooling.is_running:
        for annealer in context.annealers:
            annealer.set_mode(mode)
        first.restart(context.best_routes)
        context.keep_best()
        highest_missed = max((level for level, _ in context.best_score.shortfall), default=0)
        if highest_missed in (0, level_tried) or cooling.used > LAST_TRY:
            return
        level_tried = highest_missed
        _serve(context, (weights > 0) & (levels >= level_tried), context.best_routes)


def _serve(context: Context, is_wanted: NDArray[np.bool_], routes: Routes) -> None:
    """Look for a feasible plan for these customers alone, from those routes, and stop as soon as there is one."""
    first, cooling, instance = context.first, context.cooling, context.setup.instance
    if not cooling.is_running or capacity_shortage(instance.renumbered(np.flatnonzero(is_wanted))):
        return
    levels, weights = instance.worths
    may_stay = np.append(is_wanted | (weights == 0), np.ones(instance.depots, bool))  # per place
    routes = [(vehicle_type, [place for place in places if may_stay[place]]) for vehicle_type, places in routes]
    if context.allow_unserved:  # what the best plan serves of the higher priorities must not be traded away
        lowest_wanted = levels[is_wanted].min(initial=levels.max())
        weights = np.where(levels > lowest_wanted, weights.sum(), weights)
    weights = np.where(is_wanted, weights, 0.0)

    first.set_mode(SOFT, weights)
    first.restart(routes)
    with cooling.using(SOFT_SHARE):
        cooling.run([first], context.first_temperature, cooling.expected + 1, until=first.serves_all)
    context.keep_best()
    if not first.serves_all():
        with cooling.using(PARTIAL_SQUEEZING_SHARE if context.allow_unserved else SQUEEZING_SHARE):
            _squeeze(context, weights)


def _squeeze(context: Context, weights: Floats) -> None:
    """With hard limits, try to take the missing customers in. Between two rounds of that, loosen the plan."""
    first, cooling = context.first, context.cooling
    routes, length = first.best_routes(), float(max(ROUND * context.setup.instance.customers, SHORTEST_ROUND))
    route_cost = max(first.state.plan.routes.cost.sum() / max(len(routes), 1), context.hot)  # of a usual one
    while True:
        first.start_squeezing(routes, weights, FIRST_WORTH * route_cost)
        cooling.run([first], context.warm, length, until=first.serves_all)
        context.keep_best()
        if first.serves_all() or not cooling.is_running:
            return
        length *= ROUND_GROWTH
        routes = _with_a_larger_fleet(context, weights, VEHICLE_PRICE * route_cost, LARGER_FLEET_ROUND * length)


def _with_a_larger_fleet(context: Context, weights: Floats, price: float, iterations: float) -> Routes:
    """Anneal the squeezed plan with more vehicles, each dearer by that price. Returns the longest routes that result.

    Squeezing stalls where one area lacks a vehicle that a far one can spare. With vehicles in plenty, every area takes
    as many as it needs, and the price makes it give back the others.
    """
    setup, fleet = context.setup, context.setup.fleet
    larger = fleet._replace(
        available=np.ceil(LARGER_FLEET * fleet.available).astype(np.int64), fixed_cost=fleet.fixed_cost + price
    )
    annealer = Annealer(setup._replace(fleet=larger), context.rng)
    annealer.set_mode(SOFT, weights)
    annealer.restart(context.first.best_routes())
    context.cooling.run([annealer], context.hot, iterations)
    return within_fleet([], annealer.best_routes(), fleet.available)
