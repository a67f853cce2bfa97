"""Why no vehicle can serve a customer, even if it serves no one else."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdvrp.model.instance import NO_ROAD, Instance
from mdvrp.model.parts import NOWHERE
from mdvrp.model.schedule import RELATIVE_TOLERANCE
from mdvrp.model.travel import Floats, Ints, Travel

SLACK = 1 + RELATIVE_TOLERANCE
ACCESS, LOAD, STOCK, RANGE, WINDOW, SHIFT, DURATION, DRIVING, NONE = range(9)


class Trip(NamedTuple):
    """From a vehicle type's start to each of some customers, and on to its end."""

    length: Floats
    time_out: Floats
    time_back: Floats


class Obstacle(NamedTuple):
    """It reads as 'customer 7 VERB: CAUSE. ADVICE.'"""

    verb: str
    cause: str
    advice: str


Trips = Callable[[int, Ints], Trip]


def _trips(instance: Instance, way: Callable[[Travel, bool, int, bool, Ints], Floats]) -> Trips:
    """`way` gives the lengths or the times between a place and the customers, from that place or toward it."""

    def trip(kind: int, customers: Ints) -> Trip:
        travel, pace = instance.travel_of(kind), 1 / instance.fleet["speed_factor"][kind]

        def both(of_time: bool) -> list[Floats]:
            ends = zip(instance.ends_of(kind), (True, False), strict=True)
            return [
                np.zeros(len(customers)) if end == NOWHERE else way(travel, of_time, end, out, customers)
                for end, out in ends
            ]

        lengths = both(False)
        times = [each / travel.speed for each in lengths] if travel.durations is None else both(True)
        return Trip(lengths[0] + lengths[1], pace * times[0], pace * times[1])

    return trip


def _direct_way(travel: Travel, of_time: bool, place: int, is_out: bool, customers: Ints) -> Floats:
    between = travel.times_between if of_time else travel.between
    return between(np.array([place]), customers) if is_out else between(customers, np.array([place]))


def direct_trips(instance: Instance) -> Trips:
    return _trips(instance, _direct_way)


def _shortest_trips(instance: Instance) -> Trips:
    """A lower bound where a detour through other customers can be shorter than the direct way."""

    @cache
    def paths(travel: Travel, of_time: bool, is_out: bool) -> Floats:
        from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

        places = np.arange(instance.places)
        graph = csgraph_from_dense(travel.durations if of_time else travel.distances(places, places), null_value=np.inf)
        return np.array(dijkstra(graph if is_out else graph.T, indices=places[instance.customers :]))

    def way(travel: Travel, of_time: bool, place: int, is_out: bool, customers: Ints) -> Floats:
        if of_time or travel.matrix is not None:
            return np.asarray(paths(travel, of_time, is_out)[place - instance.customers, customers])
        direct = _direct_way(travel, of_time, place, is_out, customers)
        return (direct - float(travel.rounded * (instance.customers / 4 + 1))).clip(0)  # half a unit off each leg

    return _trips(instance, way)


def _moments(instance: Instance, kind: int, customers: Ints, trip: Trip) -> tuple[Floats, Floats, Floats]:
    """The earliest start of service, the earliest return, and the least duration."""
    fleet, orders, first = instance.fleet, instance.orders, instance.ends_of(kind)[0]
    out = trip.time_out + (
        instance.depot_table["loading_time"][first - instance.customers] if instance.is_depot(first) else 0
    )
    ready = orders["release"][customers] + out * (not fleet.reload_depots(kind))  # another depot may be nearer
    start = np.maximum.reduce([fleet["shift_start"][kind] + out, ready, orders["opens"][customers]])
    rest = instance.service_times[customers] + trip.time_back
    return start, start + rest, out + rest


def first_obstacles(instance: Instance, kind: int, customers: Ints, trip: Trip) -> NDArray[np.int64]:
    """Per customer, the first rule that keeps a vehicle type from serving it alone, or NONE."""
    fleet, (start, back, duration) = instance.fleet, _moments(instance, kind, customers, trip)
    too_large = (
        np.maximum(load.demand[customers], load.pickup[customers]) > load.capacity[kind] * SLACK
        for load in instance.loads
    )
    sources, from_depot = [fleet.depot[kind], *fleet.reload_depots(kind)], ~instance.orders.ends_shipment[customers]
    too_scarce = (load.demand[customers] * from_depot > load.stock[sources].max() * SLACK for load in instance.loads)
    broken = [
        ~instance.access.admits[instance.access.group[customers], kind],
        np.logical_or.reduce(list(too_large)),
        np.logical_or.reduce(list(too_scarce)),
        trip.length > fleet["max_distance"][kind] * SLACK,
        start > instance.orders["closes"][customers] * SLACK,
        back > fleet["shift_end"][kind] * SLACK,
        duration > fleet["max_duration"][kind] * SLACK,
        trip.time_out + trip.time_back > fleet["max_driving"][kind] * SLACK,
    ]
    return np.select(broken, range(NONE), NONE)


def obstacles(instance: Instance) -> Iterator[tuple[int, Callable[[], Obstacle]]]:
    """Each customer that no plan can serve, with a function that says why."""
    staffed, waiting = np.flatnonzero(instance.vehicles > 0).tolist(), np.arange(instance.customers)
    for trips in (direct_trips(instance), _shortest_trips(instance)):
        furthest, culprit = np.full(instance.customers, -1), np.zeros(instance.customers, np.int64)
        nearest = np.full(instance.customers, np.inf)
        for kind in staffed:
            if not len(waiting):
                return
            trip = trips(kind, waiting)
            rule = first_obstacles(instance, kind, waiting, trip)
            better = (rule > furthest[waiting]) | ((rule == furthest[waiting]) & (trip.length < nearest[waiting]))
            chosen = waiting[better]
            furthest[chosen], culprit[chosen], nearest[chosen] = rule[better], kind, trip.length[better]
            waiting = waiting[rule != NONE]
        if (furthest[waiting] <= STOCK).all():
            break  # no shorter way would help
    for place in waiting.tolist():
        yield place, partial(_explain, instance, place, int(furthest[place]), int(culprit[place]), trips)


def _explain(instance: Instance, customer: int, rule: int, kind: int, trips: Trips) -> Obstacle:
    if rule < 0:
        return Obstacle("cannot be served", "no depot has a vehicle", "Add one")
    if rule == ACCESS:
        return _explain_access(instance, customer)
    if rule == LOAD:
        return _explain_load(instance, customer)
    if rule == STOCK:
        return Obstacle("cannot be supplied", "no depot that could ship it has that much in stock", "Add stock")
    depot, alone = int(instance.fleet.depot[kind]), np.array([customer])
    trip, fleet = trips(kind, alone), instance.fleet
    start, back, duration = (float(each[0]) for each in _moments(instance, kind, alone, trip))
    source = f"from the nearest that could serve it, {instance.depot_ids[depot]},"
    if rule in (WINDOW, SHIFT):
        time, limit = (
            (start, instance.orders["closes"][customer]) if rule == WINDOW else (back, fleet["shift_end"][kind])
        )
        does, ends = ("arrives", "the window closes") if rule == WINDOW else ("is back", "its shift ends")
        return Obstacle(
            "cannot be served in time",
            f"a vehicle from {instance.depot_ids[depot]} {does} at {instance.moment(time)} at the earliest, "
            f"and {ends} at {instance.moment(limit)}",
            "Widen the window or the shift",
        )
    does, value, measure, quantity = {
        RANGE: ("covers", trip.length[0], "distance", "length"),
        DURATION: ("takes", duration, "duration", "time"),
        DRIVING: ("drives for", trip.time_out[0] + trip.time_back[0], "driving", "time"),
    }[rule]
    shape = "route" if fleet.ends else "round trip"
    least, most = (instance.amount(each, quantity, ".6g") for each in (value, fleet[f"max_{measure}"][kind]))
    return Obstacle(
        "lies out of every depot's reach",
        f"a {shape} {source} {does} at least {least}, and the {measure} limit is {most}",
        "Raise the limit or add a depot",
    )


def _explain_access(instance: Instance, customer: int) -> Obstacle:
    orders = instance.orders
    if orders.skills and NO_ROAD in orders.skills[customer]:
        return Obstacle("cannot be reached", "the road table has no road to it", "Check its coordinates")
    skills = " and ".join(sorted(orders.skills[customer])) if orders.skills else ""
    depots = " or ".join(
        str(instance.depot_ids[each]) for each in sorted(orders.depots[customer] if orders.depots else ())
    )
    where = f" at {depots}, to which it is tied," if depots else ""
    cause = f"no vehicle{where} has the skill {skills}" if skills else f"there is no vehicle{where[:-1]}"
    if orders.pins and orders.pins[customer]:
        names = " or ".join(str(instance.fleet.ids[kind]) for kind in sorted(orders.pins[customer]))
        cause = f"it is pinned to {names}, which is not available or lacks its skills or its depot"
    return Obstacle("has no vehicle that may serve it", cause, "Add such a vehicle")


def _explain_load(instance: Instance, customer: int) -> Obstacle:
    admitted = (instance.vehicles > 0) & instance.access.admits[instance.access.group[customer]]
    cause = "each vehicle that may serve it is too small for one of its loads"
    for load in reversed(instance.loads):
        for name, amount in (("pickup", load.pickup[customer]), ("demand", load.demand[customer])):
            if amount > (largest := load.capacity[admitted].max()) * SLACK:
                which = "" if admitted.sum() == np.count_nonzero(instance.vehicles) else " that may serve it"
                cause = (
                    f"its {name}, {load.amount(amount)}, exceeds the largest capacity{which}, {load.amount(largest)}"
                )
    return Obstacle("fits no vehicle", cause, "Split the order or add a larger vehicle")
