"""Prices for the limits that routes break, which rise while any route breaks them."""

from typing import NamedTuple

import numpy as np

from mdvrp.engine.jit import inlined
from mdvrp.model.travel import Floats, Ints

LOAD, TIME = 0, 1
FEASIBLE_SHARE = 0.6
# As multiples of the natural price.
LEAST_PRICE, FIRST_PRICE, HIGHEST_PRICE, FORBIDDING_PRICE = 1.0, 5.0, 1e7, 1e40


class Penalties(NamedTuple):
    """Each has an entry for excess load and one for time warp."""

    price: Floats
    natural_price: Floats
    broken_routes: Ints  # in the accepted plan


def new_penalties(natural: tuple[float, float]) -> Penalties:
    return Penalties(FIRST_PRICE * np.array(natural), np.array(natural), np.zeros(2, np.int64))


@inlined
def adapt(penalties: Penalties, step: float) -> None:
    """The two steps balance when a limit is kept for the wanted share of the time."""
    for limit in range(2):
        broken, natural = penalties.broken_routes[limit] > 0, penalties.natural_price[limit]
        price = penalties.price[limit] * (1 + step * (FEASIBLE_SHARE if broken else FEASIBLE_SHARE - 1))
        penalties.price[limit] = min(max(price, natural * LEAST_PRICE), natural * HIGHEST_PRICE)
