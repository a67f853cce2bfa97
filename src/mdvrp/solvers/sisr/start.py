"""From an instance to what the search works on, and its first plan."""

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.problem import build_problem
from mdvrp.engine.search import Routes
from mdvrp.model.instance import Instance
from mdvrp.solvers.sisr.annealer import Setup
from mdvrp.solvers.sisr.fleet import build_fleet
from mdvrp.solvers.sisr.neighbourhood import find_neighbourhood
from mdvrp.solvers.sisr.population import within_fleet
from mdvrp.solvers.sisr.savings import savings_routes

# Beyond this many places, a matrix falls out of the processor's cache and computing distances is faster.
MATRIX_UP_TO = 1200


def set_up(instance: Instance, halt: NDArray[np.bool_], allow_unserved: bool) -> Setup:
    problem = build_problem(instance, instance.customers + instance.depots <= MATRIX_UP_TO, halt, by_type=True)
    fleet = build_fleet(instance)
    nearby = find_neighbourhood(instance, fleet.available)
    rate = cost_per_distance(instance)
    first = instance.loads[0]
    typical_trip, typical_load = (
        nearby.round_trip[:, 0].mean() or 1.0,
        np.maximum(first.demand, first.pickup).mean() or 1.0,
    )
    prices = float(rate * typical_trip / typical_load), rate
    return Setup(instance, problem, fleet, nearby, prices, allow_unserved or instance.has_day_rules())


def cost_per_distance(instance: Instance) -> float:
    """Typical, with the driver's time. Where distance is free, a fixed cost stands in."""
    fleet, staffed = instance.fleet, instance.vehicles > 0
    rate = fleet["distance_cost"][staffed].mean() + fleet["time_cost"][staffed].mean() / instance.travel.usual_speed
    return float(rate or fleet["fixed_cost"][staffed].mean() / (100 * instance.travel.usual_distance) or 1.0)


def first_routes(setup: Setup, initial: Routes | None) -> Routes:
    """They may leave customers out."""
    instance, fleet = setup.instance, setup.fleet
    if initial is not None:
        group, admits = instance.access
        routes = [(int(instance.twins[kind]), [c for c in stops if admits[group[c], kind]]) for kind, stops in initial]
    elif setup.with_rules or fleet.has_choice or not setup.problem.symmetric:
        routes = []
    else:
        routes = savings_routes(setup.problem, setup.nearby)
        capacity, longest = setup.problem.capacity, np.minimum(setup.problem.max_duration, setup.problem.max_length)
        # A customer that is left alone may not suit its nearest depot at all.
        routes = [
            (kind, stops)
            for kind, stops in routes
            if len(stops) > 1 or (setup.problem.demand[stops[0]] <= capacity[kind] and longest[kind] == np.inf)
        ]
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
