"""A few good plans that differ from each other, and the crossover that combines two of them."""

import math
from itertools import compress
from typing import NamedTuple

import numpy as np

from mdvrp.solvers.geometry import Ints
from mdvrp.solvers.problem import Problem
from mdvrp.solvers.rng import Rng, below
from mdvrp.solvers.sisr.nearby import Nearby
from mdvrp.solvers.sisr.plan import Plan, stops_of

Stops = dict[int, list[int]]


class Member(NamedTuple):
    score: tuple[float, float]  # how far it breaks the limits, and its distance
    stops: Stops
    vehicle_of: Ints
    links: Ints  # each customer's two adjoining places, the lower one in the first row


def member_of(problem: Problem, plan: Plan, excess: float) -> Member:
    places = np.concatenate([np.arange(problem.customers), problem.home])
    customers = slice(problem.customers)
    links = np.sort([places[plan.before[customers]], places[plan.after[customers]]], axis=0)
    distance = math.fsum(plan.length.tolist())
    return Member((excess, distance), stops_of(problem, plan), plan.vehicle_of[customers].astype(np.int64), links)


def differing(first: Member, second: Member) -> Ints:
    """The customers whose adjoining places differ."""
    return np.flatnonzero((first.links != second.links).any(axis=0))


def admit(members: list[Member], newcomer: Member, size: int, least_difference: float) -> list[Member]:
    """Of plans that are too alike only the best stays. Otherwise the worst plan makes room."""
    alike = [len(differing(newcomer, member)) <= least_difference for member in members]
    if any(member.score <= newcomer.score for member in compress(members, alike)):
        return members
    others = [member for member, is_alike in zip(members, alike, strict=True) if not is_alike]
    # Crossing needs two parents.
    return sorted([*(others or members[:1]), newcomer], key=lambda member: member.score)[:size]


def parents(members: list[Member], rng: Rng) -> tuple[Member, Member]:
    host = below(rng, len(members))
    return members[host], members[(host + 1 + below(rng, len(members) - 1)) % len(members)]


def cross(
    problem: Problem, nearby: Nearby, host: Member, donor: Member, most: int, rng: Rng
) -> tuple[Stops, list[int]]:
    """Graft up to `most` neighbouring routes of the donor onto the host, in place of those most like them.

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
        assign(problem, child, int(problem.home[vehicle]) - problem.customers, donor.stops[vehicle])
    return child, [customer for vehicle in affected for customer in host.stops[vehicle]]


def assign(problem: Problem, routes: Stops, depot: int, stops: list[int]) -> None:
    """Give the stops to an idle vehicle of the depot. If it has none, the shortest route is left out."""
    fleet = range(problem.first_vehicle[depot], problem.first_vehicle[depot + 1])
    vehicle = min(fleet, key=lambda vehicle: len(routes.get(vehicle, ())), default=None)
    if vehicle is not None and len(routes.get(vehicle, ())) < len(stops):
        routes[vehicle] = stops


def _routes_around(nearby: Nearby, member: Member, seed: int, count: int) -> list[int]:
    found: dict[int, None] = {}
    while len(found) < count:
        before = len(found)
        row = nearby.customers[seed]
        found.update(dict.fromkeys(member.vehicle_of[row].tolist()))
        if len(found) == before:
            break
        seed = int(row[-1])
    return list(found)[:count]
