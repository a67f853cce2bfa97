"""The prices of excess load and excess time, which rise while any route breaks such a limit."""

from typing import NamedTuple

import numpy as np

from mdvrp.engine.jit import inlined
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.data.records import unshared

# The entries of each array in `Penalties`.
LOAD, TIME = 0, 1
# The prices move so that each limit is kept for this share of the time.
FEASIBLE_SHARE = 0.6
# As multiples of the natural price.
LEAST_PRICE = 1.0
FIRST_PRICE = 5.0
HIGHEST_PRICE = 1e7
FORBIDDING_PRICE = 1e40  # where limits are hard


class Penalties(NamedTuple):
    price: Floats
    natural_price: Floats  # about what it would cost to mend a unit of excess
    broken_routes: Ints  # how many routes of the accepted plan break the limit


def new_penalties(load_price: float, time_price: float) -> Penalties:
    natural = np.array([load_price, time_price])
    return Penalties(unshared(FIRST_PRICE * natural), natural, unshared(np.zeros(2, np.int64)))


@inlined
def adapt(penalties: Penalties, step: float) -> None:
    """Raise the price of a broken limit and lower that of a kept one. The steps balance at the feasible share."""
    for limit in range(2):
        direction = FEASIBLE_SHARE if penalties.broken_routes[limit] > 0 else FEASIBLE_SHARE - 1
        price, natural = penalties.price[limit] * (1 + step * direction), penalties.natural_price[limit]
        penalties.price[limit] = min(max(price, natural * LEAST_PRICE), natural * HIGHEST_PRICE)


@inlined
def penalised(penalties: Penalties, cost: float, excess_load: float, excess_time: float) -> float:
    """Returns the cost with both penalties, which is what the search minimises."""
    for_load: float = penalties.price[LOAD] * excess_load
    for_time: float = penalties.price[TIME] * excess_time
    return cost + for_load + for_time
