"""Why no vehicle can serve a customer, even if it serves no one else."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdvrp.model.check import RELATIVE_TOLERANCE
from mdvrp.model.instance import NO_ROAD, Instance
from mdvrp.model.travel import Floats, Ints

SLACK = 1 + RELATIVE_TOLERANCE
ACCESS, LOAD, RANGE, WINDOW, SHIFT, DURATION, NONE = range(7)


class Trip(NamedTuple):
    """From one depot to each of some customers, and back."""

    length: Floats
    time_out: Floats
    time_back: Floats


class Obstacle(NamedTuple):
    """It reads as 'customer 7 VERB: CAUSE. ADVICE.'"""

    verb: str
    cause: str
    advice: str


Trips = Callable[[int, Ints], Trip]


def direct_trips(instance: Instance) -> Trips:
    travel = instance.travel

    def trip(depot: int, customers: Ints) -> Trip:
        home = np.array([instance.customers + depot])
        out = back = travel.distances(home, customers)[0]
        if travel.matrix is not None:
            back = travel.distances(customers, home)[:, 0]
        if travel.durations is None:
            return Trip(out + back, out / travel.speed, back / travel.speed)
        return Trip(out + back, travel.durations[home[0], customers], travel.durations[customers, home[0]])

    return trip


def _shortest_trips(instance: Instance) -> Trips:
    """A lower bound where a detour through other customers can be shorter than the direct way."""
    travel, direct = instance.travel, direct_trips(instance)

    @cache
    def paths(of_time: bool) -> Floats:
        from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

        graph = csgraph_from_dense(travel.durations if of_time else instance.distances(), null_value=np.inf)
        homes = instance.customers + np.arange(instance.depots)
        return np.array([dijkstra(graph, indices=homes), dijkstra(graph.T, indices=homes)])

    def trip(depot: int, customers: Ints) -> Trip:
        if travel.matrix is not None:
            out, back = paths(False)[:, depot, customers]
        else:  # rounding takes at most half a unit off each leg
            out = back = np.maximum(
                direct(depot, customers).length / 2 - travel.rounded * (instance.customers / 4 + 1), 0
            )
        if travel.durations is None:
            return Trip(out + back, out / travel.speed, back / travel.speed)
        return Trip(out + back, *paths(True)[:, depot, customers])

    return trip


def _moments(instance: Instance, kind: int, customers: Ints, trip: Trip) -> tuple[Floats, Floats, Floats]:
    """The earliest start of service, the earliest return, and the least duration."""
    start = np.maximum(instance.fleet["shift_start"][kind] + trip.time_out, instance.orders["opens"][customers])
    rest = instance.service_times[customers] + trip.time_back
    return start, start + rest, trip.time_out + rest


def first_obstacles(instance: Instance, kind: int, customers: Ints, trip: Trip) -> NDArray[np.int64]:
    """Per customer, the first rule that keeps a vehicle type from serving it alone, or NONE."""
    fleet, (start, back, duration) = instance.fleet, _moments(instance, kind, customers, trip)
    too_large = (
        np.maximum(load.demand[customers], load.pickup[customers]) > load.capacity[kind] * SLACK
        for load in instance.loads
    )
    broken = [
        ~instance.access.admits[instance.access.group[customers], kind],
        np.logical_or.reduce(list(too_large)),
        trip.length > fleet["max_distance"][kind] * SLACK,
        start > instance.orders["closes"][customers] * SLACK,
        back > fleet["shift_end"][kind] * SLACK,
        duration > fleet["max_duration"][kind] * SLACK,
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
            trip = trips(int(instance.fleet.depot[kind]), waiting)
            rule = first_obstacles(instance, kind, waiting, trip)
            better = (rule > furthest[waiting]) | ((rule == furthest[waiting]) & (trip.length < nearest[waiting]))
            chosen = waiting[better]
            furthest[chosen], culprit[chosen], nearest[chosen] = rule[better], kind, trip.length[better]
            waiting = waiting[rule != NONE]
        if (furthest[waiting] <= LOAD).all():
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
    depot, alone = int(instance.fleet.depot[kind]), np.array([customer])
    trip, fleet = trips(depot, alone), instance.fleet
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
    does, value, measure, quantity = (
        ("covers", trip.length[0], "distance", "length") if rule == RANGE else ("takes", duration, "duration", "time")
    )
    least, most = (instance.amount(each, quantity, ".6g") for each in (value, fleet[f"max_{measure}"][kind]))
    return Obstacle(
        "lies out of every depot's reach",
        f"a round trip {source} {does} at least {least}, and the {measure} limit is {most}",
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
