"""Deals a plan's routes and idle vehicles to regions, which threads then anneal apart."""

import numpy as np

from mdvrp.engine.rng import Rng, below
from mdvrp.engine.search import Routes
from mdvrp.model.instance import Instance
from mdvrp.model.travel import Ints


def split_routes(instance: Instance, routes: Routes, count: int, rng: Rng) -> list[Routes]:
    """Bands of routes, with about as many customers each. The bands lie another way each time."""
    middles = np.array([min(stops[len(stops) // 2 :][:2]) for _, stops in routes])
    anchors = np.array([below(rng, instance.customers), below(rng, instance.customers)])
    first, second = instance.travel.distances(anchors, middles)
    order = np.argsort(first - second, kind="stable")
    sizes = np.array([len(routes[number][1]) for number in order])
    bands = ((sizes.cumsum() - sizes / 2) * count // sizes.sum()).astype(np.int64)
    return [[routes[number] for number in order[bands == band]] for band in range(count) if band in bands]


def split_vehicles(available: Ints, parts: list[Routes], rng: Rng) -> list[Ints]:
    """Each part keeps its own, and gets a share of the idle ones."""
    used = [np.bincount([kind for kind, _ in routes], minlength=len(available)) for routes in parts]
    idle, turn = available - np.sum(used, axis=0), below(rng, len(parts))
    return [own + (idle + (part + turn) % len(parts)) // len(parts) for part, own in enumerate(used)]
