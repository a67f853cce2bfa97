"""A few good plans that differ from each other, and the crossover that combines two of them."""

import math
from itertools import compress
from typing import NamedTuple

import numpy as np

from mdvrp.engine.problem import Problem, type_of
from mdvrp.engine.rng import Rng, below
from mdvrp.model.travel import Ints
from mdvrp.solvers.sisr.neighbourhood import Neighbourhood
from mdvrp.solvers.sisr.routes import LinkedRoutes, stops_of

Stops = dict[int, list[int]]


class Individual(NamedTuple):
    score: tuple[float, float]  # how far it breaks the limits, and its distance
    stops: Stops
    vehicle_of: Ints
    links: Ints  # each customer's two adjoining places, the lower one in the first row


def individual_of(problem: Problem, plan: LinkedRoutes, excess: float) -> Individual:
    places = np.concatenate([np.arange(problem.customers), problem.home])
    customers = slice(problem.customers)
    links = np.sort([places[plan.before[customers]], places[plan.after[customers]]], axis=0)
    distance = math.fsum(plan.length.tolist())
    return Individual((excess, distance), stops_of(problem, plan), plan.vehicle_of[customers].astype(np.int64), links)


def differing(first: Individual, second: Individual) -> Ints:
    """The customers whose adjoining places differ."""
    return np.flatnonzero((first.links != second.links).any(axis=0))


def select_survivors(
    population: list[Individual], offspring: Individual, size: int, least_difference: float
) -> list[Individual]:
    """Of plans that are too alike only the best stays. Otherwise the worst plan makes room."""
    alike = [len(differing(offspring, individual)) <= least_difference for individual in population]
    if any(individual.score <= offspring.score for individual in compress(population, alike)):
        return population
    others = [individual for individual, is_alike in zip(population, alike, strict=True) if not is_alike]
    # Crossing needs two parents.
    return sorted([*(others or population[:1]), offspring], key=lambda individual: individual.score)[:size]


def select_parents(population: list[Individual], rng: Rng) -> tuple[Individual, Individual]:
    host = below(rng, len(population))
    return population[host], population[(host + 1 + below(rng, len(population) - 1)) % len(population)]


def crossover(
    problem: Problem, nearby: Neighbourhood, host: Individual, donor: Individual, most: int, rng: Rng
) -> tuple[Stops, list[int]]:
    """Route exchange: up to `most` neighbouring routes of the donor replace those of the host most like them.

    Returns the routes, which may miss some customers, and the customers whose routes changed.
    """
    candidates = differing(host, donor)
    seed = candidates[below(rng, len(candidates))] if len(candidates) else below(rng, problem.customers)
    grafts = _routes_around(nearby, donor, int(seed), 1 + below(rng, max(min(most, len(donor.stops) - 1), 1)))
    moved = {customer for vehicle in grafts for customer in donor.stops[vehicle]}
    shared = np.bincount(host.vehicle_of[list(moved)])
    affected = sorted(np.flatnonzero(shared).tolist(), key=lambda vehicle: -shared[vehicle] / len(host.stops[vehicle]))
    child = dict(host.stops)
    for rank, vehicle in enumerate(affected):
        rest = [customer for customer in child.pop(vehicle) if customer not in moved]
        # What is left of a route stays if it is the larger part: by far, where a graft takes the route's place.
        if len(rest) > (2 if rank < len(grafts) else 1) * shared[vehicle]:
            child[vehicle] = rest
    for vehicle in grafts:
        assign(problem, child, type_of(problem, vehicle), donor.stops[vehicle])
    return child, [customer for vehicle in affected for customer in host.stops[vehicle]]


def assign(problem: Problem, routes: Stops, vehicle_type: int, stops: list[int]) -> None:
    """Give the stops to an idle vehicle of the type. If there is none, the shortest route is left out."""
    fleet = range(problem.first_vehicle[vehicle_type], problem.first_vehicle[vehicle_type + 1])
    vehicle = min(fleet, key=lambda vehicle: len(routes.get(vehicle, ())), default=None)
    if vehicle is not None and len(routes.get(vehicle, ())) < len(stops):
        routes[vehicle] = stops


def _routes_around(nearby: Neighbourhood, individual: Individual, seed: int, count: int) -> list[int]:
    found: dict[int, None] = {}
    while len(found) < count:
        before = len(found)
        row = nearby.customers[seed]
        found.update(dict.fromkeys(individual.vehicle_of[row].tolist()))
        if len(found) == before:
            break
        seed = int(row[-1])
    return list(found)[:count]
