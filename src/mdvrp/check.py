"""The independent checker. It shares no cost code with any solver."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from mdvrp.instance import EARTH_RADIUS_KM, Instance
from mdvrp.solution import Route, Solution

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


@dataclass(frozen=True)
class Report:
    routes: tuple[RouteReport, ...]
    distance: float
    violations: tuple[str, ...]

    @property
    def feasible(self) -> bool:
        return not self.violations


def check(instance: Instance, solution: Solution) -> Report:
    """Recompute a solution from the instance alone, and name every rule that it breaks."""
    places, depots = instance.customer_places(), instance.depot_numbers()
    reports: list[RouteReport] = []
    violations: list[str] = []
    for number, route in enumerate(solution.routes, start=1):
        unknown = [label for label in route.customers if str(label) not in places]
        violations += [f"route {number} visits {label}, which is not a customer" for label in unknown]
        if str(route.depot) not in depots:
            violations.append(f"route {number} starts at {route.depot}, which is not a depot")
        elif route.customers:
            stops = [places[str(label)] for label in route.customers if str(label) in places]
            reports.append(_measure(instance, route, depots[str(route.depot)], stops))
            violations += [f"route {number} {fault}" for fault in _broken_limits(instance, reports[-1])]
    violations += _wrong_visits(instance, solution)
    violations += _overused_fleets(instance, reports)
    distance = math.fsum(report.distance for report in reports)
    if solution.distance is not None and not agrees(solution.distance, distance):
        violations.append(f"the stated distance is {solution.distance:.4f}, but the routes cover {distance:.4f}")
    return Report(tuple(reports), distance, tuple(violations))


def agrees(stated: float, distance: float) -> bool:
    return math.isclose(stated, distance, rel_tol=RELATIVE_TOLERANCE, abs_tol=STATED_DISTANCE_TOLERANCE)


def _leg(instance: Instance, start: int, end: int) -> float:
    if instance.matrix is not None:
        length = float(instance.matrix[start, end])
    else:
        assert instance.coordinates is not None
        here, there = instance.coordinates[start].tolist(), instance.coordinates[end].tolist()
        length = _haversine(here, there) if instance.geographic else math.dist(here, there)
    return float(math.floor(length + 0.5)) if instance.rounded else length


def _haversine(here: list[float], there: list[float]) -> float:
    lon1, lat1, lon2, lat2 = map(math.radians, here + there)
    north, east = math.sin((lat2 - lat1) / 2), math.sin((lon2 - lon1) / 2)
    half_chord = math.sqrt(north**2 + math.cos(lat1) * math.cos(lat2) * east**2)
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, half_chord))


def _measure(instance: Instance, route: Route, depot: int, stops: list[int]) -> RouteReport:
    home = instance.customers + depot
    places = (home, *stops, home)
    legs = tuple(_leg(instance, start, end) for start, end in pairwise(places))
    distance = math.fsum(legs)
    duration = distance / instance.speed + math.fsum(instance.service_times[stops])
    return RouteReport(route, depot, places, legs, math.fsum(instance.demands[stops]), distance, duration)


def _broken_limits(instance: Instance, report: RouteReport) -> Iterator[str]:
    for measure, value, limit_name, limits in (
        ("load", report.load, "capacity", instance.capacities),
        ("duration", report.duration, "duration limit", instance.max_durations),
        ("distance", report.distance, "distance limit", instance.max_distances),
    ):
        limit = limits[report.depot]
        if value > limit * (1 + RELATIVE_TOLERANCE):
            yield (
                f"from depot {report.route.depot}: {measure} {value:.10g} "
                f"exceeds the {limit_name}, {limit:.10g}, by {value - limit:.6g}"
            )


def _wrong_visits(instance: Instance, solution: Solution) -> Iterator[str]:
    visits = Counter(str(label) for route in solution.routes for label in route.customers)
    for label in map(str, instance.customer_ids):
        if visits[label] == 0:
            yield f"customer {label} is not visited"
        elif visits[label] > 1:
            yield f"customer {label} is visited {visits[label]} times"


def _overused_fleets(instance: Instance, reports: list[RouteReport]) -> Iterator[str]:
    for depot, used in sorted(Counter(report.depot for report in reports).items()):
        if used > instance.vehicles[depot]:
            yield f"depot {instance.depot_ids[depot]} uses {used} vehicles, but has {instance.vehicles[depot]:.0f}"
