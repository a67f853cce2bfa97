"""Proofs that no solution can exist, found before any search, and reasons for what a partial plan leaves out."""

import numpy as np

from mdvrp.engine.obstacles import NONE, SLACK, direct_trips, first_obstacles, obstacles
from mdvrp.errors import InfeasibleError
from mdvrp.model.check import Report
from mdvrp.model.instance import Id, Instance, id_key


def require_solvable(instance: Instance) -> None:
    if not instance.vehicles.any():
        raise InfeasibleError("no depot has a vehicle.")
    if hopeless := list(obstacles(instance)):
        place, explain = hopeless[0]
        verb, cause, advice = explain()
        more = f" {len(hopeless) - 1} more cannot be served either." * (len(hopeless) > 1)
        raise InfeasibleError(f"customer {instance.customer_ids[place]} {verb}: {cause}. {advice}.{more}")
    if shortage := capacity_shortage(instance):
        raise InfeasibleError(f"{shortage}. Add vehicles or capacity.")


def capacity_shortage(instance: Instance) -> str | None:
    """Of the whole fleet, or of the vehicles that some customers depend on."""
    group, admits = instance.access
    for types in np.unique([np.ones(admits.shape[1], bool), *admits], axis=0)[::-1]:
        dependent, staffed = ((admits & ~types).sum(axis=1) == 0)[group], types & (instance.vehicles > 0)
        for load in instance.loads:
            capacity = float(instance.vehicles[staffed] @ load.capacity[staffed])
            for name, amount in (("demand", load.demand[dependent].sum()), ("pickup", load.pickup[dependent].sum())):
                if amount > capacity * SLACK:
                    names = ", ".join(str(instance.fleet.ids[kind]) for kind in np.flatnonzero(staffed)[:10])
                    whose, their = ("", "the") if types.all() else (f" that only {names} may serve", "their")
                    return (
                        f"the total {name}{whose}, {load.amount(amount)}, exceeds {their} total capacity, "
                        f"{load.amount(capacity)}"
                    )
    return None


def why_unserved(instance: Instance, report: Report) -> dict[Id, str]:
    if not report.unserved:
        return {}
    hopeless, places = dict(obstacles(instance)), instance.customer_places()
    left_out = np.array([places[id_key(label)] for label in report.unserved])
    trips, kinds = direct_trips(instance), range(len(instance.fleet.ids))
    able = [
        first_obstacles(instance, kind, left_out, trips(int(instance.fleet.depot[kind]), left_out)) == NONE
        for kind in kinds
    ]
    idle = instance.vehicles - np.bincount([route.vehicle_type for route in report.routes], minlength=len(kinds)) > 0
    has_idle, has_room = np.array(able)[idle].sum(axis=0) > 0, np.zeros(len(left_out), bool)
    for route in report.routes:
        fits = able[route.vehicle_type]
        for load, carried in zip(instance.loads, route.on_board, strict=True):
            room = load.capacity[route.vehicle_type] * SLACK
            fits = fits & (carried[0] + load.demand[left_out] <= room) & (carried[-1] + load.pickup[left_out] <= room)
        has_room |= fits
    reasons = {}
    for row, (label, place) in enumerate(zip(report.unserved, left_out.tolist(), strict=True)):
        if place in hopeless:
            reasons[label] = "it {}: {}".format(*hopeless[place]())
        elif has_idle[row]:
            reasons[label] = "it is on no route, though an idle vehicle could serve it"
        elif has_room[row]:
            reasons[label] = "vehicles have room for it, but no place on their routes was found that keeps all limits"
        else:
            reasons[label] = "every vehicle that could serve it is too full"
    return reasons
