"""The inner loop: ruin, recreate, and accept by simulated annealing."""

import math
from typing import NamedTuple

import numpy as np

from mdvrp.engine.jit import compiled, inlined
from mdvrp.engine.problem import Indices, Problem, overload, overtime
from mdvrp.engine.rng import Rng, below, uniform
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.candidate import Candidate, VehicleSet, clear, include, new_candidate, new_vehicle_set
from mdvrp.solvers.sisr.neighbourhood import Neighbourhood
from mdvrp.solvers.sisr.parameters import Settings
from mdvrp.solvers.sisr.penalties import OVERLOAD, OVERTIME, Penalties, adapt, new_penalties, route_cost
from mdvrp.solvers.sisr.recreate import recreate, sort_removed
from mdvrp.solvers.sisr.route_moves import move_routes
from mdvrp.solvers.sisr.routes import UNSERVED, LinkedRoutes, copy_route, new_routes, total_route, write_route
from mdvrp.solvers.sisr.ruin import ruin

ADAPT_EVERY = 16
EXCESS, DISTANCE = 0, 1


class Annealing(NamedTuple):
    """One annealing run. Its three plans are kept in step by copying only the routes that differ."""

    candidate: Candidate
    accepted: LinkedRoutes
    best: LinkedRoutes
    changed_since_best: VehicleSet
    score: Floats  # of the accepted plan: how far it breaks the limits, and its distance
    best_score: Floats
    penalties: Penalties


def new_annealing(problem: Problem, typical_trip: float) -> Annealing:
    plans = new_candidate(problem), new_routes(problem), new_routes(problem)
    return Annealing(*plans, new_vehicle_set(problem), np.zeros(2), np.zeros(2), new_penalties(problem, typical_trip))


@compiled
def anneal(
    problem: Problem,
    nearby: Neighbourhood,
    annealing: Annealing,
    settings: Settings,
    rng: Rng,
    seeds: Indices,
    temperatures: Floats,
    step: int,
    iterations: int,
) -> None:
    """Each temperature lasts for `step` iterations."""
    candidate = annealing.candidate
    for level, temperature in enumerate(temperatures):
        for iteration in range(min(step, iterations - level * step)):
            count = ruin(problem, nearby, candidate, settings, rng, seeds[below(rng, len(seeds))])
            count = move_routes(problem, nearby, candidate, rng, count)
            sort_removed(problem, nearby, candidate, rng, count)
            allowance = _saved_so_far(problem, annealing) - temperature * math.log(uniform(rng))
            if recreate(problem, nearby, candidate, annealing.penalties, settings, rng, count, allowance):
                _accept(problem, annealing)
            else:
                _reject(problem, annealing)
            if iteration % ADAPT_EVERY == 0:
                adapt(annealing.penalties)


@compiled
def restart(
    problem: Problem,
    nearby: Neighbourhood,
    annealing: Annealing,
    settings: Settings,
    rng: Rng,
    stops: Indices,
    ends: Ints,
) -> None:
    """Start from the routes that `ends` cuts from `stops`, one per vehicle, and insert the stops left over."""
    candidate = annealing.candidate
    start = 0
    for vehicle in range(len(ends)):
        write_route(problem, candidate.routes, vehicle, stops[start : ends[vehicle]], stops[:0])
        include(candidate.touched, vehicle)
        start = ends[vehicle]
    for index in range(len(stops) - start):
        candidate.removed[index] = stops[start + index]
        candidate.routes.vehicle_of[stops[start + index]] = UNSERVED
    recreate(problem, nearby, candidate, annealing.penalties, settings, rng, len(stops) - start, math.inf)
    annealing.best_score[:] = math.inf
    _accept(problem, annealing)


@inlined
def _saved_so_far(problem: Problem, annealing: Annealing) -> float:
    saved = 0.0
    for vehicle in annealing.candidate.touched.members[: annealing.candidate.touched.size[0]]:
        saved += route_cost(problem, annealing.penalties, annealing.accepted, vehicle)
        saved -= route_cost(problem, annealing.penalties, annealing.candidate.routes, vehicle)
    return saved


@inlined
def _reject(problem: Problem, annealing: Annealing) -> None:
    for vehicle in annealing.candidate.touched.members[: annealing.candidate.touched.size[0]]:
        copy_route(problem, annealing.accepted, annealing.candidate.routes, vehicle)
    clear(annealing.candidate.touched)


@inlined
def _accept(problem: Problem, annealing: Annealing) -> None:
    for vehicle in annealing.candidate.touched.members[: annealing.candidate.touched.size[0]]:
        _count_route(problem, annealing, vehicle, -1)
        total_route(problem, annealing.candidate.routes, vehicle)
        copy_route(problem, annealing.candidate.routes, annealing.accepted, vehicle)
        _count_route(problem, annealing, vehicle, +1)
        include(annealing.changed_since_best, vehicle)
    clear(annealing.candidate.touched)
    score, best, broken = annealing.score, annealing.best_score, annealing.penalties.broken_routes
    # The counts are exact, where the running sum may have drifted.
    score[EXCESS] = max(score[EXCESS], 1e-300) if broken[OVERLOAD] or broken[OVERTIME] else 0.0
    if (score[EXCESS], score[DISTANCE]) < (best[EXCESS], best[DISTANCE]):
        best[EXCESS], best[DISTANCE] = score[EXCESS], score[DISTANCE]
        for vehicle in annealing.changed_since_best.members[: annealing.changed_since_best.size[0]]:
            copy_route(problem, annealing.accepted, annealing.best, vehicle)
        clear(annealing.changed_since_best)


@inlined
def _count_route(problem: Problem, annealing: Annealing, vehicle: int, sign: int) -> None:
    routes, penalties = annealing.accepted, annealing.penalties
    heavy = overload(problem, vehicle, routes.load[vehicle])
    late = overtime(problem, vehicle, routes.length[vehicle], routes.service[vehicle])
    penalties.broken_routes[OVERLOAD] += sign * (heavy > 0)
    penalties.broken_routes[OVERTIME] += sign * (late > 0)
    annealing.score[EXCESS] += sign * (heavy * penalties.natural_price[OVERLOAD] + late)
    annealing.score[DISTANCE] += sign * routes.length[vehicle]
