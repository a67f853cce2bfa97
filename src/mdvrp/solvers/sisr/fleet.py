"""The vehicle types, as compiled code sees them. `Problem` holds their depots and limits, as if each had one vehicle."""

from typing import NamedTuple

import numpy as np

from mdvrp.engine.problem import Indices
from mdvrp.model.instance import Instance
from mdvrp.model.travel import Floats, Ints


class Fleet(NamedTuple):
    # Per type:
    available: Ints  # twins count toward the first of them
    fixed: Floats
    rate: Floats  # the cost of a unit of distance
    choices: Indices  # (types, 2): the span of the types at its depot
    least_fixed: float
    least_rate: float
    has_choice: bool  # some depot has several types
    has_range: bool  # some type has a limit on duration or distance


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
        has_choice=bool(np.bincount(depots[staffed]).max() > 1),
        has_range=fleet.uses("max_duration") or fleet.uses("max_distance"),
    )
