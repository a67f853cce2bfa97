"""From an instance to what the search works on: its tables, its units, and its first plan."""

import math

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.problem import build_problem
from mdvrp.engine.search import Routes
from mdvrp.model.instance import Instance
from mdvrp.model.travel import Ints
from mdvrp.solvers.sisr.annealer import Annealer, Setup
from mdvrp.solvers.sisr.fleet import build_fleet, usual_load
from mdvrp.solvers.sisr.neighbourhood import find_neighbourhood, spatial_order
from mdvrp.solvers.sisr.parameters import SisrParameters, settings_of
from mdvrp.solvers.sisr.population import within_fleet
from mdvrp.solvers.sisr.savings import savings_routes

# Beyond this many places, a matrix falls out of the processor's cache and computing distances is faster.
MATRIX_UP_TO = 1200
# A larger matrix is not worth a copy in another order.
REORDER_UP_TO = 3000
TEMPERATURE_FACTOR = 1.3


def in_spatial_order(instance: Instance) -> tuple[Instance, Ints]:
    """Also returns the old number of each customer."""
    if instance.customers > REORDER_UP_TO and not (
        instance.travel.matrix is None and instance.travel.durations is None
    ):
        return instance, np.arange(instance.customers)
    order = spatial_order(instance)
    return instance.renumbered(order), order


def set_up(instance: Instance, parameters: SisrParameters, halt: NDArray[np.bool_], allow_unserved: bool) -> Setup:
    problem = build_problem(instance, instance.customers + instance.depots <= MATRIX_UP_TO, halt, by_type=True)
    fleet, rate, staffed = build_fleet(instance), _cost_per_distance(instance), instance.vehicles > 0
    nearby = find_neighbourhood(instance, fleet.available, parameters.neighbours, rate)
    # A unit of overload is worth the share of another route that it would fill.
    route_cost = rate * (nearby.round_trip[:, 0].mean() or 1.0) + instance.fleet["fixed_cost"][staffed].mean()
    route_load = min(instance.capacities[staffed].mean(), usual_load(instance) * instance.customers)
    prices, with_rules = (float(route_cost / route_load), rate), allow_unserved or instance.has_day_rules()
    return Setup(instance, problem, fleet, nearby, settings_of(parameters), prices, with_rules)


def _cost_per_distance(instance: Instance) -> float:
    """Typical, with the driver's time. Where distance is free, a fixed cost stands in."""
    fleet, staffed = instance.fleet, instance.vehicles > 0
    rate = fleet["distance_cost"][staffed].mean() + fleet["time_cost"][staffed].mean() / instance.travel.usual_speed
    return float(rate or fleet["fixed_cost"][staffed].mean() / (100 * instance.travel.usual_distance) or 1.0)


def temperature_unit(setup: Setup, first: Annealer) -> float:
    """Between the first plan's median leg and its cost for each stop, which holds the long legs and the fixed costs."""
    instance, legs = setup.instance, first.plan.nodes.leg[: setup.instance.customers]
    leg = setup.natural_prices[1] * (float(np.median(legs[legs > 0])) if legs.any() else 1.0)
    service = instance.fleet["time_cost"].mean() * instance.service_times.mean()
    return TEMPERATURE_FACTOR * math.sqrt(leg * max(first.best.score[1] / instance.customers - service, leg))


def first_routes(setup: Setup, initial: Routes | None) -> Routes:
    """They may leave customers out."""
    instance, fleet, problem = setup.instance, setup.fleet, setup.problem
    if initial is not None:
        group, admits = instance.access
        routes = [(int(instance.twins[kind]), [c for c in stops if admits[group[c], kind]]) for kind, stops in initial]
    elif setup.with_rules or fleet.has_choice or not problem.symmetric:
        routes = []
    else:  # a customer that is left alone may not suit its nearest depot at all
        routes = [(kind, stops) for kind, stops in savings_routes(problem, setup.nearby) if len(stops) > 1]
    return within_fleet(routes, fleet.available)


def dealt_to_twins(instance: Instance, routes: Routes) -> Routes:
    """The search takes vehicle types that differ only in name as one."""
    left, dealt = instance.vehicles.copy(), []
    twins = {first: np.flatnonzero(instance.twins == first).tolist() for first in {kind for kind, _ in routes}}
    for first, stops in sorted(routes):
        kind = next(kind for kind in twins[first] if left[kind] > 0)
        left[kind] -= 1
        dealt.append((kind, stops))
    return dealt
