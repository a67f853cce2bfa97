"""VDBA with one more operator: after its local search, each customer tries every other place in its own route."""

import numpy as np

import mdvrp


@mdvrp.compiled
def or_opt(
    distances: np.ndarray, demands: np.ndarray, capacities: np.ndarray, stops: np.ndarray, sizes: np.ndarray
) -> None:
    """A row of `stops` is a vehicle's route: its depot, `sizes[vehicle]` customers, and its depot again."""
    for vehicle in range(len(sizes)):
        for stop in range(1, sizes[vehicle] + 1):
            move_to_best_place(distances, stops[vehicle], sizes[vehicle], stop)


@mdvrp.inlined
def move_to_best_place(distances: np.ndarray, route: np.ndarray, size: int, stop: int) -> None:
    customer = route[stop]
    best, best_stop = detour(distances, route[stop - 1], customer, route[stop + 1]) - 1e-9, stop
    for leg in range(size + 1):
        added = detour(distances, route[leg], customer, route[leg + 1])
        if leg != stop and leg != stop - 1 and added < best:
            best, best_stop = added, leg + 1 if leg < stop else leg
    step = 1 if best_stop > stop else -1
    for place in range(stop, best_stop, step):
        route[place] = route[place + step]
    route[best_stop] = customer


@mdvrp.inlined
def detour(distances: np.ndarray, before: int, customer: int, after: int) -> float:
    return distances[before, customer] + distances[customer, after] - distances[before, after]


def solve(
    instance: mdvrp.Instance, seed: int, iterations: int | None, time_limit: float | None, neighbours: int = 60
) -> mdvrp.Solution:
    budget = {"iterations": iterations, "time_limit": time_limit}
    return mdvrp.solve(instance, "vdba", seed=seed, operator=or_opt, neighbours=neighbours, **budget)
