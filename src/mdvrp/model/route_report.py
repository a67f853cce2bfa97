"""One route, measured from the instance alone: its legs, its loads, its times and its cost."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from mdvrp.model.instance import Instance
from mdvrp.model.parts import NOWHERE, Break, Load, Window
from mdvrp.model.schedule import Schedule, Visit, schedule_of
from mdvrp.model.solution import Route
from mdvrp.model.travel import EARTH_RADIUS_KM, Travel


class Trip(NamedTuple):
    position: int  # of the place at which it is loaded
    depot: int  # whose goods it takes
    customers: list[int]


@dataclass(frozen=True)
class RouteReport:
    number: int
    route: Route
    depot: int
    places: tuple[int, ...]  # its start, its customers and reloads, and its end. The first and last may be NOWHERE
    trips: tuple[Trip, ...]
    legs: tuple[float, ...]
    load: float
    distance: float
    duration: float
    travel_times: tuple[float, ...]  # per leg
    vehicle_type: int
    cost: float
    visits: tuple[Visit, ...]  # per place
    schedule: Schedule
    on_board: tuple[tuple[float, ...], ...]  # per kind of load and leg

    @property
    def customers(self) -> list[int]:
        return [place for trip in self.trips for place in trip.customers]

    @property
    def path(self) -> list[int]:
        return [place for place in self.places if place != NOWHERE]

    @property
    def driving(self) -> float:
        return math.fsum(self.travel_times)


def measure(
    instance: Instance, number: int, route: Route, vehicle_type: int, stops: list[int], now: float | None = None
) -> RouteReport:
    fleet, (start, end) = instance.fleet, instance.ends_of(vehicle_type)
    places, trips = [start, *stops, end], [Trip(0, int(fleet.depot[vehicle_type]), [])]
    for position, place in enumerate(stops, start=1):
        if place < instance.customers:
            trips[-1].customers.append(place)
        else:
            trips.append(Trip(position, place - instance.customers, []))
    legs, times = _legs_and_times(instance, vehicle_type, places)
    visits, breaks = _visits(instance, vehicle_type, places, trips), fleet.breaks_of(vehicle_type)
    timed, breaks = _from_now(route, visits, breaks, now) if route.past or now else (visits, breaks)
    schedule, distance, driving = schedule_of(timed, times, breaks), math.fsum(legs), math.fsum(times)
    duration = driving + math.fsum(visit.length for visit in visits) + schedule.pauses
    paid = {"fixed": 1.0, "distance": distance, "time": duration, "driving": driving}
    paid["overtime"] = max(duration - float(fleet["paid_time"][vehicle_type]), 0.0)
    return RouteReport(
        number=number,
        route=route,
        depot=trips[0].depot,
        places=tuple(places),
        trips=tuple(trips),
        legs=legs,
        load=math.fsum(loaded(instance, instance.loads[0], trip) for trip in trips),
        distance=distance,
        duration=duration,
        travel_times=times,
        vehicle_type=vehicle_type,
        cost=sum(float(fleet[f"{name}_cost"][vehicle_type]) * amount for name, amount in paid.items()),
        visits=tuple(visits),
        schedule=schedule,
        on_board=tuple(
            tuple(leg for trip in trips for leg in _on_board(instance, load, trip)) for load in instance.loads
        ),
    )


def _legs_and_times(instance: Instance, kind: int, places: list[int]) -> tuple[tuple[float, ...], tuple[float, ...]]:
    travel, factor = instance.travel_of(kind), float(instance.fleet["speed_factor"][kind])
    path = [place for place in places if place != NOWHERE]
    legs = _lengths(travel, path)
    times = [leg / travel.speed for leg in legs] if travel.durations is None else travel.durations[path[:-1], path[1:]]
    first, last = ([0.0] * (place == NOWHERE) for place in (places[0], places[-1]))
    if not path:
        return (0.0,), (0.0,)
    return (*first, *legs, *last), (*first, *(float(time) / factor for time in times), *last)


def _lengths(travel: Travel, places: list[int]) -> list[float]:
    if travel.matrix is not None:
        lengths: list[float] = travel.matrix[places[:-1], places[1:]].tolist()
    else:
        assert travel.coordinates is not None
        apart = _haversine if travel.geographic else math.dist
        lengths = [apart(here, there) for here, there in pairwise(travel.coordinates[places].tolist())]
    return [float(math.floor(length + 0.5)) for length in lengths] if travel.rounded else lengths


def _haversine(here: list[float], there: list[float]) -> float:
    lon1, lat1, lon2, lat2 = map(math.radians, here + there)
    north, east = math.sin((lat2 - lat1) / 2), math.sin((lon2 - lon1) / 2)
    half_chord = math.sqrt(north**2 + math.cos(lat1) * math.cos(lat2) * east**2)
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, half_chord))


def _hours(instance: Instance, place: int) -> Window:
    if not instance.is_depot(place):
        return 0.0, math.inf
    opens, closes = (float(instance.depot_table[name][place - instance.customers]) for name in ("opens", "closes"))
    return opens, closes


def _visits(instance: Instance, kind: int, places: list[int], trips: list[Trip]) -> list[Visit]:
    orders, visits = instance.orders, []
    for position, _, stops in trips:
        opens, closes = _hours(instance, places[position])
        ready = max(opens, float(instance.fleet["shift_start"][kind]), *orders["release"][stops].tolist())
        at, loading = places[position], instance.depot_table["loading_time"]
        visits.append(
            Visit([(ready, closes)], float(loading[at - instance.customers]) if instance.is_depot(at) else 0.0)
        )
        lengths, setups = orders["service_time"][stops], orders["setup_time"][stops]
        if setups.any():
            before, locations = places[position : position + len(stops)], instance.travel.locations
            lengths = lengths + setups * (
                (locations[before] != locations[stops]) | [each == NOWHERE for each in before]
            )
        spans = zip(orders["opens"][stops].tolist(), orders["closes"][stops].tolist(), strict=True)
        windows = map(orders.windows_of, stops) if orders.windows else zip(spans)
        visits += map(Visit, windows, lengths.tolist())
    opens, closes = _hours(instance, places[-1])
    return [*visits, Visit([(opens, min(closes, float(instance.fleet["shift_end"][kind])))], 0.0)]


def _from_now(
    route: Route, visits: list[Visit], breaks: list[Break], now: float | None
) -> tuple[list[Visit], list[Break]]:
    """What has begun keeps its time, and nothing else starts before now. A break before the start may be over."""
    starts, rests = route.past or ((), ())
    soonest = max(now or 0.0, *starts, 0.0)
    fixed = [Visit([(time, time)], visit.length) for time, visit in zip(starts, visits[:-1], strict=False)]
    later = [
        Visit([(max(opens, soonest), closes) for opens, closes in windows], length)
        for windows, length in visits[len(fixed) : -1]
    ]
    taken = [each._replace(opens=time, closes=time) for time, each in zip(rests, breaks, strict=False)]
    due = [each._replace(opens=max(each.opens, soonest)) if starts else each for each in breaks[len(taken) :]]
    return [*fixed, *later, visits[-1]], taken + due


def loaded(instance: Instance, load: Load, trip: Trip) -> float:
    """At its depot."""
    return math.fsum(load.demand[trip.customers][~instance.orders.ends_shipment[trip.customers]].tolist())


def _on_board(instance: Instance, load: Load, trip: Trip) -> Iterator[float]:
    """Per leg: the depot's goods that are still to be delivered, and what was picked up and has not been."""
    demands = load.demand[trip.customers]
    handed_on = demands * instance.orders.ends_shipment[trip.customers]
    to_deliver = list(accumulate(reversed((demands - handed_on).tolist()), initial=0.0))[::-1]
    picked_up = accumulate((load.pickup[trip.customers] - handed_on).tolist(), initial=0.0)
    return (left + taken for left, taken in zip(to_deliver, picked_up, strict=True))
