"""The independent checker. It shares no cost code with any solver."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from mdvrp.model.aliases import with_own_ids
from mdvrp.model.instance import NO_ROAD, Id, Instance, id_key
from mdvrp.model.schedule import Schedule, on_board, schedule_of
from mdvrp.model.solution import Route, Solution
from mdvrp.model.travel import EARTH_RADIUS_KM

# Sums of decimals are inexact: three demands of 0.1 must fit a capacity of 0.3.
RELATIVE_TOLERANCE = 1e-9
# Files give a total to two decimals, cut or rounded.
STATED_DISTANCE_TOLERANCE = 0.011


@dataclass(frozen=True)
class RouteReport:
    number: int
    route: Route
    depot: int
    places: tuple[int, ...]  # from the depot back to it
    legs: tuple[float, ...]
    load: float
    distance: float
    duration: float
    travel_times: tuple[float, ...]  # per leg
    vehicle_type: int
    cost: float
    schedule: Schedule
    on_board: tuple[tuple[float, ...], ...]  # per kind of load and leg


@dataclass(frozen=True)
class Report:
    routes: tuple[RouteReport, ...]
    distance: float
    violations: tuple[str, ...]
    cost: float
    unserved: tuple[Id, ...] = ()

    @property
    def feasible(self) -> bool:
        return not self.violations


def check(instance: Instance, solution: Solution, *, allow_unserved: bool | None = None) -> Report:
    """Recompute a solution from the instance alone, and name every rule that it breaks.

    With `allow_unserved`, any customer may be left out, or none. Without, those that the solution lists as unserved.
    """
    places, depots, solution = instance.customer_places(), instance.depot_numbers(), with_own_ids(instance, solution)
    choices: dict[int, list[RouteReport]] = {}
    violations: list[str] = []
    visited: list[str] = []
    for number, route in solution.numbered():
        keys = list(map(id_key, route.customers))
        visited += keys
        violations += [f"route {number} visits {key}, which is not a customer" for key in keys if key not in places]
        if id_key(route.depot) not in depots:
            violations.append(f"route {number} starts at {route.depot}, which is not a depot")
        elif not (types := _types_named(instance, route, depots[id_key(route.depot)])):
            violations.append(f"route {number} takes the vehicle {route.vehicle}, which depot {route.depot} lacks")
        elif route.customers:
            stops = [places[key] for key in keys if key in places]
            choices[number] = [_measure(instance, number, route, kind, stops) for kind in types]
    reports = _with_vehicles(instance, choices)
    for report in reports:
        violations += [f"route {report.number} {fault}" for fault in _broken_limits(instance, report)]
    visits = Counter(visited)
    unserved = tuple(instance.customer_ids[place] for key, place in places.items() if key not in visits)
    excused = set(map(id_key, {True: unserved, False: (), None: solution.unserved}[allow_unserved]))
    for key in places:
        if (times := visits[key]) > 1:
            violations.append(f"customer {key} is visited {times} times")
        elif not times and key not in excused:
            violations.append(f"customer {key} is not visited")
    violations += _overused_fleets(instance, reports)
    distance = math.fsum(report.distance for report in reports)
    if solution.distance is not None and not agrees(solution.distance, distance):
        violations.append(f"the stated distance is {solution.distance:.4f}, but the routes cover {distance:.4f}")
    return Report(tuple(reports), distance, tuple(violations), math.fsum(report.cost for report in reports), unserved)


def agrees(stated: float, distance: float) -> bool:
    return math.isclose(stated, distance, rel_tol=RELATIVE_TOLERANCE, abs_tol=STATED_DISTANCE_TOLERANCE)


def _legs(instance: Instance, places: list[int]) -> tuple[float, ...]:
    travel = instance.travel
    if travel.matrix is not None:
        lengths = travel.matrix[places[:-1], places[1:]].tolist()
    else:
        assert travel.coordinates is not None
        apart = _haversine if travel.geographic else math.dist
        lengths = [apart(here, there) for here, there in pairwise(travel.coordinates[places].tolist())]
    return tuple(float(math.floor(length + 0.5)) for length in lengths) if travel.rounded else tuple(lengths)


def _haversine(here: list[float], there: list[float]) -> float:
    lon1, lat1, lon2, lat2 = map(math.radians, here + there)
    north, east = math.sin((lat2 - lat1) / 2), math.sin((lon2 - lon1) / 2)
    half_chord = math.sqrt(north**2 + math.cos(lat1) * math.cos(lat2) * east**2)
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, half_chord))


def _types_named(instance: Instance, route: Route, depot: int) -> list[int]:
    """A vehicle that is named after its depot may be any of that depot's."""
    named, types = getattr(route, "vehicle", None), list(instance.types_at(depot))
    if named is None:
        return types
    return [kind for kind in types if id_key(named) == id_key(instance.fleet.ids[kind])] or (
        types if id_key(named) == id_key(route.depot) else []
    )


def _measure(instance: Instance, number: int, route: Route, vehicle_type: int, stops: list[int]) -> RouteReport:
    depot, travel, fleet = int(instance.fleet.depot[vehicle_type]), instance.travel, instance.fleet
    places = [instance.customers + depot, *stops, instance.customers + depot]
    legs = _legs(instance, places)
    if travel.durations is None:
        times = tuple(leg / travel.speed for leg in legs)
    else:
        times = tuple(travel.durations[places[:-1], places[1:]].tolist())
    schedule, distance = schedule_of(instance, vehicle_type, stops, times), math.fsum(legs)
    duration = math.fsum(times) + math.fsum(instance.service_times[stops].tolist()) + schedule.waiting
    fixed, per_distance, per_time = (
        float(fleet[f"{name}_cost"][vehicle_type]) for name in ("fixed", "distance", "time")
    )
    return RouteReport(
        number=number,
        route=route,
        depot=depot,
        places=tuple(places),
        legs=legs,
        load=math.fsum(instance.demands[stops].tolist()),
        distance=distance,
        duration=duration,
        travel_times=times,
        vehicle_type=vehicle_type,
        cost=fixed + per_distance * distance + per_time * duration,
        schedule=schedule,
        on_board=tuple(on_board(load, stops) for load in instance.loads),
    )


def _with_vehicles(instance: Instance, choices: dict[int, list[RouteReport]]) -> list[RouteReport]:
    """A route that names no vehicle gets a type that can drive it, if the fleet allows that. Cheap ones come first."""
    if all(len(reports) == 1 for reports in choices.values()):
        return [reports[0] for reports in choices.values()]
    able = {}
    for number, reports in choices.items():
        sound = [report for report in reports if not any(_broken_limits(instance, report))] or reports
        able[number] = [report.vehicle_type for report in sorted(sound, key=lambda report: report.cost)]
    types = _match(able, instance.vehicles.tolist())
    return [each for number, reports in choices.items() for each in reports if each.vehicle_type == types[number]]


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


def _exceeds(value: float, limit: float) -> bool:
    return value > limit * (1 + RELATIVE_TOLERANCE)


def _broken_limits(instance: Instance, report: RouteReport) -> Iterator[str]:
    vehicle_type, start = report.vehicle_type, f"from depot {report.route.depot}:"
    for load, carried in zip(instance.loads, report.on_board, strict=True):
        if _exceeds(peak := max(carried), limit := load.capacity[vehicle_type]):
            leg = carried.index(peak)
            after = f" after customer {instance.customer_ids[report.places[leg]]}" if leg else ""
            yield (
                f"{start} load {load.amount(peak)}{after} exceeds the capacity, {load.amount(limit)}, "
                f"by {load.amount(peak - limit, '.6g')}"
            )
    for measure, quantity, value, limit in (
        ("duration", "time", report.duration, instance.max_durations[vehicle_type]),
        ("distance", "length", report.distance, instance.max_distances[vehicle_type]),
    ):
        if _exceeds(value, limit):
            yield (
                f"{start} {measure} {instance.amount(value, quantity)} exceeds the {measure} limit, "
                f"{instance.amount(limit, quantity)}, by {instance.amount(value - limit, quantity, '.6g')}"
            )
    yield from _missed_times(instance, report)
    yield from _wrong_vehicle(instance, report)


def _missed_times(instance: Instance, report: RouteReport) -> Iterator[str]:
    stops, starts = list(report.places[1:-1]), report.schedule.starts

    def delay(time: float) -> str:
        return f"{time * 60:.4g} min" if instance.units.time == "h" else f"{time:.6g}"

    for place, start, closes in zip(stops, starts[1:], instance.orders["closes"][stops].tolist(), strict=False):
        if _exceeds(start, closes):
            yield (
                f"serves customer {instance.customer_ids[place]} at {instance.moment(start)}, "
                f"{delay(start - closes)} after its window closes at {instance.moment(closes)}"
            )
    if _exceeds(starts[-1], end := instance.fleet["shift_end"][report.vehicle_type]):
        yield (
            f"returns at {instance.moment(starts[-1])}, {delay(starts[-1] - end)} after its shift ends "
            f"or its depot closes, at {instance.moment(end)}"
        )


def _wrong_vehicle(instance: Instance, report: RouteReport) -> Iterator[str]:
    orders, has = instance.orders, instance.fleet.skills[report.vehicle_type] if instance.fleet.skills else frozenset()
    for place in report.places[1:-1] if orders.skills or orders.depots else ():
        if orders.skills and (lacking := orders.skills[place] - has):
            names = " and ".join(sorted(lacking))
            how = (
                "to which the road table has no road"
                if NO_ROAD in lacking
                else f"with a vehicle that lacks the skill {names}"
            )
            yield f"serves customer {orders.ids[place]} {how}"
        if orders.depots and (ties := orders.depots[place]) and report.depot not in ties:
            names = " or ".join(str(instance.depot_ids[depot]) for depot in sorted(ties))
            yield f"serves customer {orders.ids[place]} from depot {report.route.depot}, but it is tied to {names}"


def _overused_fleets(instance: Instance, reports: list[RouteReport]) -> Iterator[str]:
    for kind, used in sorted(Counter(report.vehicle_type for report in reports).items()):
        if used > instance.vehicles[kind]:
            depot = int(instance.fleet.depot[kind])
            which = f" of type {instance.fleet.ids[kind]}" if len(instance.types_at(depot)) > 1 else ""
            count = instance.vehicles[kind]
            yield f"depot {instance.depot_ids[depot]} uses {used} vehicles{which}, but has {count:.0f}"
