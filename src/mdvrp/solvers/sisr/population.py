"""A few good plans that differ from each other, and the crossover that combines two of them."""

from itertools import compress
from typing import NamedTuple

import numpy as np

from mdvrp.engine.problem import Problem
from mdvrp.engine.rng import Rng, below
from mdvrp.engine.search import Routes
from mdvrp.model.instance import Shortfall
from mdvrp.model.travel import Ints
from mdvrp.solvers.sisr.neighbourhood import Neighbourhood


class Score(NamedTuple):
    excess: float  # how far a plan breaks the limits
    shortfall: Shortfall
    cost: float


class Individual(NamedTuple):
    score: Score
    routes: Routes
    route_of: Ints  # per customer; the number of routes if it is unserved
    links: Ints  # each customer's two adjoining places, the lower one in the first row


def individual_of(problem: Problem, routes: Routes, score: Score) -> Individual:
    walk, numbers = [], []
    for number, (kind, stops) in enumerate(routes):
        home = int(problem.home[kind])
        walk += [home, *stops, home]
        numbers += [number] * (len(stops) + 2)
    places = np.array(walk, np.int64)
    at = np.flatnonzero(places < problem.customers)
    route_of, links = np.full(problem.customers, len(routes)), np.full((2, problem.customers), -1)
    route_of[places[at]] = np.array(numbers, np.int64)[at]
    links[:, places[at]] = np.minimum(places[at - 1], places[at + 1]), np.maximum(places[at - 1], places[at + 1])
    return Individual(score, routes, route_of, links)


def differing(first: Individual, second: Individual) -> Ints:
    """The customers whose adjoining places differ."""
    return np.flatnonzero((first.links != second.links).any(axis=0))


def select_survivors(
    population: list[Individual], offspring: Individual, size: int, least_difference: float
) -> list[Individual]:
    """Of plans that are too alike only the best stays. Otherwise the worst plan makes room."""
    if len(population) == size and population[-1].score <= offspring.score:
        return population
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
    nearby: Neighbourhood, available: Ints, host: Individual, donor: Individual, most: int, rng: Rng
) -> tuple[Routes, list[int]]:
    """Route exchange: up to `most` neighbouring routes of the donor replace those of the host most like them.

    Returns the routes, which may miss some customers, and the customers whose routes changed.
    """
    candidates = differing(host, donor)
    seed = int(candidates[below(rng, len(candidates))]) if len(candidates) else below(rng, len(host.route_of))
    grafts = _routes_around(nearby, donor, seed, 1 + below(rng, max(min(most, len(donor.routes) - 1), 1)))
    customers = len(host.route_of)
    moved = {stop for route in grafts for stop in donor.routes[route][1] if stop < customers}
    shared = np.bincount(host.route_of[list(moved)])[: len(host.routes)]
    affected = sorted(np.flatnonzero(shared).tolist(), key=lambda route: -shared[route] / len(host.routes[route][1]))
    child = dict(enumerate(host.routes))
    for rank, route in enumerate(affected):
        kind, stops = child.pop(route)
        rest = [customer for customer in stops if customer not in moved]
        # What is left of a route stays if it is the larger part: by far, where a graft takes the route's place.
        if len(rest) > (2 if rank < len(grafts) else 1) * shared[route]:
            child[route] = kind, rest
    routes = within_fleet([*(donor.routes[route] for route in grafts), *child.values()], available, len(grafts))
    return routes, [stop for route in affected for stop in host.routes[route][1] if stop < customers] or [seed]


def within_fleet(routes: Routes, available: Ints, favoured: int = 0) -> Routes:
    """Where a type has too few vehicles, its shortest routes are left out, but for the first `favoured` ones."""
    left, kept = available.tolist(), []
    for kind, stops in routes[:favoured] + sorted(routes[favoured:], key=lambda route: -len(route[1])):
        if stops and left[kind]:
            left[kind] -= 1
            kept.append((kind, stops))
    return kept


def _routes_around(nearby: Neighbourhood, individual: Individual, seed: int, count: int) -> list[int]:
    found: dict[int, None] = {}
    while len(found) < count:
        before = len(found)
        row = nearby.customers[seed]
        found.update(dict.fromkeys(individual.route_of[row].tolist()))
        if len(found) == before:
            break
        seed = int(row[-1])
    return [route for route in found if route < len(individual.routes)][:count]
