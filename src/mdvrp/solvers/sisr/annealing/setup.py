"""From an instance to the tables that all threads of a search share, and never change."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.problem import Problem, build_problem
from mdvrp.model.instance import Instance
from mdvrp.model.parts import NOWHERE
from mdvrp.model.travel import Floats
from mdvrp.solvers.sisr.data.fleet import Fleet, build_fleet, usual_load
from mdvrp.solvers.sisr.data.neighbourhood import Neighbourhood, find_neighbourhood
from mdvrp.solvers.sisr.data.state import Settings
from mdvrp.solvers.sisr.features import needs_segment_rules, needs_walk_rules
from mdvrp.solvers.sisr.parameters import SisrParameters
from mdvrp.solvers.sisr.rules.own_matrices import OwnMatrices, build_own_matrices

# Beyond this many places, a matrix falls out of the processor's cache and computing distances is faster.
# Great circles take longer to compute, so for them it is twice as many.
MATRIX_UP_TO = 700


class Kernel(NamedTuple):
    """Which of the compiled forms of the search is used."""

    has_segment_rules: bool
    has_walk_rules: bool


class Setup(NamedTuple):
    instance: Instance
    problem: Problem
    fleet: Fleet
    nearby: Neighbourhood
    settings: Settings
    cost_per_load: float  # the natural price of excess load
    cost_per_distance: float  # and that of excess time, which is stated as a distance
    kernel: Kernel
    times: Floats  # the matrix of travel times, or an empty one
    own_matrices: OwnMatrices


def kernel_for(instance: Instance, allow_unserved: bool) -> Kernel:
    return Kernel(allow_unserved or needs_segment_rules(instance), needs_walk_rules(instance))


def set_up(instance: Instance, parameters: SisrParameters, halt: NDArray[np.bool_], kernel: Kernel) -> Setup:
    own_matrices = build_own_matrices(instance)
    relaxed = _with_least_travel(instance, own_matrices)
    most_places = 2 * MATRIX_UP_TO if instance.travel.geographic else MATRIX_UP_TO
    problem = build_problem(relaxed, instance.places <= most_places, halt, by_type=True)
    times = np.zeros((0, 0)) if relaxed.travel.durations is None else np.ascontiguousarray(relaxed.travel.durations)
    if any(NOWHERE in ends for ends in instance.fleet.ends):
        problem, times = _with_open_end(problem), _with_one_more_place(times)
    fleet, cost_per_distance = build_fleet(instance), _cost_per_distance(instance)
    nearby = find_neighbourhood(relaxed, fleet.available, parameters.neighbours, cost_per_distance)
    if kernel.has_segment_rules:  # an exchange would tear trips and shipments apart
        tries_exchanges = not (instance.fleet.uses("max_trips") or instance.orders.shipments)
    else:  # it turns stretches round
        tries_exchanges = problem.symmetric
    return Setup(
        instance=instance,
        problem=problem,
        fleet=fleet,
        nearby=nearby,
        settings=Settings(parameters.removed, parameters.max_string, parameters.neighbours, tries_exchanges),
        cost_per_load=_cost_per_load(instance, nearby, cost_per_distance),
        cost_per_distance=cost_per_distance,
        kernel=kernel,
        times=times,
        own_matrices=own_matrices,
    )


def _with_least_travel(instance: Instance, own_matrices: OwnMatrices) -> Instance:
    """Returns the instance as segments see it: with the least distance and time that any vehicle type has."""
    if not instance.profiles:
        return instance
    distances = np.ascontiguousarray(own_matrices.distances.min(axis=0)[:-1, :-1])
    times = np.ascontiguousarray(own_matrices.times.min(axis=0)[:-1, :-1])
    return replace(instance, travel=replace(instance.travel, matrix=distances, durations=times, rounded=False))


def _with_one_more_place(matrix: Floats) -> Floats:
    return np.pad(matrix, (0, 1)) if len(matrix) else matrix


def _with_open_end(problem: Problem) -> Problem:
    """Returns the problem with one more place, at no distance from any."""
    return problem._replace(
        matrix=_with_one_more_place(problem.matrix),
        points=np.vstack([problem.points, np.full(3, np.nan)]),
        demand=np.append(problem.demand, 0.0),
        service=np.append(problem.service, 0.0),
    )


def _cost_per_distance(instance: Instance) -> float:
    """Returns a typical one, with the driver's time. Where distance is free, a share of the fixed cost stands in."""
    fleet, has_vehicles = instance.fleet, instance.vehicles > 0
    for_time = (fleet["time_cost"] + fleet["driving_cost"])[has_vehicles].mean() / instance.travel.usual_speed
    for_driving = fleet["distance_cost"][has_vehicles].mean() + for_time
    for_vehicle = fleet["fixed_cost"][has_vehicles].mean() / (100 * instance.travel.usual_distance)
    return float(for_driving or for_vehicle or 1.0)


def _cost_per_load(instance: Instance, nearby: Neighbourhood, cost_per_distance: float) -> float:
    """Returns what a unit of excess load is worth: the share of another route that it would fill."""
    has_vehicles = instance.vehicles > 0
    round_trip = nearby.round_trip[:, 0].mean() or 1.0
    route_cost = cost_per_distance * round_trip + instance.fleet["fixed_cost"][has_vehicles].mean()
    route_load = min(instance.capacities[has_vehicles].mean(), usual_load(instance) * instance.customers) or 1.0
    return float(route_cost / route_load)
