"""The inner loop: ruin, recreate, and accept by simulated annealing."""

import math
from typing import NamedTuple

import numpy as np

from mdvrp.instance import Floats
from mdvrp.solvers.geometry import Ints
from mdvrp.solvers.jit import compiled, inlined
from mdvrp.solvers.problem import Indices, Problem, overload, overtime
from mdvrp.solvers.rng import Rng, below, uniform
from mdvrp.solvers.sisr.draft import Draft, VehicleSet, clear, include, new_draft, new_vehicle_set
from mdvrp.solvers.sisr.nearby import Nearby
from mdvrp.solvers.sisr.parameters import Rules
from mdvrp.solvers.sisr.penalties import OVERLOAD, OVERTIME, Penalties, adapt, new_penalties, route_cost
from mdvrp.solvers.sisr.plan import UNSERVED, Plan, copy_route, new_plan, total_route, write_route
from mdvrp.solvers.sisr.recreate import recreate, sort_removed
from mdvrp.solvers.sisr.rewire import rewire
from mdvrp.solvers.sisr.ruin import ruin

ADAPT_EVERY = 16
EXCESS, DISTANCE = 0, 1


class Chain(NamedTuple):
    """One annealing run. Its three plans are kept in step by copying only the routes that differ."""

    draft: Draft
    accepted: Plan
    best: Plan
    changed_since_best: VehicleSet
    score: Floats  # of the accepted plan: how far it breaks the limits, and its distance
    best_score: Floats
    penalties: Penalties


def new_chain(problem: Problem, typical_trip: float) -> Chain:
    plans = new_draft(problem), new_plan(problem), new_plan(problem)
    return Chain(*plans, new_vehicle_set(problem), np.zeros(2), np.zeros(2), new_penalties(problem, typical_trip))


@compiled
def anneal(
    problem: Problem,
    nearby: Nearby,
    chain: Chain,
    rules: Rules,
    rng: Rng,
    seeds: Indices,
    temperature: float,
    iterations: int,
) -> None:
    draft = chain.draft
    for iteration in range(iterations):
        count = ruin(problem, nearby, draft, rules, rng, seeds[below(rng, len(seeds))])
        count = rewire(problem, nearby, draft, rng, count)
        sort_removed(problem, nearby, draft, rng, count)
        allowance = _saved_so_far(problem, chain) - temperature * math.log(uniform(rng))
        if recreate(problem, nearby, draft, chain.penalties, rules, rng, count, allowance):
            _accept(problem, chain)
        else:
            _reject(problem, chain)
        if iteration % ADAPT_EVERY == 0:
            adapt(chain.penalties)


@compiled
def restart(problem: Problem, nearby: Nearby, chain: Chain, rules: Rules, rng: Rng, stops: Indices, ends: Ints) -> None:
    """Start from the routes that `ends` cuts from `stops`, one per vehicle, and insert the stops left over."""
    draft = chain.draft
    start = 0
    for vehicle in range(len(ends)):
        write_route(problem, draft.plan, vehicle, stops[start : ends[vehicle]], stops[:0])
        include(draft.touched, vehicle)
        start = ends[vehicle]
    for index in range(len(stops) - start):
        draft.removed[index] = stops[start + index]
        draft.plan.vehicle_of[stops[start + index]] = UNSERVED
    recreate(problem, nearby, draft, chain.penalties, rules, rng, len(stops) - start, math.inf)
    chain.best_score[:] = math.inf
    _accept(problem, chain)


@inlined
def _saved_so_far(problem: Problem, chain: Chain) -> float:
    saved = 0.0
    for vehicle in chain.draft.touched.members[: chain.draft.touched.size[0]]:
        saved += route_cost(problem, chain.penalties, chain.accepted, vehicle)
        saved -= route_cost(problem, chain.penalties, chain.draft.plan, vehicle)
    return saved


@inlined
def _reject(problem: Problem, chain: Chain) -> None:
    for vehicle in chain.draft.touched.members[: chain.draft.touched.size[0]]:
        copy_route(problem, chain.accepted, chain.draft.plan, vehicle)
    clear(chain.draft.touched)


@inlined
def _accept(problem: Problem, chain: Chain) -> None:
    for vehicle in chain.draft.touched.members[: chain.draft.touched.size[0]]:
        _count_route(problem, chain, vehicle, -1)
        total_route(problem, chain.draft.plan, vehicle)
        copy_route(problem, chain.draft.plan, chain.accepted, vehicle)
        _count_route(problem, chain, vehicle, +1)
        include(chain.changed_since_best, vehicle)
    clear(chain.draft.touched)
    score, best, broken = chain.score, chain.best_score, chain.penalties.broken_routes
    # The counts are exact, where the running sum may have drifted.
    score[EXCESS] = max(score[EXCESS], 1e-300) if broken[OVERLOAD] or broken[OVERTIME] else 0.0
    if (score[EXCESS], score[DISTANCE]) < (best[EXCESS], best[DISTANCE]):
        best[EXCESS], best[DISTANCE] = score[EXCESS], score[DISTANCE]
        for vehicle in chain.changed_since_best.members[: chain.changed_since_best.size[0]]:
            copy_route(problem, chain.accepted, chain.best, vehicle)
        clear(chain.changed_since_best)


@inlined
def _count_route(problem: Problem, chain: Chain, vehicle: int, sign: int) -> None:
    plan, penalties = chain.accepted, chain.penalties
    heavy = overload(problem, vehicle, plan.load[vehicle])
    late = overtime(problem, vehicle, plan.length[vehicle], plan.service[vehicle])
    penalties.broken_routes[OVERLOAD] += sign * (heavy > 0)
    penalties.broken_routes[OVERTIME] += sign * (late > 0)
    chain.score[EXCESS] += sign * (heavy * penalties.natural_price[OVERLOAD] + late)
    chain.score[DISTANCE] += sign * plan.length[vehicle]
