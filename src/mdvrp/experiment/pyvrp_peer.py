"""PyVRP as a peer in comparisons. No solver of ours calls it."""

import hashlib
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mdvrp.errors import InputError
from mdvrp.instance import Floats, Instance
from mdvrp.solution import Route, Solution, TracePoint, thin_trace
from mdvrp.solvers.geometry import distances
from mdvrp.solvers.parameters import Parameters, number

# PyVRP counts in integers. Distances, times and loads share one scale, so its penalties keep their meaning.
SCALE = 10_000
_NO_LIMIT = np.iinfo(np.int64).max


@dataclass(frozen=True)
class PyvrpParameters(Parameters):
    max_penalty: float = number(100_000.0, 0.1, 1e9)  # PyVRP's own default


def source_hash() -> str:
    from importlib.metadata import PackageNotFoundError, version

    try:
        return f"{version('pyvrp')}-{hashlib.sha256(Path(__file__).read_bytes()).hexdigest()[:8]}"
    except PackageNotFoundError as error:
        raise InputError("PyVRP is not installed. Install it with: pip install 'pyvrp>=0.14,<0.15'") from error


def _up(values: Floats) -> Any:
    """Needs round up and limits round down, so that what PyVRP finds feasible is feasible."""
    return np.ceil(values * SCALE * (1 - 1e-12)).astype(np.int64)


def _down(limit: float) -> int:
    return int(min(limit * SCALE * (1 + 1e-12), _NO_LIMIT))


def _problem_data(instance: Instance, depots: list[int]) -> Any:
    import pyvrp

    places = np.arange(instance.customers + instance.depots)
    exact = distances(instance, places, places)
    lengths = _up(exact) if np.isfinite(instance.max_distances).any() else np.rint(exact * SCALE).astype(np.int64)
    timed = np.isfinite(instance.max_durations).any()
    points = np.zeros((len(places), 2)) if instance.coordinates is None else instance.coordinates
    needs = zip(_up(instance.demands).tolist(), _up(instance.service_times * instance.speed).tolist(), strict=True)
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(x, y) for x, y in points.tolist()],
        clients=[
            pyvrp.Client(place, [demand], service_duration=service) for place, (demand, service) in enumerate(needs)
        ],
        depots=[pyvrp.Depot(instance.customers + depot) for depot in depots],
        vehicle_types=[
            pyvrp.VehicleType(
                num_available=int(min(instance.vehicles[depot], instance.customers)),
                capacity=[_down(instance.capacities[depot])],
                start_depot=number,
                end_depot=number,
                shift_duration=_down(instance.max_durations[depot] * instance.speed),
                max_distance=_down(instance.max_distances[depot]),
            )
            for number, depot in enumerate(depots)
        ],
        distance_matrices=[lengths],
        duration_matrices=[_up(exact) if timed else np.zeros_like(lengths)],
    )


def solve_with_pyvrp(
    instance: Instance, seed: int, iterations: int | None, time_limit: float | None, max_penalty: float
) -> Solution:
    """The clock starts after the instance is converted. The caller's checker recomputes the distance."""
    import pyvrp

    depots = np.flatnonzero(instance.vehicles).tolist()
    data = _problem_data(instance, depots)
    trace: list[TracePoint] = []
    done, best, started = -1, _NO_LIMIT, time.perf_counter()

    def stop(cost: int) -> bool:
        nonlocal done, best
        done, seconds = done + 1, time.perf_counter() - started
        if cost < best:
            best = cost
            trace.append(TracePoint(done, seconds, cost / SCALE))
        return done >= (iterations or np.inf) or seconds >= (time_limit or np.inf)

    params = pyvrp.SolveParams(penalty=pyvrp.PenaltyParams(max_penalty=max_penalty))
    result = pyvrp.solve(data, stop, seed=seed % 2**32, collect_stats=False, params=params)
    seconds = time.perf_counter() - started
    routes = tuple(
        Route(
            instance.depot_ids[depots[route.start_depot()]],
            tuple(instance.customer_ids[visit.idx] for visit in route if visit.is_client()),
        )
        for route in result.best.routes()
    )
    return Solution(routes, seconds=seconds, iterations=done, trace=thin_trace(trace))
