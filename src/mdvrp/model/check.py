"""The independent checker. It shares no cost code with any solver."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from mdvrp.model.instance import Instance, id_key
from mdvrp.model.solution import Route, Solution
from mdvrp.model.travel import EARTH_RADIUS_KM

# Sums of decimals are inexact: three demands of 0.1 must fit a capacity of 0.3.
RELATIVE_TOLERANCE = 1e-9
# Files give a total to two decimals, cut or rounded.
STATED_DISTANCE_TOLERANCE = 0.011


@dataclass(frozen=True)
class RouteReport:
    route: Route
    depot: int
    places: tuple[int, ...]  # from the depot back to it
    legs: tuple[float, ...]
    load: float
    distance: float
    duration: float
    travel_times: tuple[float, ...]  # per leg
    vehicle_type: int
    cost: float = math.nan


@dataclass(frozen=True)
class Report:
    routes: tuple[RouteReport, ...]
    distance: float
    violations: tuple[str, ...]
    cost: float

    @property
    def feasible(self) -> bool:
        return not self.violations


def check(instance: Instance, solution: Solution) -> Report:
    """Recompute a solution from the instance alone, and name every rule that it breaks."""
    places, depots = instance.customer_places(), instance.depot_numbers()
    measured: dict[int, RouteReport] = {}
    choices: dict[int, list[int]] = {}
    violations: list[str] = []
    for number, route in enumerate(solution.routes, start=1):
        unknown = [label for label in route.customers if id_key(label) not in places]
        violations += [f"route {number} visits {label}, which is not a customer" for label in unknown]
        if id_key(route.depot) not in depots:
            violations.append(f"route {number} starts at {route.depot}, which is not a depot")
        elif not (types := _types_named(instance, route, depots[id_key(route.depot)])):
            violations.append(f"route {number} takes the vehicle {route.vehicle}, which depot {route.depot} lacks")
        elif route.customers:
            stops = [places[id_key(label)] for label in route.customers if id_key(label) in places]
            measured[number], choices[number] = _measure(instance, route, types[0], stops), types
    reports = _with_vehicles(instance, measured, choices)
    for number, report in reports.items():
        violations += [f"route {number} {fault}" for fault in _broken_limits(instance, report, report.vehicle_type)]
    violations += _wrong_visits(instance, solution)
    violations += _overused_fleets(instance, list(reports.values()))
    distance = math.fsum(report.distance for report in reports.values())
    cost = math.fsum(report.cost for report in reports.values())
    if solution.distance is not None and not agrees(solution.distance, distance):
        violations.append(f"the stated distance is {solution.distance:.4f}, but the routes cover {distance:.4f}")
    return Report(tuple(reports.values()), distance, tuple(violations), cost)


def agrees(stated: float, distance: float) -> bool:
    return math.isclose(stated, distance, rel_tol=RELATIVE_TOLERANCE, abs_tol=STATED_DISTANCE_TOLERANCE)


def _leg(instance: Instance, start: int, end: int) -> float:
    if instance.travel.matrix is not None:
        length = float(instance.travel.matrix[start, end])
    else:
        assert instance.travel.coordinates is not None
        here, there = instance.travel.coordinates[start].tolist(), instance.travel.coordinates[end].tolist()
        length = _haversine(here, there) if instance.travel.geographic else math.dist(here, there)
    return float(math.floor(length + 0.5)) if instance.travel.rounded else length


def _haversine(here: list[float], there: list[float]) -> float:
    lon1, lat1, lon2, lat2 = map(math.radians, here + there)
    north, east = math.sin((lat2 - lat1) / 2), math.sin((lon2 - lon1) / 2)
    half_chord = math.sqrt(north**2 + math.cos(lat1) * math.cos(lat2) * east**2)
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, half_chord))


def _types_named(instance: Instance, route: Route, depot: int) -> list[int]:
    named = getattr(route, "vehicle", None)
    return [
        kind for kind in instance.types_at(depot) if named is None or id_key(named) == id_key(instance.fleet.ids[kind])
    ]


def _measure(instance: Instance, route: Route, vehicle_type: int, stops: list[int]) -> RouteReport:
    depot, travel = int(instance.fleet.depot[vehicle_type]), instance.travel
    places = (instance.customers + depot, *stops, instance.customers + depot)
    legs = tuple(_leg(instance, start, end) for start, end in pairwise(places))
    if travel.durations is None:
        times = tuple(leg / travel.speed for leg in legs)
    else:
        times = tuple(float(travel.durations[start, end]) for start, end in pairwise(places))
    load, duration = math.fsum(instance.demands[stops]), math.fsum(times) + math.fsum(instance.service_times[stops])
    return RouteReport(route, depot, places, legs, load, math.fsum(legs), duration, times, vehicle_type)


def _with_vehicles(
    instance: Instance, measured: dict[int, RouteReport], choices: dict[int, list[int]]
) -> dict[int, RouteReport]:
    """Prices each route. One that names no vehicle gets a type that can drive it, if the fleet allows that."""
    fleet, reports = instance.fleet, {}
    types = {number: report.vehicle_type for number, report in measured.items()}
    if any(len(kinds) > 1 for kinds in choices.values()):
        able = {
            number: [kind for kind in kinds if not any(_broken_limits(instance, measured[number], kind))] or kinds
            for number, kinds in choices.items()
        }
        types = _match(able, instance.vehicles.tolist())
    fixed, per_distance, per_time = (fleet[name].tolist() for name in ("fixed_cost", "distance_cost", "time_cost"))
    for number, report in measured.items():
        kind = types[number]
        cost = fixed[kind] + per_distance[kind] * report.distance + per_time[kind] * report.duration
        reports[number] = replace(report, vehicle_type=kind, cost=cost)
    return reports


def _match(able: dict[int, list[int]], counts: list[float]) -> dict[int, int]:
    """A largest matching of routes to vehicles, by augmenting paths. A route left over takes its first choice."""
    drivers: list[list[int]] = [[] for _ in counts]

    def place(route: int, tried: set[int]) -> bool:
        for kind in able[route]:
            if kind in tried:
                continue
            tried.add(kind)
            if len(drivers[kind]) >= counts[kind]:
                moved = next((other for other in drivers[kind] if place(other, tried)), None)
                if moved is None:
                    continue
                drivers[kind].remove(moved)
            drivers[kind].append(route)
            return True
        return False

    left_over = {route: kinds[0] for route, kinds in able.items() if not place(route, set())}
    return left_over | {route: kind for kind, routes in enumerate(drivers) for route in routes}


def _broken_limits(instance: Instance, report: RouteReport, vehicle_type: int) -> Iterator[str]:
    for measure, quantity, value, limit_name, limits in (
        ("load", "load", report.load, "capacity", instance.capacities),
        ("duration", "time", report.duration, "duration limit", instance.max_durations),
        ("distance", "length", report.distance, "distance limit", instance.max_distances),
    ):
        limit = limits[vehicle_type]
        if value > limit * (1 + RELATIVE_TOLERANCE):
            excess = instance.amount(value - limit, quantity, ".6g")
            yield (
                f"from depot {report.route.depot}: {measure} {instance.amount(value, quantity)} exceeds the "
                f"{limit_name}, {instance.amount(limit, quantity)}, by {excess}"
            )


def _wrong_visits(instance: Instance, solution: Solution) -> Iterator[str]:
    visits = Counter(id_key(label) for route in solution.routes for label in route.customers)
    for label in map(id_key, instance.customer_ids):
        if visits[label] == 0:
            yield f"customer {label} is not visited"
        elif visits[label] > 1:
            yield f"customer {label} is visited {visits[label]} times"


def _overused_fleets(instance: Instance, reports: list[RouteReport]) -> Iterator[str]:
    for kind, used in sorted(Counter(report.vehicle_type for report in reports).items()):
        if used > instance.vehicles[kind]:
            depot = int(instance.fleet.depot[kind])
            which = f" of type {instance.fleet.ids[kind]}" if len(instance.types_at(depot)) > 1 else ""
            count = instance.vehicles[kind]
            yield f"depot {instance.depot_ids[depot]} uses {used} vehicles{which}, but has {count:.0f}"
