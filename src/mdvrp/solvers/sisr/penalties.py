"""What a route costs, and prices for the limits that it breaks, which rise while any route breaks them."""

from typing import NamedTuple

import numpy as np

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Problem, overload, overtime
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.fleet import Fleet, strain
from mdvrp.solvers.sisr.routes import Plan, Records, wide
from mdvrp.solvers.sisr.rules import Rules, excess_load, lateness, summarise

OVERLOAD, OVERTIME = 0, 1
FEASIBLE_SHARE = 0.6
# As multiples of the natural price.
LEAST_PRICE, FIRST_PRICE, HIGHEST_PRICE, FORBIDDING_PRICE = 1.0, 5.0, 1e7, 1e40


class Penalties(NamedTuple):
    """Each has an entry for overload and one for overtime."""

    price: Floats
    natural_price: Floats
    broken_routes: Ints  # in the accepted plan


def new_penalties(natural: tuple[float, float]) -> Penalties:
    return Penalties(FIRST_PRICE * np.array(natural), np.array(natural), np.zeros(2, np.int64))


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
    totals.heavy, totals.late = strain(totals.heavy, fleet.load_strain), strain(totals.late, fleet.time_strain)


@inlined
def priced(penalties: Penalties, totals: Records) -> float:
    for_load: float = penalties.price[OVERLOAD] * totals.heavy
    for_time: float = penalties.price[OVERTIME] * totals.late
    cost: float = totals.cost
    return cost + for_load + for_time


@inlined
def adapt(penalties: Penalties, step: float) -> None:
    """The two steps balance when a limit is kept for the wanted share of the time."""
    for limit in range(2):
        broken, natural = penalties.broken_routes[limit] > 0, penalties.natural_price[limit]
        price = penalties.price[limit] * (1 + step * (FEASIBLE_SHARE if broken else FEASIBLE_SHARE - 1))
        penalties.price[limit] = min(max(price, natural * LEAST_PRICE), natural * HIGHEST_PRICE)
