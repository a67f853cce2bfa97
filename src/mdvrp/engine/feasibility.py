"""Proofs that no solution can exist, found before any search."""

import numpy as np

from mdvrp.engine.obstacles import SLACK, obstacles
from mdvrp.errors import InfeasibleError
from mdvrp.model.instance import Instance


def require_solvable(instance: Instance) -> None:
    if not instance.vehicles.any():
        raise InfeasibleError("no depot has a vehicle.")
    if hopeless := [each for each in obstacles(instance) if np.isinf(instance.orders["prize"][each[0]])]:
        place, explain = hopeless[0]
        verb, cause, advice = explain()
        more = f" {len(hopeless) - 1} more cannot be served either." * (len(hopeless) > 1)
        raise InfeasibleError(f"customer {instance.customer_ids[place]} {verb}: {cause}. {advice}.{more}")
    if shortage := capacity_shortage(instance):
        raise InfeasibleError(f"{shortage}.")


def capacity_shortage(instance: Instance) -> str | None:
    """Of the whole fleet on all its trips, of the vehicles that some customers depend on, or of all depots' stock."""
    (group, admits, _), orders = instance.access, instance.orders
    from_depots = np.isinf(orders["prize"]) & (orders.partners < 0)
    for types in np.unique([np.ones(admits.shape[1], bool), *admits], axis=0)[::-1]:
        dependent, staffed = from_depots & ((admits & ~types).sum(axis=1) == 0)[group], types & (instance.vehicles > 0)
        for load in instance.loads:
            carrying = staffed & (load.capacity > 0)
            capacity = float((instance.vehicles * instance.fleet["max_trips"])[carrying] @ load.capacity[carrying])
            for name, amount in (("demand", load.demand[dependent].sum()), ("pickup", load.pickup[dependent].sum())):
                if amount > capacity * SLACK:
                    names = ", ".join(str(instance.fleet.ids[kind]) for kind in np.flatnonzero(staffed)[:10])
                    whose, their = ("", "the") if types.all() else (f" that only {names} may serve", "their")
                    return (
                        f"the total {name}{whose}, {load.amount(amount)}, exceeds {their} total capacity, "
                        f"{load.amount(capacity)}. Add vehicles or capacity"
                    )
    for load in instance.loads:
        if (amount := load.demand[from_depots].sum()) > (stock := load.stock.sum()) * SLACK:
            return f"the total demand, {load.amount(amount)}, exceeds the depots' stock, {load.amount(stock)}"
    return None
