"""Prices for overload and overtime, which rise while the search is infeasible and fall while it is not."""

from typing import NamedTuple

import numpy as np

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Problem, overload, overtime
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.routes import LinkedRoutes

OVERLOAD, OVERTIME = 0, 1
FEASIBLE_SHARE, STEP = 0.6, 0.1
# As multiples of the natural price.
LEAST_PRICE, STEEP_PRICE, HIGHEST_PRICE = 0.3, 4.0, 1e6


class Penalties(NamedTuple):
    """Each has an entry for overload and one for overtime."""

    price: Floats
    natural_price: Floats
    broken_routes: Ints  # in the accepted plan


def new_penalties(problem: Problem, typical_trip: float) -> Penalties:
    typical_demand = float(problem.demand[: problem.customers].mean()) or 1.0
    natural = np.array([typical_trip / typical_demand, 1.0])
    return Penalties(10 * natural, natural, np.zeros(2, np.int64))


@inlined
def penalty(problem: Problem, penalties: Penalties, vehicle: int, load: float, service: float, length: float) -> float:
    for_load: float = penalties.price[OVERLOAD] * overload(problem, vehicle, load)
    for_time: float = penalties.price[OVERTIME] * overtime(problem, vehicle, length, service)
    return for_load + for_time


@inlined
def route_cost(problem: Problem, penalties: Penalties, routes: LinkedRoutes, vehicle: int) -> float:
    length: float = routes.length[vehicle]
    return length + penalty(problem, penalties, vehicle, routes.load[vehicle], routes.service[vehicle], length)


@inlined
def adapt(penalties: Penalties) -> None:
    """The two steps balance when a limit is kept for the wanted share of the time."""
    for limit in range(2):
        broken, natural = penalties.broken_routes[limit] > 0, penalties.natural_price[limit]
        price = penalties.price[limit] * (1 + STEP * (FEASIBLE_SHARE if broken else FEASIBLE_SHARE - 1))
        if not broken and price > STEEP_PRICE * natural:
            price *= 0.7  # a price that was driven up to force feasibility would freeze the search
        penalties.price[limit] = min(max(price, natural * LEAST_PRICE), natural * HIGHEST_PRICE)
