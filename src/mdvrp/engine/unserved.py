"""Why a partial plan leaves each order out. A reason says only what has been proven or tried."""

import math

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.obstacles import NONE, SLACK, direct_trips, first_obstacles, obstacles
from mdvrp.model.check import Report, drawn_from
from mdvrp.model.instance import Instance
from mdvrp.model.parts import Id, id_key
from mdvrp.model.route_faults import faults_of
from mdvrp.model.route_report import measure
from mdvrp.model.solution import route_of
from mdvrp.model.travel import Ints

IDLE_TYPES_TRIED = 3


def why_unserved(instance: Instance, report: Report) -> dict[Id, str]:
    if not report.unserved:
        return {}
    orders, hopeless, places = instance.orders, dict(obstacles(instance)), instance.customer_places()
    left_out = np.array([places[id_key(label)] for label in report.unserved])
    trips, kinds = direct_trips(instance), range(len(instance.fleet.ids))
    able = np.array([first_obstacles(instance, kind, left_out, trips(kind, left_out)) == NONE for kind in kinds])
    able &= instance.vehicles[:, None] > 0
    idle = instance.vehicles - np.bincount([route.vehicle_type for route in report.routes], minlength=len(kinds)) > 0
    has_room, in_stock = _has_room(instance, report, left_out, able), _in_stock(instance, report, left_out)
    reasons = {}
    for row, (label, place) in enumerate(zip(report.unserved, left_out.tolist(), strict=True)):
        partner, spare = int(orders.partners[place]), np.flatnonzero(able[:, row] & idle).tolist()
        if place in hopeless:
            reason = "it {}: {}".format(*hopeless[place]())
        elif partner in hopeless:
            reason = f"the other stop of its shipment, {orders.ids[partner]}, {hopeless[partner]().verb}"
        elif report.now is not None and orders["closes"][place] < report.now:
            reason = f"its window had closed by {instance.moment(report.now)}"
        elif (prize := orders["prize"][place] * (1 + (partner >= 0))) < math.inf:
            reason = f"it may be left out, at the cost of its {'shipment’s ' * (partner >= 0)}prize, {prize:.10g}"
        elif not in_stock[:, row][instance.access.sources[instance.access.group[place]]].any():
            reason = "no depot that may ship it has enough stock left"
        elif any(
            in_stock[instance.fleet.depot[kind], row] and _serves_alone(instance, kind, place, report.now)
            for kind in spare[:IDLE_TYPES_TRIED]
        ):
            reason = "it is on no route, though an idle vehicle could serve it"
        elif not able[:, row].any():
            reason = "no vehicle can serve it on a route of its own, and no place on another route was found"
        elif spare or has_room[row]:
            reason = "vehicles have room for it, but no place on their routes was found that keeps all limits"
        else:
            reason = "every vehicle that could serve it is too full"
        reasons[label] = reason
    return reasons


def _has_room(instance: Instance, report: Report, left_out: Ints, able: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """On some leg of a vehicle that could serve it, or on a further trip."""
    has_room = np.zeros(len(left_out), bool)
    for route in report.routes:
        fits = able[route.vehicle_type]
        if len(route.trips) >= instance.fleet["max_trips"][route.vehicle_type]:
            for load, carried in zip(instance.loads, route.on_board, strict=True):
                room, ends = load.capacity[route.vehicle_type] * SLACK, [trip.position for trip in route.trips]
                needs = ((load.demand, ends), (load.pickup, [end - 1 for end in ends]))
                for amounts, legs in needs:
                    least = np.where(
                        instance.orders.partners[left_out] < 0, min(carried[leg] for leg in legs), min(carried)
                    )
                    fits = fits & (least + amounts[left_out] <= room)
        has_room |= fits
    return has_room


def _in_stock(instance: Instance, report: Report, left_out: Ints) -> NDArray[np.bool_]:
    """(depots, orders)."""
    in_stock = np.ones((instance.depots, len(left_out)), bool)
    for load in (load for load in instance.loads if load.stock.min() < math.inf):
        left = np.maximum(load.stock * SLACK - drawn_from(instance, load, report.routes), 0.0)
        in_stock &= left[:, None] >= load.demand[left_out] * ~instance.orders.ends_shipment[left_out]
    return in_stock


def _serves_alone(instance: Instance, kind: int, place: int, now: float | None) -> bool:
    stops = [each for each in (place, int(instance.orders.partners[place])) if each >= 0]
    stops.sort(key=instance.orders.ends_shipment.__getitem__)
    return not any(faults_of(instance, measure(instance, 0, route_of(instance, kind, stops), kind, stops, now)))
