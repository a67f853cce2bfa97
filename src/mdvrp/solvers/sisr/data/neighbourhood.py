"""Who is near whom, in memory that grows linearly with the number of customers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.problem import Indices
from mdvrp.model.instance import Instance
from mdvrp.model.parts import NOWHERE
from mdvrp.model.travel import Floats, Ints

NEAR_CUSTOMERS = 64
NEAR_VEHICLE_TYPES = 12
# From this size on, a k-d tree saves more time than its import costs.
TREE_FROM = 2500
# These two bound the memory of a block of rows.
_ROWS_AT_ONCE = 256
_TREE_QUERIES_AT_ONCE = 20_000
# With so many neighbours to find, the tree is faster with large leaves.
_POINTS_PER_LEAF = 32
# A place in a neighbour's route seldom adds less than this share of the distance to that neighbour.
LEAST_DETOUR = 0.2
# A place in any other route seldom adds less than this share of the distance to the first customer beyond them.
LEAST_FAR_DETOUR = 0.9


class Neighbourhood(NamedTuple):
    """Each array has a row per customer, nearest first."""

    customers: Indices  # the customer itself leads its row
    vehicle_types: Indices  # only those that have vehicles
    round_trip: Floats  # per such type: from its start to the customer, and on to its end
    # Per neighbour, and last for all other routes: an insertion that costs no more than this needs no look there.
    cheap_enough: NDArray[np.float32]


def find_neighbourhood(instance: Instance, available: Ints, neighbours: int, cost_per_distance: float) -> Neighbourhood:
    count = min(NEAR_CUSTOMERS, instance.customers)
    uses_tree = instance.travel.matrix is None and instance.customers >= TREE_FROM
    customers = _nearest_by_tree(instance, count) if uses_tree else _nearest_by_sorting(instance, count)
    vehicle_types, round_trips = _nearest_vehicle_types(instance, np.flatnonzero(available), uses_tree)
    others = customers[:, np.minimum(np.arange(1, neighbours + 2), count - 1)]
    apart = instance.travel.between(np.arange(instance.customers)[:, None], others)
    shares = np.append(np.full(neighbours, LEAST_DETOUR), LEAST_FAR_DETOUR)
    cost_of_service = instance.fleet["time_cost"].mean() * instance.service_times[:, None]
    return Neighbourhood(
        customers=np.ascontiguousarray(customers, np.uint32),
        vehicle_types=vehicle_types.astype(np.uint32),
        round_trip=round_trips,
        cheap_enough=np.ascontiguousarray(cost_per_distance * shares * apart + cost_of_service, np.float32),
    )


def _blocks_of_customers(instance: Instance) -> list[Ints]:
    return np.array_split(np.arange(instance.customers), 1 + instance.customers // _ROWS_AT_ONCE)


def _nearest_vehicle_types(instance: Instance, vehicle_types: Ints, uses_tree: bool) -> tuple[Ints, Floats]:
    """Returns, for each customer, the types with the shortest round trips to it, and those round trips."""
    starts, ends = np.array([instance.ends_of(vehicle_type) for vehicle_type in vehicle_types.tolist()]).T
    nearest_types, round_trips = [], []
    for rows in _blocks_of_customers(instance):
        if uses_tree and not instance.fleet.ends:  # straight lines, out and back
            near = _near_depots(instance, rows, starts)
            lengths = 2 * instance.travel.distances(rows, starts[near])
        else:
            near = np.arange(len(starts))
            back = np.where(ends == NOWHERE, 0.0, instance.travel.distances(rows, ends))
            out = np.where(starts == NOWHERE, 0.0, instance.travel.distances(starts, rows).T)
            lengths = np.ascontiguousarray(back + out)
        nearest = _least_columns(lengths, min(NEAR_VEHICLE_TYPES, len(near)))
        nearest_types.append(vehicle_types[near[nearest]])
        round_trips.append(np.take_along_axis(lengths, nearest, axis=1))
    return np.concatenate(nearest_types), np.concatenate(round_trips)


def _near_depots(instance: Instance, rows: Ints, depots: Ints) -> Ints:
    """Returns the positions of some depots that, by the triangle inequality, include each customer's nearest ones.

    They are few, since customers that follow each other lie close together.
    """
    if len(depots) <= NEAR_VEHICLE_TYPES:
        return np.arange(len(depots))
    middle = rows[[len(rows) // 2]]
    apart = instance.travel.distances(middle, depots)[0]
    radius = instance.travel.distances(middle, rows).max()
    if instance.travel.rounded:
        radius += 1
    return np.flatnonzero(apart <= np.sort(apart)[NEAR_VEHICLE_TYPES - 1] + 2 * radius)


def _nearest_by_sorting(instance: Instance, count: int) -> Ints:
    everyone = np.arange(instance.customers)
    blocks = []
    for rows in _blocks_of_customers(instance):
        apart = instance.travel.distances(rows, everyone)
        if instance.travel.matrix is not None:  # it may differ by direction
            apart += instance.travel.distances(everyone, rows).T
        apart[np.arange(len(rows)), rows] = -1.0  # so that each leads its own row
        blocks.append(_least_columns(apart, count))
    return np.concatenate(blocks)


def _least_columns(values: Floats, count: int) -> Ints:
    """Returns the columns of each row's least values, in the order of a stable sort."""
    # How NumPy's partition breaks ties depends on the processor, so it only supplies the cut-off.
    cut_off = np.partition(values, count - 1, axis=1)[:, [count - 1]]
    rows, columns = np.nonzero(values <= cut_off)
    columns = columns[np.lexsort((values[rows, columns], rows))]
    first_of_row = np.searchsorted(rows, np.arange(len(values)))
    least: Ints = columns[first_of_row[:, None] + np.arange(count)]
    return least


def _nearest_by_tree(instance: Instance, count: int) -> Ints:
    from scipy.spatial import KDTree

    points = instance.travel.points_in_space[: instance.customers]
    varies = np.ptp(points, axis=0) > 0
    if varies.any():  # the tree is faster without a constant coordinate
        points = points[:, varies]
    tree, blocks = KDTree(points, _POINTS_PER_LEAF), []
    for block in np.array_split(points, 1 + len(points) // _TREE_QUERIES_AT_ONCE):
        _, neighbours = tree.query(block, count)
        blocks.append(neighbours.astype(np.uint32))
    found: Ints = np.concatenate(blocks)
    # Among customers at one address, the tree may list another one first. Swap each to the head of its own row.
    everyone = np.arange(len(points))
    found[everyone, (found == everyone[:, None]).argmax(axis=1)] = found[:, 0]
    found[:, 0] = everyone
    return found


def spatial_order(instance: Instance) -> Ints:
    """Returns the customers along a Z-order curve, so that near ones are mostly near in memory too."""
    if instance.travel.coordinates is None:
        return np.arange(instance.customers)
    ranks = instance.travel.coordinates[: instance.customers].argsort(axis=0, kind="stable").argsort(axis=0)
    code = np.zeros(instance.customers, np.int64)
    for bit in range(instance.customers.bit_length()):
        # The bits of the two ranks take turns.
        code |= (ranks[:, 0] >> bit & 1) << (2 * bit) | (ranks[:, 1] >> bit & 1) << (2 * bit + 1)
    return code.argsort(kind="stable")
