"""A bat's position and the routes that it stands for (eq. 11-12).

A position is a permutation of 1..w, as in the paper. In a route, customer c is place c - 1.
"""

from typing import NamedTuple

import numpy as np

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices, Problem
from mdvrp.model.travel import Floats, Ints


class Fleet(NamedTuple):
    """Every vehicle's route. A row of `stops` holds the depot, `size` customers, and the depot again."""

    stops: Indices  # (vehicles, customers + 2)
    size: Ints  # (vehicles,), as are the next three
    load: Floats
    service: Floats
    length: Floats
    vehicle_of: Indices  # (customers,)
    separators: Indices  # their values, from the left, so that encoding puts them back


def new_fleet(problem: Problem) -> Fleet:
    vehicles = len(problem.home)
    return Fleet(
        stops=np.zeros((vehicles, problem.customers + 2), np.uint32),
        size=np.zeros(vehicles, np.int64),
        load=np.zeros(vehicles),
        service=np.zeros(vehicles),
        length=np.zeros(vehicles),
        vehicle_of=np.zeros(problem.customers, np.uint32),
        separators=np.zeros(vehicles, np.uint32),
    )


@inlined
def decode(problem: Problem, position: Indices, fleet: Fleet) -> None:
    """Eq. 11-12: values above the number of customers cut the position into routes.

    So a position visits each customer once, returns each vehicle to its own depot, and keeps within each depot's
    fleet. Of the model's constraints (eq. 2-10), only the load and the length are left to the fitness.
    """
    fleet.size[:] = 0
    vehicle = 0
    for value in position:
        if value > problem.customers:
            fleet.separators[vehicle] = value
            vehicle += 1
        else:
            fleet.size[vehicle] += 1
            fleet.stops[vehicle, fleet.size[vehicle]] = value - 1
    for vehicle in range(len(fleet.size)):
        fleet.stops[vehicle, 0] = fleet.stops[vehicle, fleet.size[vehicle] + 1] = problem.home[vehicle]
        measure(problem, fleet, vehicle)


@inlined
def encode(fleet: Fleet, position: Indices) -> None:
    place = 0
    for vehicle in range(len(fleet.size)):
        for stop in range(1, fleet.size[vehicle] + 1):
            position[place] = fleet.stops[vehicle, stop] + 1
            place += 1
        if place < len(position):
            position[place] = fleet.separators[vehicle]
            place += 1


@inlined
def route_length(matrix: Floats, stops: Indices, size: int) -> float:
    """One vehicle's term of the objective, eq. 1."""
    length = 0.0
    for stop in range(size + 1):
        length += matrix[stops[stop], stops[stop + 1]]
    return length


@inlined
def measure(problem: Problem, fleet: Fleet, vehicle: int) -> None:
    """Bring a route's totals up to date with its stops."""
    load = service = 0.0
    for stop in range(1, fleet.size[vehicle] + 1):
        customer = fleet.stops[vehicle, stop]
        load += problem.demand[customer]
        service += problem.service[customer]
        fleet.vehicle_of[customer] = vehicle
    fleet.load[vehicle] = load
    fleet.service[vehicle] = service
    fleet.length[vehicle] = route_length(problem.matrix, fleet.stops[vehicle], fleet.size[vehicle])
