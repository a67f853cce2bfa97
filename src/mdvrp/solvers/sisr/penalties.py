"""What a route costs, and prices for the limits that it breaks, which rise while it breaks them and fall otherwise."""

from typing import NamedTuple

import numpy as np

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Problem, overload, overtime
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.fleet import Fleet
from mdvrp.solvers.sisr.routes import Plan, Records, wide
from mdvrp.solvers.sisr.rules import Rules, excess_load, lateness, summarise

OVERLOAD, OVERTIME = 0, 1
FEASIBLE_SHARE, STEP = 0.6, 0.1
# As multiples of the natural price.
LEAST_PRICE, STEEP_PRICE, HIGHEST_PRICE, FORBIDDING_PRICE = 0.3, 4.0, 1e6, 1e40


class Penalties(NamedTuple):
    """Each has an entry for overload and one for overtime."""

    price: Floats
    natural_price: Floats
    broken_routes: Ints  # in the accepted plan


def new_penalties(natural: tuple[float, float]) -> Penalties:
    return Penalties(10 * np.array(natural), np.array(natural), np.zeros(2, np.int64))


@inlined
def measure(problem: Problem, fleet: Fleet, rules: Rules | None, plan: Plan, route: int) -> None:
    """Call it after a route is changed."""
    totals = plan.routes[route]
    kind = wide(totals.kind)
    totals.cost = fleet.fixed[kind] + fleet.rate[kind] * totals.length if totals.stops else 0.0
    if rules is None:
        totals.heavy = overload(problem, kind, totals.load)
        totals.late = overtime(problem, kind, totals.length, totals.service)
    else:
        whole = summarise(problem, rules, plan, route)
        totals.cost += rules.time_rate[kind] * whole[0]
        totals.heavy = excess_load(problem, rules, route, kind, -1, -1)
        totals.late = lateness(problem, rules, kind, whole, totals.length) if totals.stops else 0.0


@inlined
def priced(penalties: Penalties, totals: Records) -> float:
    for_load: float = penalties.price[OVERLOAD] * totals.heavy_price * totals.heavy
    for_time: float = penalties.price[OVERTIME] * totals.late_price * totals.late
    cost: float = totals.cost
    return cost + for_load + for_time


@inlined
def adapt(penalties: Penalties, knobs: Floats) -> None:
    """The two steps balance when a limit is kept for the wanted share of the time."""
    for limit in range(2):
        broken, natural = penalties.broken_routes[limit] > 0, penalties.natural_price[limit]
        price = penalties.price[limit] * (1 + knobs[1] * (knobs[0] if broken else knobs[0] - 1))
        if not broken and price > STEEP_PRICE * natural:
            price *= 0.7  # a price that was driven up to force feasibility would freeze the search
        penalties.price[limit] = min(max(price, natural * knobs[2]), natural * HIGHEST_PRICE)


@inlined
def adapt_route(totals: Records, share: float, knobs: Floats) -> None:
    up, down = 1 + knobs[3] * share, 1 - knobs[3] * (1 - share)
    totals.heavy_price = min(max(totals.heavy_price * (up if totals.heavy > 0 else down), knobs[4]), HIGHEST_PRICE)
    totals.late_price = min(max(totals.late_price * (up if totals.late > 0 else down), knobs[4]), HIGHEST_PRICE)
