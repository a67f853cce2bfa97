"""An instance in PyVRP's terms, which are whole numbers."""

from typing import Any, NamedTuple

import numpy as np

from mdvrp.model.instance import Instance
from mdvrp.model.travel import Floats

# Distances, times and loads share one scale, so PyVRP's penalties keep their meaning.
SCALE, LONGEST_LEG = 10_000, 2e7
# Where a cost per distance or time is no whole number, a typical one becomes this.
FINE_RATE = 1000
# As PyVRP's own reader does, a vehicle type gets very long ways to the customers that it may not serve.
FORBIDDEN_LEGS = 50
NO_LIMIT = np.iinfo(np.int64).max


class Converted(NamedTuple):
    data: Any
    kinds: list[int]  # our number for each of its vehicle types
    cost_scale: float
    penalty_scale: float


def convert(instance: Instance, pyvrp: Any) -> Converted:
    """Times are stated as lengths. Needs round up and limits down, so that what PyVRP finds feasible is feasible."""
    travel, orders, fleet, exact = instance.travel, instance.orders, instance.fleet, instance.distances()
    kinds, speed = np.flatnonzero(instance.vehicles).tolist(), travel.usual_speed
    rates = np.array([fleet["distance_cost"], fleet["time_cost"] / speed])
    fine = 1.0 if (rates == rates.round()).all() else FINE_RATE / rates[:, kinds].sum(axis=0).mean()
    scale = min(SCALE if fine == 1 else SCALE / 10, LONGEST_LEG / (exact.max() or 1.0) / (1 if fine == 1 else 50))

    def up(values: Floats) -> Any:
        return np.ceil(values * scale * (1 - 1e-12)).astype(np.int64)

    def down(limit: float) -> int:
        return int(min(limit * scale * (1 + 1e-12), NO_LIMIT))

    lengths = up(exact) if fleet.uses("max_distance") else np.rint(exact * scale).astype(np.int64)
    is_timed = any(
        table.uses(name)
        for table, name in ((fleet, "max_duration"), (fleet, "time_cost"), (fleet, "shift_end"), (orders, "closes"))
    )
    times = up(exact if travel.durations is None else travel.durations * speed) if is_timed else np.zeros_like(lengths)
    barred, profile = np.unique(~instance.access.admits[instance.access.group].T, axis=0, return_inverse=True)
    far = FORBIDDEN_LEGS * (int(lengths.max()) + 1)

    def per_profile(matrix: Any) -> list[Any]:
        copies = [np.where(np.pad(row, (0, instance.depots)), far, matrix) for row in barred]
        for copy in copies:
            np.fill_diagonal(copy, 0)
        return copies

    sizes = [np.maximum(load.demand, load.pickup).mean() or 1.0 for load in instance.loads]
    # Where the scale is not the usual one, a typical load is made as large as a tenth of a typical distance.
    first = 1.0 if scale == SCALE else travel.usual_distance / 10 / sizes[0]
    loads = [(first * (sizes[0] / size), load) for size, load in zip(sizes, instance.loads, strict=True)]
    deliveries, pickups = (
        np.transpose([up(factor * getattr(load, name)) for factor, load in loads]).tolist()
        for name in ("demand", "pickup")
    )
    service, opens = (up(orders[name] * speed).tolist() for name in ("service_time", "opens"))
    closes = [max(down(time * speed), least) for time, least in zip(orders["closes"].tolist(), opens, strict=True)]
    points = np.zeros((len(exact), 2)) if travel.coordinates is None else travel.coordinates
    depots, leaves = sorted(set(fleet.depot[kinds].tolist())), up(fleet["shift_start"] * speed).tolist()
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(x, y) for x, y in points.tolist()],
        clients=[
            pyvrp.Client(place, *values)
            for place, values in enumerate(zip(deliveries, pickups, service, opens, closes, strict=True))
        ],
        depots=[pyvrp.Depot(instance.customers + depot) for depot in depots],
        vehicle_types=[
            pyvrp.VehicleType(
                num_available=int(min(instance.vehicles[kind], instance.customers)),
                capacity=[down(factor * load.capacity[kind]) for factor, load in loads],
                start_depot=depots.index(fleet.depot[kind]),
                end_depot=depots.index(fleet.depot[kind]),
                fixed_cost=round(fleet["fixed_cost"][kind] * scale * fine),
                tw_early=leaves[kind],
                tw_late=max(down(fleet["shift_end"][kind] * speed), leaves[kind]),
                shift_duration=down(instance.max_durations[kind] * speed),
                max_distance=min(
                    down(instance.max_distances[kind]), far - 1 if barred[profile[kind]].any() else NO_LIMIT
                ),
                unit_distance_cost=round(rates[0, kind] * fine),
                unit_duration_cost=round(rates[1, kind] * fine),
                profile=int(profile[kind]),
            )
            for kind in kinds
        ],
        distance_matrices=per_profile(lengths),
        duration_matrices=[times] * len(barred),
    )
    return Converted(data, kinds, scale * fine, 1.0 if fine == 1 else FINE_RATE)
