"""Proofs that no solution can exist, found before any search."""

import numpy as np

from mdvrp.check import RELATIVE_TOLERANCE
from mdvrp.errors import InfeasibleError
from mdvrp.instance import Floats, Instance
from mdvrp.solvers.geometry import distances, round_trips

_SLACK = 1 + RELATIVE_TOLERANCE


def require_solvable(instance: Instance) -> None:
    staffed = instance.vehicles > 0
    if not staffed.any():
        raise InfeasibleError("no depot has a vehicle.")
    fits = staffed[:, None] & (instance.demands <= instance.capacities[:, None] * _SLACK)
    if len(too_large := np.flatnonzero(~fits.any(axis=0))):
        raise InfeasibleError(
            f"customer {instance.customer_ids[too_large[0]]} fits no vehicle{_others(len(too_large))}: its demand, "
            f"{instance.demands[too_large[0]]:.10g}, exceeds the largest capacity, "
            f"{instance.capacities[staffed].max():.10g}. Split the order or add a larger vehicle."
        )
    demand, capacity = instance.demands.sum(), instance.vehicles[staffed] @ instance.capacities[staffed]
    if demand > capacity * _SLACK:
        raise InfeasibleError(
            f"the total demand, {demand:.10g}, exceeds the total capacity, {capacity:.10g}. Add vehicles or capacity."
        )
    trips = round_trips(instance)
    if len(_out_of_reach(instance, fits, trips)) and (instance.matrix is not None or instance.rounded):
        trips = _shortest_round_trips(instance)
    if len(remote := _out_of_reach(instance, fits, trips)):
        raise InfeasibleError(_explain_reach(instance, fits, trips, remote))


def _others(count: int) -> str:
    return f" (nor do {count - 1} more)" if count > 1 else ""


def _out_of_reach(instance: Instance, fits: np.ndarray, trips: Floats) -> np.ndarray:
    in_time = trips / instance.speed + instance.service_times <= instance.max_durations[:, None] * _SLACK
    in_range = trips <= instance.max_distances[:, None] * _SLACK
    return np.flatnonzero(~(fits & in_time & in_range).any(axis=0))


def _shortest_round_trips(instance: Instance) -> Floats:
    """A lower bound where a detour through other customers can be shorter than the direct way."""
    if instance.matrix is None:
        # Rounding takes at most half a unit off each leg.
        return np.maximum(round_trips(instance) - instance.customers / 2 - 1.5, 0.0)
    from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

    places = np.arange(instance.customers + instance.depots)
    graph = csgraph_from_dense(distances(instance, places, places), null_value=np.inf)
    depots = places[instance.customers :]
    trips: Floats = dijkstra(graph, indices=depots) + dijkstra(graph.T, indices=depots)
    return trips[:, : instance.customers]


def _explain_reach(instance: Instance, fits: np.ndarray, trips: Floats, remote: np.ndarray) -> str:
    customer = remote[0]
    depot = np.where(fits[:, customer], trips[:, customer], np.inf).argmin()
    trip = trips[depot, customer]
    if trip > instance.max_distances[depot] * _SLACK:
        cause = f"covers at least {trip:.6g}, and the distance limit is {instance.max_distances[depot]:.6g}"
    else:
        duration = trip / instance.speed + instance.service_times[customer]
        cause = f"takes at least {duration:.6g}, and the duration limit is {instance.max_durations[depot]:.6g}"
    more = f", as do {len(remote) - 1} more" if len(remote) > 1 else ""
    return (
        f"customer {instance.customer_ids[customer]} lies out of every depot's reach{more}: a round trip from the "
        f"nearest that could serve it, {instance.depot_ids[depot]}, {cause}. Raise the limit or add a depot."
    )
