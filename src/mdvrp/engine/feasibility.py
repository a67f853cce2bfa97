"""Proofs that no solution can exist, found before any search."""

import numpy as np

from mdvrp.engine.geometry import round_trips
from mdvrp.errors import InfeasibleError
from mdvrp.model.check import RELATIVE_TOLERANCE
from mdvrp.model.instance import Instance
from mdvrp.model.travel import Floats

_SLACK = 1 + RELATIVE_TOLERANCE


def require_solvable(instance: Instance) -> None:
    staffed = instance.vehicles > 0
    if not staffed.any():
        raise InfeasibleError("no depot has a vehicle.")
    fits = staffed[:, None] & (instance.demands <= instance.capacities[:, None] * _SLACK)
    if len(too_large := np.flatnonzero(~fits.any(axis=0))):
        raise InfeasibleError(
            f"customer {instance.customer_ids[too_large[0]]} fits no vehicle{_others(len(too_large))}: its demand, "
            f"{instance.amount(instance.demands[too_large[0]], 'load')}, exceeds the largest capacity, "
            f"{instance.amount(instance.capacities[staffed].max(), 'load')}. Split the order or add a larger vehicle."
        )
    demand, capacity = instance.demands.sum(), float(instance.vehicles[staffed] @ instance.capacities[staffed])
    if demand > capacity * _SLACK:
        raise InfeasibleError(
            f"the total demand, {instance.amount(demand, 'load')}, exceeds the total capacity, "
            f"{instance.amount(capacity, 'load')}. Add vehicles or capacity."
        )
    trips = round_trips(instance)
    if len(_out_of_reach(instance, fits, trips)) and (instance.travel.matrix is not None or instance.travel.rounded):
        trips = _shortest_round_trips(instance)
    if len(remote := _out_of_reach(instance, fits, trips)):
        raise InfeasibleError(_explain_reach(instance, fits, trips, remote))


def _others(count: int) -> str:
    return f" (nor do {count - 1} more)" if count > 1 else ""


def _out_of_reach(instance: Instance, fits: np.ndarray, trips: Floats) -> np.ndarray:
    # With travel times of their own, distances say nothing of time.
    driving = trips / instance.travel.speed if instance.travel.durations is None else 0.0
    in_time = driving + instance.service_times <= instance.max_durations[:, None] * _SLACK
    in_range = trips <= instance.max_distances[:, None] * _SLACK
    return np.flatnonzero(~(fits & in_time & in_range).any(axis=0))


def _shortest_round_trips(instance: Instance) -> Floats:
    """A lower bound where a detour through other customers can be shorter than the direct way."""
    if instance.travel.matrix is None:
        # Rounding takes at most half a unit off each leg.
        return np.maximum(round_trips(instance) - instance.customers / 2 - 1.5, 0.0)
    from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

    graph = csgraph_from_dense(instance.distances(), null_value=np.inf)
    depots = instance.customers + instance.fleet.depot
    trips: Floats = dijkstra(graph, indices=depots) + dijkstra(graph.T, indices=depots)
    return trips[:, : instance.customers]


def _explain_reach(instance: Instance, fits: np.ndarray, trips: Floats, remote: np.ndarray) -> str:
    customer = remote[0]
    kind = np.where(fits[:, customer], trips[:, customer], np.inf).argmin()
    trip = trips[kind, customer]
    if trip > instance.max_distances[kind] * _SLACK:
        least, limit = (instance.amount(value, "length", ".6g") for value in (trip, instance.max_distances[kind]))
        cause = f"covers at least {least}, and the distance limit is {limit}"
    else:
        driving = trip / instance.travel.speed if instance.travel.durations is None else 0.0
        duration = driving + instance.service_times[customer]
        least, limit = (instance.amount(value, "time", ".6g") for value in (duration, instance.max_durations[kind]))
        cause = f"takes at least {least}, and the duration limit is {limit}"
    depot = instance.fleet.depot[kind]
    more = f", as do {len(remote) - 1} more" if len(remote) > 1 else ""
    return (
        f"customer {instance.customer_ids[customer]} lies out of every depot's reach{more}: a round trip from the "
        f"nearest that could serve it, {instance.depot_ids[depot]}, {cause}. Raise the limit or add a depot."
    )
