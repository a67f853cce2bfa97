"""The search has its own numbers for places and vehicle types. These functions translate routes."""

import numpy as np

from mdvrp.engine.search import Routes
from mdvrp.model.instance import Instance
from mdvrp.model.travel import Ints


class Numbering:
    """Between an instance, and its copy with these customers in this order."""

    def __init__(self, instance: Instance, customers: Ints) -> None:
        self._original_places = np.append(customers, np.arange(instance.customers, instance.places))
        self._copied_places = np.zeros(instance.places, np.int64)
        self._copied_places[self._original_places] = np.arange(len(self._original_places))

    def to_copy(self, routes: Routes) -> Routes:
        return _renumbered(routes, self._copied_places)

    def to_original(self, routes: Routes) -> Routes:
        return _renumbered(routes, self._original_places)


def _renumbered(routes: Routes, new_places: Ints) -> Routes:
    return [(vehicle_type, new_places[places].tolist()) for vehicle_type, places in routes]


def dealt_to_twins(instance: Instance, routes: Routes) -> Routes:
    """Returns the routes on the instance's own types. The search takes types that differ only in name as one."""
    left, dealt = instance.vehicles.tolist(), []
    twins: dict[int, list[int]] = {}
    for vehicle_type, first in enumerate(instance.twins.tolist()):
        twins.setdefault(first, []).append(vehicle_type)
    for first, places in sorted(routes):
        vehicle_type = next(twin for twin in twins[first] if left[twin] > 0)
        left[vehicle_type] -= 1
        dealt.append((vehicle_type, places))
    return dealt
