"""The vehicle types, as compiled code sees them. `Problem` holds their depots and limits."""

from typing import NamedTuple

import numpy as np

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices
from mdvrp.model.instance import Instance
from mdvrp.model.travel import Floats, Ints

# An overload of one usual order counts this many times more than its size.
OVERLOAD_CURVE = 2.5
# Any lateness counts as about half a leg more.
LATENESS_TOLL = 1.0


class Fleet(NamedTuple):
    # Per type:
    available: Ints  # twins count toward the first of them
    fixed: Floats
    rate: Floats  # the cost of a unit of distance
    choices: Indices  # (types, 2): the span of the types at its depot
    least_fixed: float
    least_rate: float
    load_strain: tuple[float, float]  # see `strain`
    time_strain: tuple[float, float]
    has_choice: bool  # some depot has several types
    has_range: bool  # some type has a limit on duration or distance


def usual_load(instance: Instance) -> float:
    return float(np.maximum(instance.demands, instance.orders["pickup"]).mean()) or 1.0


def build_fleet(instance: Instance) -> Fleet:
    depots, fleet = instance.fleet.depot, instance.fleet
    counts = np.bincount(instance.twins, np.minimum(instance.vehicles, instance.customers), len(depots))
    staffed = counts > 0
    return Fleet(
        available=counts.astype(np.int64),
        fixed=np.array(fleet["fixed_cost"]),
        rate=np.array(fleet["distance_cost"]),
        choices=np.column_stack([depots.searchsorted(depots), depots.searchsorted(depots, "right")]).astype(np.uint32),
        least_fixed=float(fleet["fixed_cost"][staffed].min()),
        least_rate=float(fleet["distance_cost"][staffed].min()),
        load_strain=(0.0, OVERLOAD_CURVE / usual_load(instance)),
        time_strain=(LATENESS_TOLL * instance.travel.usual_distance / instance.customers**0.5, 0.0),
        has_choice=bool(np.bincount(depots[staffed]).max() > 1),
        has_range=fleet.uses("max_duration") or fleet.uses("max_distance"),
    )


@inlined
def strain(excess: float, shape: tuple[float, float]) -> float:
    """What a broken limit is priced by: a toll, the excess, and a multiple of its square.

    Without the square, a low price would merge whole routes. Without the toll, the last seconds of lateness would drive
    the price so high that the search froze.
    """
    return shape[0] + excess * (1 + shape[1] * excess) if excess > 0 else 0.0
