"""The routes that a search starts from, and the unit of temperature that follows from them."""

import math

import numpy as np

from mdvrp.engine.search import Routes
from mdvrp.model.instance import Instance
from mdvrp.model.travel import Ints
from mdvrp.solvers.sisr.annealing.annealer import Annealer
from mdvrp.solvers.sisr.annealing.setup import Setup
from mdvrp.solvers.sisr.data.state import COST
from mdvrp.solvers.sisr.strategy.savings import savings_routes

TEMPERATURE_FACTOR = 1.3
# With prizes the first plan may be all but empty. The distance to this neighbour then stands in for a customer's leg.
PRIZE_NEIGHBOUR = 3
SHIPMENTS_PER_SEEDED_ROUTE = 8
# With prizes or shipments, the outline of a plan freezes sooner. If all stops are such, it starts this much hotter.
HEAT_FOR_PRIZES, HEAT_FOR_SHIPMENTS = 5.0, 2.5


def first_routes(setup: Setup, initial: Routes | None) -> Routes:
    """Returns the user's routes, or those of the savings method where it applies. They may leave customers out."""
    instance, orders = setup.instance, setup.instance.orders
    if initial is not None:
        routes = [(int(instance.twins[vehicle_type]), _in_order(instance, places)) for vehicle_type, places in initial]
    elif orders.shipments:
        routes = seeded_routes(setup)
    elif setup.fleet.is_mixed or not setup.problem.symmetric or orders.uses("prize"):
        routes = []
    else:  # a customer that is left alone may not suit its nearest depot at all
        routes = savings_routes(setup.problem, setup.nearby)
        routes = [(vehicle_type, places) for vehicle_type, places in routes if len(places) > 1]
    return within_fleet([], routes, setup.fleet.available)


def seeded_routes(setup: Setup) -> Routes:
    """Returns routes of one shipment each, for a plan from scratch to grow from.

    Insertion alone would open too few, and annealing ends routes far more easily than it starts them. For vehicles with
    a fixed cost, and where orders may stay out, few routes are the better guess.
    """
    orders, routes = setup.instance.orders, []
    for pickup, delivery in sorted(orders.shipments)[::SHIPMENTS_PER_SEEDED_ROUTE]:
        vehicle_type = int(setup.nearby.vehicle_types[pickup, 0])
        if setup.fleet.fixed_cost[vehicle_type] == 0 and not orders.uses("prize"):
            routes.append((vehicle_type, [pickup, delivery]))
    return within_fleet([], routes, setup.fleet.available)


def _in_order(instance: Instance, places: list[int]) -> list[int]:
    """Returns the places without any delivery that comes before its pickup. Its shipment is then inserted anew."""
    orders, kept, seen = instance.orders, [], set()
    for place in places:
        is_delivery = place < instance.customers and orders.ends_shipment[place]
        if not is_delivery or orders.partners[place] in seen:
            kept.append(place)
        seen.add(place)
    return kept


def vehicles_used(routes: Routes, available: Ints) -> Ints:
    """Returns how many vehicles of each type the routes take."""
    return np.bincount([vehicle_type for vehicle_type, _ in routes], minlength=len(available))


def within_fleet(favoured: Routes, others: Routes, available: Ints) -> Routes:
    """Returns the routes that get a vehicle: first the favoured ones, and then the others from the longest down."""
    left, kept = available.tolist(), []
    for vehicle_type, places in favoured + sorted(others, key=_number_of_stops, reverse=True):
        if places and left[vehicle_type] > 0:
            left[vehicle_type] -= 1
            kept.append((vehicle_type, places))
    return kept


def _number_of_stops(route: tuple[int, list[int]]) -> int:
    _, places = route
    return len(places)


def share_with_prizes(instance: Instance) -> float:
    return float(np.isfinite(instance.orders["prize"]).mean())


def extra_heat(instance: Instance) -> float:
    """Returns the factor on the first temperature."""
    of_shipments = 2 * len(instance.orders.shipments) / instance.customers
    return 1 + max((HEAT_FOR_PRIZES - 1) * share_with_prizes(instance), (HEAT_FOR_SHIPMENTS - 1) * of_shipments)


def temperature_unit(setup: Setup, first: Annealer) -> float:
    """Returns a cost between the first plan's median leg and its whole cost per stop, with fixed costs."""
    instance = setup.instance
    legs = first.state.plan.nodes.leg[: instance.customers]
    if instance.orders.uses("prize"):
        neighbours = setup.nearby.customers[:, min(PRIZE_NEIGHBOUR, instance.customers - 1)].astype(np.int64)
        legs = instance.travel.between(np.arange(instance.customers), neighbours)
    per_leg = setup.cost_per_distance * (float(np.median(legs[legs > 0])) if legs.any() else 1.0)
    for_service = instance.fleet["time_cost"].mean() * instance.service_times.mean()  # no plan can save that
    per_stop = first.state.best.score[COST] / instance.customers - for_service
    return TEMPERATURE_FACTOR * math.sqrt(per_leg * max(per_stop, per_leg))
