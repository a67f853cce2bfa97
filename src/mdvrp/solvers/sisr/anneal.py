"""The inner loop: ruin, recreate, and accept by simulated annealing."""

import math
from typing import NamedTuple

import numpy as np

from mdvrp.engine.jit import compiled, inlined
from mdvrp.engine.problem import Indices, Problem
from mdvrp.engine.rng import Rng, below, uniform
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.fleet import Fleet
from mdvrp.solvers.sisr.insertion import NOWHERE
from mdvrp.solvers.sisr.neighbourhood import Neighbourhood
from mdvrp.solvers.sisr.parameters import Settings
from mdvrp.solvers.sisr.penalties import OVERLOAD, OVERTIME, Penalties, adapt, measure, priced
from mdvrp.solvers.sisr.recreate import best_insertion, insert, sort_removed
from mdvrp.solvers.sisr.route_moves import move_routes
from mdvrp.solvers.sisr.routes import (
    FIRST_FREE,
    UNSERVED,
    Plan,
    Records,
    free_route,
    set_kind,
    total_route,
    undo,
    wide,
    write_route,
)
from mdvrp.solvers.sisr.ruin import Scratch, ruin
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.vehicles import best_kind

ADAPT_EVERY = 16
EXCESS, COST = 0, 1
# In a partial plan, a dearer insertion must have broken a limit.
DEAREST = 1e25
UNSERVED_TRIED = 8
# How often the ruined routes take the cheapest vehicles for what is left of them.
REFIT = 0.5


class Best(NamedTuple):
    """The best plan of an annealing run. It is renewed by copying only the nodes that differ."""

    after: Indices  # per node
    kind: Indices  # per route
    differing: Indices
    size: Ints
    score: Floats  # how far it breaks the limits, and its cost
    current_score: Floats  # of the accepted plan


def new_best(plan: Plan) -> Best:
    after, kind, differing = (np.zeros(len(each), np.uint32) for each in (plan.nodes, plan.routes, plan.nodes))
    return Best(after, kind, differing, np.zeros(1, np.int64), np.zeros(2), np.zeros(2))


@compiled
def anneal(
    problem: Problem,
    fleet: Fleet,
    rules: Rules | None,
    nearby: Neighbourhood,
    plan: Plan,
    best: Best,
    penalties: Penalties,
    scratch: Scratch,
    settings: Settings,
    rng: Rng,
    seeds: Indices,
    temperatures: Floats,
    step: int,
    price_step: float,
    iterations: int,
) -> None:
    """Each temperature lasts for `step` iterations. With no temperatures, each iteration inserts the next seed."""
    plan.counters[FIRST_FREE] = 0
    for iteration in range(iterations):
        if len(temperatures):
            seed = wide(seeds[below(rng, len(seeds))])
            count = ruin(problem, nearby, plan, scratch, settings, rng, seed)
            count = move_routes(problem, fleet, rules, nearby, plan, scratch, rng, count)
            if settings.partial:
                count = _add_unserved(problem, nearby, plan, scratch, rng, seed, count)
            sort_removed(problem, nearby, rules, scratch, settings, rng, count)
            allowance = -temperatures[iteration // step] * math.log(uniform(rng))
            allowance += _saved(problem, fleet, rules, plan, penalties, fleet.has_choice and uniform(rng) < REFIT)
        else:
            scratch.removed[0], count, allowance = seeds[iteration], 1, math.inf
        for index in range(count):
            customer = wide(scratch.removed[index])
            to_beat = DEAREST if settings.partial else allowance
            _, node, kind = best_insertion(
                problem, fleet, rules, nearby, plan, penalties, settings, rng, customer, to_beat
            )
            if node != NOWHERE:
                allowance -= insert(problem, fleet, rules, plan, penalties, customer, node, kind)
            elif not settings.partial:
                allowance = -1.0
                break
        if rules is not None:  # noqa: SIM102
            if settings.partial:
                allowance = _judge_partial(problem, rules, plan, best, allowance)
        if allowance >= 0:
            _accept(problem, fleet, rules, plan, best, penalties, fleet.has_range or iteration % ADAPT_EVERY == 0)
        else:
            undo(plan)
        if iteration % ADAPT_EVERY == 0 and not settings.partial:
            adapt(penalties, price_step)


@compiled
def lay_routes(
    problem: Problem,
    fleet: Fleet,
    rules: Rules | None,
    plan: Plan,
    best: Best,
    penalties: Penalties,
    stops: Indices,
    ends: Ints,
    kinds: Ints,
    only_sound: bool,
) -> None:
    """Write the routes that `ends` cuts from `stops` to an empty plan."""
    start = 0
    for number in range(len(ends)):
        route = free_route(plan)
        set_kind(problem, plan, route, kinds[number])
        write_route(problem, plan, route, stops[start : ends[number]], stops[:0])
        measure(problem, fleet, rules, plan, route)
        if only_sound and plan.routes[route].heavy + plan.routes[route].late > 0:
            undo(plan)
        else:
            _accept(problem, fleet, rules, plan, best, penalties, fleet.has_range)
        start = ends[number]


@inlined
def _saved(
    problem: Problem, fleet: Fleet, rules: Rules | None, plan: Plan, penalties: Penalties, refits: bool
) -> float:
    """By the ruin. If it refits, each route takes the cheapest vehicle for what is left."""
    saved = 0.0
    for entry in range(plan.changed_routes.size[0]):
        route = wide(plan.changed_routes.members[entry])
        measure(problem, fleet, rules, plan, route)
        if refits and plan.routes[route].stops:
            kind = best_kind(problem, fleet, rules, plan, penalties, route, -1, 0.0)[1]
            if kind != plan.routes[route].kind:
                set_kind(problem, plan, route, kind)
                measure(problem, fleet, rules, plan, route)
        saved += priced(penalties, plan.changed_routes.saved[entry]) - priced(penalties, plan.routes[route])
    return saved


@inlined
def _add_unserved(
    problem: Problem, nearby: Neighbourhood, plan: Plan, scratch: Scratch, rng: Rng, seed: int, count: int
) -> int:
    """Some from near the seed, and some from anywhere, join the removed customers."""
    most, row = count + UNSERVED_TRIED, nearby.customers[seed]
    for step in range(len(row) + UNSERVED_TRIED):
        customer = wide(row[step]) if step < len(row) else below(rng, problem.customers)
        if plan.nodes[customer].route == UNSERVED and count < most and below(rng, 4):
            is_new = True
            for other in scratch.removed[:count]:
                is_new = is_new and other != customer
            if is_new:
                scratch.removed[count] = customer
                count += 1
    return count


@inlined
def _judge_partial(problem: Problem, rules: Rules, plan: Plan, best: Best, allowance: float) -> float:
    """No limit may be broken, and whom the plan serves counts before its cost. Returns the allowance that is left."""
    for route in plan.changed_routes.members[: plan.changed_routes.size[0]]:
        if plan.routes[route].heavy + plan.routes[route].late > 0:
            return -1.0
    gained = 0.0
    for entry in range(plan.changed_nodes.size[0]):
        node = plan.changed_nodes.members[entry]
        change = int(plan.changed_nodes.saved[entry].route == UNSERVED) - int(plan.nodes[node].route == UNSERVED)
        if change:
            gained += change * rules.worth[node]
    if gained > 0:
        best.score[COST] = math.inf
    return gained if gained else allowance


@inlined
def _accept(
    problem: Problem, fleet: Fleet, rules: Rules | None, plan: Plan, best: Best, penalties: Penalties, afresh: bool
) -> None:
    """Afresh, the routes are summed again, since a limit on a sum of distances must not meet rounding errors."""
    score, broken = best.current_score, penalties.broken_routes
    for entry in range(plan.changed_routes.size[0]):
        route = wide(plan.changed_routes.members[entry])
        if afresh:
            total_route(problem, plan, route)
            if rules is None:
                measure(problem, fleet, rules, plan, route)
        _count_route(penalties, score, plan.changed_routes.saved[entry], -1)
        _count_route(penalties, score, plan.routes[route], +1)
        plan.routes[route].noted = False
    for node in plan.changed_nodes.members[: plan.changed_nodes.size[0]]:
        plan.nodes[node].noted = False
        if not plan.nodes[node].differs:
            plan.nodes[node].differs, best.differing[best.size[0]] = True, node
            best.size[0] += 1
    plan.changed_nodes.size[0] = plan.changed_routes.size[0] = 0
    # The counts are exact, where the running sum may have drifted.
    score[EXCESS] = max(score[EXCESS], 1e-300) if broken[OVERLOAD] or broken[OVERTIME] else 0.0
    if (score[EXCESS], score[COST]) < (best.score[EXCESS], best.score[COST]):
        best.score[EXCESS], best.score[COST] = score[EXCESS], score[COST]
        for node in best.differing[: best.size[0]]:
            best.after[node], plan.nodes[node].differs = plan.nodes[node].after, False
            if node >= problem.customers:
                best.kind[node - problem.customers] = plan.routes[node - problem.customers].kind
        best.size[0] = 0


@inlined
def _count_route(penalties: Penalties, score: Floats, totals: Records, sign: int) -> None:
    penalties.broken_routes[OVERLOAD] += sign * (totals.heavy > 0)
    penalties.broken_routes[OVERTIME] += sign * (totals.late > 0)
    natural = penalties.natural_price
    score[EXCESS] += sign * (totals.heavy * natural[OVERLOAD] + totals.late * natural[OVERTIME])
    score[COST] += sign * totals.cost
