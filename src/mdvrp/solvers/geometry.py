"""Distances as the solvers compute them, many at a time."""

import numpy as np
from numpy.typing import NDArray

from mdvrp.instance import EARTH_RADIUS_KM, Floats, Instance

Ints = NDArray[np.int64]


def points_in_space(instance: Instance) -> Floats:
    """Three coordinates per place. On the globe, the straight line is then the great circle's chord."""
    if instance.coordinates is None:
        return np.zeros((0, 3))
    if not instance.geographic:
        return np.column_stack([instance.coordinates, np.zeros(len(instance.coordinates))])
    lon, lat = np.radians(instance.coordinates).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def distances(instance: Instance, starts: Ints, ends: Ints) -> Floats:
    """A row for each start, a column for each end."""
    if instance.matrix is not None:
        block = instance.matrix[np.ix_(starts, ends)]
    else:
        block = np.zeros((len(starts), len(ends)))
        for axis in points_in_space(instance).T:
            block += np.subtract.outer(axis[starts], axis[ends]) ** 2
        np.sqrt(block, out=block)
        if instance.geographic:
            block = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(block / 2, 1.0))
    return np.floor(block + 0.5) if instance.rounded else block


def round_trips(instance: Instance) -> Floats:
    """From each depot (rows) to each customer (columns) and back."""
    customers, depots = np.arange(instance.customers), instance.customers + np.arange(instance.depots)
    return distances(instance, depots, customers) + distances(instance, customers, depots).T


def nearest_depots(instance: Instance) -> Ints:
    """Each customer's Voronoi cell. A depot without vehicles has none."""
    nearest: Ints = np.where(instance.vehicles[:, None] > 0, round_trips(instance), np.inf).argmin(axis=0)
    return nearest
