"""An instance in PyVRP's terms, which are whole numbers."""

from typing import Any, NamedTuple

import numpy as np

from mdvrp.model.instance import Instance
from mdvrp.model.parts import NOWHERE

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
    clients: list[int]  # and for each of its clients. An order with several windows is a group of them
    cost_scale: float
    penalty_scale: float


class _Scales:
    """Times are stated as lengths. Needs round up and limits down, so that what PyVRP finds feasible is feasible."""

    def __init__(self, instance: Instance, longest: float) -> None:
        fleet, self.speed = instance.fleet, instance.travel.usual_speed
        rates = np.array([fleet["distance_cost"], fleet["time_cost"] / self.speed, fleet["overtime_cost"] / self.speed])
        usual_rate = rates[:2, instance.vehicles > 0].sum(axis=0).mean() or 1.0
        fine = 1.0 if (rates == rates.round()).all() else FINE_RATE / usual_rate
        self.length = min(SCALE if fine == 1 else SCALE / 10, LONGEST_LEG / longest / (1 if fine == 1 else 50))
        self.rates, self.money, self.penalty = np.rint(rates * fine).astype(int), self.length * fine, usual_rate * fine
        sizes = np.array([np.maximum(load.demand, load.pickup).mean() or 1.0 for load in instance.loads])
        # Where the scale is not the usual one, a typical load is made as large as a tenth of a typical distance.
        self.loads = (sizes[0] if self.length == SCALE else instance.travel.usual_distance / 10) / sizes

    def up(self, values: Any) -> Any:
        return np.ceil(values * self.length * (1 - 1e-12)).astype(np.int64)

    def down(self, limit: float) -> int:
        return int(min(limit * self.length * (1 + 1e-12), NO_LIMIT))

    def time(self, value: float) -> int:
        return int(self.up(np.float64(value) * self.speed))

    def window(self, opens: float, closes: float) -> tuple[int, int]:
        return self.time(opens), max(self.down(closes * self.speed), self.time(opens))


def _orders(instance: Instance, scale: _Scales, pyvrp: Any) -> tuple[dict[str, Any], list[int]]:
    orders, clients, groups, owners = instance.orders, [], list[Any](), list[int]()
    deliveries, pickups = (
        scale.up(np.column_stack([getattr(load, name) for load in instance.loads]) * scale.loads).tolist()
        for name in ("demand", "pickup")
    )

    def worth(prize: float) -> dict[str, Any]:
        return {"prize": round(prize * scale.money), "required": False} if prize < np.inf else {"required": True}

    def timing(place: int) -> tuple[int, ...]:
        return *scale.window(*orders.windows_of(place)[0]), scale.time(orders["service_time"][place])

    for place in np.flatnonzero(orders.partners < 0).tolist():
        windows, terms = orders.windows_of(place), worth(orders["prize"][place])
        if len(windows) > 1:
            terms = {"required": False, "group": len(groups)}
            groups.append(pyvrp.ClientGroup(list(range(len(owners), len(owners) + len(windows))), required=True))
        for window in windows:
            service, release = (scale.time(orders[name][place]) for name in ("service_time", "release"))
            opens, closes = scale.window(*window)
            clients.append(
                pyvrp.Client(
                    place, deliveries[place], pickups[place], service, opens, closes, min(release, closes), **terms
                )
            )
            owners.append(place)
    shipments = [
        pyvrp.Shipment(
            first, second, *timing(first), *timing(second), pickups[first], **worth(2 * orders["prize"][first])
        )
        for first, second in orders.shipments
    ]
    return {"clients": clients, "groups": groups, "shipments": shipments}, owners


def convert(instance: Instance, pyvrp: Any) -> Converted:
    """Each place past the customers is a depot. One more, at no distance from any, stands for an open end."""
    fleet, places, kinds = instance.fleet, np.arange(instance.places), np.flatnonzero(instance.vehicles).tolist()
    scale, has_open_end = (
        _Scales(instance, instance.distances().max() or 1.0),
        any(NOWHERE in each for each in fleet.ends),
    )
    barred = np.pad(
        ~instance.access.admits[instance.access.group].T, [(0, 0), (0, instance.places - instance.customers)]
    )
    traits = np.column_stack([barred, fleet["speed_factor"], fleet.profiles or np.zeros(len(barred))])
    _, firsts, profile = np.unique(traits, axis=0, return_index=True, return_inverse=True)
    is_timed = instance.has_clock() or any(map(fleet.uses, ("max_duration", "time_cost", "overtime_cost")))
    lengths, times, far = list[Any](), list[Any](), {}
    for number, kind in enumerate(firsts.tolist()):
        travel = instance.travel_of(kind)
        exact = travel.distances(places, places)
        length = scale.up(exact) if fleet.uses("max_distance") else np.rint(exact * scale.length).astype(np.int64)
        time = scale.up(
            travel.times_between(places[:, None], places) * scale.speed / fleet["speed_factor"][kind] * is_timed
        )
        far[number] = FORBIDDEN_LEGS * (int(length.max()) + 1) if barred[kind].any() else NO_LIMIT
        for matrices, matrix in ((lengths, length), (times, time)):
            matrices.append(np.pad(matrix, (0, int(has_open_end))))
        lengths[-1][:, np.flatnonzero(barred[kind])] = far[number]
        np.fill_diagonal(lengths[-1], 0)

    def vehicle_type(kind: int) -> Any:
        start, end = (instance.places if each == NOWHERE else each for each in instance.ends_of(kind))
        opens, closes = scale.window(fleet["shift_start"][kind], fleet["shift_end"][kind])
        longest, paid = (scale.down(fleet[name][kind] * scale.speed) for name in ("max_duration", "paid_time"))
        return pyvrp.VehicleType(
            num_available=int(min(instance.vehicles[kind], instance.customers)),
            capacity=[
                scale.down(factor * load.capacity[kind])
                for factor, load in zip(scale.loads, instance.loads, strict=True)
            ],
            start_depot=start - instance.customers,
            end_depot=end - instance.customers,
            fixed_cost=round(fleet["fixed_cost"][kind] * scale.money),
            tw_early=opens,
            tw_late=closes,
            shift_duration=min(longest, paid),
            max_overtime=min(max(longest - paid, 0), NO_LIMIT // 4),
            max_distance=min(scale.down(instance.max_distances[kind]), far[profile[kind]] - 1),
            unit_distance_cost=scale.rates[0, kind],
            unit_duration_cost=scale.rates[1, kind],
            unit_overtime_cost=scale.rates[2, kind],
            profile=int(profile[kind]),
            reload_depots=list(fleet.reload_depots(kind)),
            max_reloads=int(min(fleet["max_trips"][kind] - 1, instance.customers)),
        )

    hours, count = instance.depot_table, len(lengths[0])
    depots = [
        pyvrp.Depot(instance.customers + number, *scale.window(opens, closes), scale.time(loading))
        for number, (opens, closes, loading) in enumerate(
            zip(hours["opens"], hours["closes"], hours["loading_time"], strict=True)
        )
    ]
    points = np.zeros((count, 2))
    points[: instance.places] = 0 if instance.travel.coordinates is None else instance.travel.coordinates
    orders, owners = _orders(instance, scale, pyvrp)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(x, y) for x, y in points.tolist()],
        depots=depots + [pyvrp.Depot(place) for place in range(instance.customers + instance.depots, count)],
        vehicle_types=list(map(vehicle_type, kinds)),
        distance_matrices=lengths,
        duration_matrices=times,
        **orders,
    )
    return Converted(data, kinds, owners, scale.money, scale.penalty)
