"""From an instance to what the search works on: its tables, its units, and its first plan."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.problem import Problem, build_problem
from mdvrp.engine.search import Routes
from mdvrp.model.attributes import ALONG_THE_ROUTE, PRIZES, SHIPMENTS, TRIPS
from mdvrp.model.instance import Instance
from mdvrp.model.parts import NOWHERE
from mdvrp.model.travel import Ints
from mdvrp.solvers.sisr.annealer import Annealer, Setup
from mdvrp.solvers.sisr.fleet import build_fleet, usual_load
from mdvrp.solvers.sisr.neighbourhood import find_neighbourhood, spatial_order
from mdvrp.solvers.sisr.parameters import Settings, SisrParameters
from mdvrp.solvers.sisr.population import within_fleet
from mdvrp.solvers.sisr.savings import savings_routes
from mdvrp.solvers.sisr.state import COST
from mdvrp.solvers.sisr.week import stacked_travel

# Beyond this many places, a matrix falls out of the processor's cache and computing distances is faster.
MATRIX_UP_TO = 700
# A larger matrix is not worth a copy in another order.
REORDER_UP_TO = 3000
TEMPERATURE_FACTOR = 1.3
PRIZE_NEIGHBOUR = 3


def in_spatial_order(instance: Instance) -> tuple[Instance, Ints]:
    """Also returns the old number of each customer."""
    if instance.customers > REORDER_UP_TO and not (
        instance.travel.matrix is None and instance.travel.durations is None
    ):
        return instance, np.arange(instance.customers)
    order = spatial_order(instance)
    return instance.renumbered(order), order


def set_up(instance: Instance, parameters: SisrParameters, halt: NDArray[np.bool_], allow_unserved: bool) -> Setup:
    needs, travel = instance.features(), stacked_travel(instance)
    seen = instance
    if instance.profiles:  # segments go by the least of all matrices
        lengths, times = np.ascontiguousarray(travel.min(axis=0)[:, :-1, :-1])
        seen = replace(instance, travel=replace(instance.travel, matrix=lengths, durations=times, rounded=False))
    problem = build_problem(
        seen, instance.places <= MATRIX_UP_TO * (1 + instance.travel.geographic), halt, by_type=True
    )
    times = np.zeros((0, 0)) if seen.travel.durations is None else np.ascontiguousarray(seen.travel.durations)
    if any(NOWHERE in ends for ends in instance.fleet.ends):
        problem, times = _with_open_end(problem), np.pad(times, (0, 1 if len(times) else 0))
    fleet, rate, staffed = build_fleet(instance), _cost_per_distance(instance), instance.vehicles > 0
    nearby = find_neighbourhood(seen, fleet.available, parameters.neighbours, rate)
    # A unit of excess load is worth the share of another route that it would fill.
    route_cost = rate * (nearby.round_trip[:, 0].mean() or 1.0) + instance.fleet["fixed_cost"][staffed].mean()
    route_load = min(instance.capacities[staffed].mean(), usual_load(instance) * instance.customers) or 1.0
    with_rules = allow_unserved or instance.has_day_rules()
    exchanges = not needs & {TRIPS, SHIPMENTS} if with_rules else problem.symmetric
    settings = Settings(parameters.removed, parameters.max_string, parameters.neighbours, exchanges)
    own = times if with_rules else None, travel if needs.intersection(ALONG_THE_ROUTE) else None
    return Setup(instance, problem, fleet, nearby, settings, (float(route_cost / route_load), rate), *own)


def _with_open_end(problem: Problem) -> Problem:
    """One more place, at no distance from any."""
    return problem._replace(
        matrix=np.pad(problem.matrix, (0, 1 if len(problem.matrix) else 0)),
        points=np.vstack([problem.points, np.full(3, np.nan)]),
        demand=np.append(problem.demand, 0.0),
        service=np.append(problem.service, 0.0),
    )


def _cost_per_distance(instance: Instance) -> float:
    """Typical, with the driver's time. Where distance is free, a fixed cost stands in."""
    fleet, staffed = instance.fleet, instance.vehicles > 0
    for_time = (fleet["time_cost"] + fleet["driving_cost"])[staffed].mean() / instance.travel.usual_speed
    rate = fleet["distance_cost"][staffed].mean() + for_time
    return float(rate or fleet["fixed_cost"][staffed].mean() / (100 * instance.travel.usual_distance) or 1.0)


def temperature_unit(setup: Setup, first: Annealer) -> float:
    """Between the first plan's median leg and its cost for each stop, which holds the long legs and the fixed costs."""
    instance, legs = setup.instance, first.state.plan.nodes.leg[: setup.instance.customers]
    if instance.orders.uses("prize"):  # the first plan may be all but empty
        near = setup.nearby.customers[:, min(PRIZE_NEIGHBOUR, instance.customers - 1)].astype(np.int64)
        legs = instance.travel.between(np.arange(instance.customers), near)
    leg = setup.natural_prices[1] * (float(np.median(legs[legs > 0])) if legs.any() else 1.0)
    service = instance.fleet["time_cost"].mean() * instance.service_times.mean()
    return TEMPERATURE_FACTOR * math.sqrt(leg * max(first.state.best.score[COST] / instance.customers - service, leg))


def first_routes(setup: Setup, initial: Routes | None) -> Routes:
    """They may leave customers out."""
    instance, fleet, problem = setup.instance, setup.fleet, setup.problem
    if initial is not None:
        routes = [(int(instance.twins[kind]), stops) for kind, stops in initial]
    elif fleet.has_choice or not problem.symmetric or instance.features() & {SHIPMENTS, PRIZES}:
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
