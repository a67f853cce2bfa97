"""Who is near whom, in memory that grows linearly with the number of customers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.problem import Indices
from mdvrp.model.instance import Instance
from mdvrp.model.parts import NOWHERE
from mdvrp.model.travel import Floats, Ints

NEAR_CUSTOMERS = 64
NEAR_KINDS = 12
# From this size on, a k-d tree saves more time than its import costs.
TREE_FROM = 2500
_ROWS_AT_ONCE = 256
# A place seldom adds less than these shares of the distance to a neighbour: in its route, and in any beyond them all.
LEAST_DETOUR, LEAST_FAR_DETOUR = 0.2, 0.9


class Neighbourhood(NamedTuple):
    """A row per customer, nearest first."""

    customers: Indices  # the customer itself leads its row
    kinds: Indices  # vehicle types that have vehicles
    round_trip: Floats  # from the start to the end of each of those
    cheap: NDArray[np.float32]  # an insertion that costs no more needs no look at that neighbour, or beyond


def find_neighbourhood(instance: Instance, available: Ints, neighbours: int, rate: float) -> Neighbourhood:
    count, staffed = min(NEAR_CUSTOMERS, instance.customers), np.flatnonzero(available)
    use_tree = instance.travel.matrix is None and instance.customers >= TREE_FROM
    customers = _by_tree(instance, count) if use_tree else _by_sorting(instance, count)
    starts, ends = np.array([instance.ends_of(kind) for kind in staffed.tolist()]).T
    kinds, trips = [], []
    # Customers that follow each other lie close together, so a few depots are the nearest of them all.
    for rows in np.array_split(np.arange(instance.customers), 1 + instance.customers // _ROWS_AT_ONCE):
        near = _near_homes(instance, rows, starts) if use_tree and not instance.fleet.ends else np.arange(len(starts))
        apart = instance.travel.distances(rows, ends[near]) * (ends[near] != NOWHERE)
        apart += instance.travel.distances(starts[near], rows).T * (starts[near] != NOWHERE)
        nearest = _least_columns(apart, min(NEAR_KINDS, len(near)))
        kinds.append(staffed[near[nearest]])
        trips.append(np.take_along_axis(apart, nearest, axis=1))
    others = customers[:, np.minimum(np.arange(1, neighbours + 2), count - 1)]
    cheap = (
        rate
        * np.array([*[LEAST_DETOUR] * neighbours, LEAST_FAR_DETOUR])
        * instance.travel.between(np.arange(instance.customers)[:, None], others)
    )
    cheap += instance.fleet["time_cost"].mean() * instance.service_times[:, None]
    return Neighbourhood(
        np.ascontiguousarray(customers, np.uint32),
        np.concatenate(kinds).astype(np.uint32),
        np.concatenate(trips),
        np.ascontiguousarray(cheap, np.float32),
    )


def _near_homes(instance: Instance, rows: Ints, homes: Ints) -> Ints:
    """By the triangle inequality, these include the nearest ones of each of the customers."""
    if len(homes) <= NEAR_KINDS:
        return np.arange(len(homes))
    apart = instance.travel.distances(middle := rows[[len(rows) // 2]], homes)[0]
    radius = instance.travel.distances(middle, rows).max() + instance.travel.rounded
    return np.flatnonzero(apart <= np.sort(apart)[NEAR_KINDS - 1] + 2 * radius)


def _by_sorting(instance: Instance, count: int) -> Ints:
    everyone = np.arange(instance.customers)
    blocks = []
    for rows in np.array_split(everyone, 1 + len(everyone) // _ROWS_AT_ONCE):
        apart = instance.travel.distances(rows, everyone)
        if instance.travel.matrix is not None:
            apart += instance.travel.distances(everyone, rows).T
        apart[np.arange(len(rows)), rows] = -1.0
        blocks.append(_least_columns(apart, count))
    return np.concatenate(blocks)


def _least_columns(apart: Floats, count: int) -> Ints:
    """For each row, as a stable sort would begin."""
    # How NumPy's partition breaks ties depends on the processor, so it only supplies the cut-off.
    row, column = np.nonzero(apart <= np.partition(apart, count - 1, axis=1)[:, [count - 1]])
    column = column[np.lexsort((apart[row, column], row))]
    least: Ints = column[np.searchsorted(row, np.arange(len(apart)))[:, None] + np.arange(count)]
    return least


def _by_tree(instance: Instance, count: int) -> Ints:
    from scipy.spatial import KDTree

    points = instance.travel.points_in_space[: instance.customers]
    tree = KDTree(points := points[:, np.ptp(points, axis=0) > 0] if np.ptp(points, axis=0).any() else points)
    blocks = np.array_split(points, 1 + len(points) // 20_000)
    found: Ints = np.concatenate([tree.query(block, count)[1].astype(np.uint32) for block in blocks])
    # Among customers at one address, the tree may list another one first.
    everyone = np.arange(len(points))
    found[everyone, (found == everyone[:, None]).argmax(axis=1)] = found[:, 0]
    found[:, 0] = everyone
    return found


def spatial_order(instance: Instance) -> Ints:
    """The customers along a Z-order curve, so that near ones are mostly near in memory too."""
    if instance.travel.coordinates is None:
        return np.arange(instance.customers)
    ranks = instance.travel.coordinates[: instance.customers].argsort(axis=0, kind="stable").argsort(axis=0)
    code = np.zeros(instance.customers, np.int64)
    for bit in range(instance.customers.bit_length()):
        code |= (ranks[:, 0] >> bit & 1) << (2 * bit) | (ranks[:, 1] >> bit & 1) << (2 * bit + 1)
    return code.argsort(kind="stable")
