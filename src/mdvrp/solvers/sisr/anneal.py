"""The inner loop: try exchanges, ruin, recreate, and accept by simulated annealing."""

import math

from mdvrp.engine.jit import compiled, inlined
from mdvrp.engine.problem import Indices, Problem
from mdvrp.engine.rng import Rng, below, uniform
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.acceptance import Best, accept, judge_partial, saved_so_far
from mdvrp.solvers.sisr.candidates import far_routes, stop_of_broken_route
from mdvrp.solvers.sisr.exchanges import exchange
from mdvrp.solvers.sisr.fleet import Fleet
from mdvrp.solvers.sisr.insertion import NOWHERE
from mdvrp.solvers.sisr.neighbourhood import NEAR_CUSTOMERS, Neighbourhood
from mdvrp.solvers.sisr.parameters import Settings
from mdvrp.solvers.sisr.penalties import OVERLOAD, OVERTIME, Penalties, adapt, measure
from mdvrp.solvers.sisr.recreate import best_insertion, insert, sort_removed
from mdvrp.solvers.sisr.route_moves import move_routes
from mdvrp.solvers.sisr.routes import (
    FIRST_FREE,
    UNSERVED,
    Plan,
    free_route,
    set_kind,
    undo,
    wide,
    write_route,
)
from mdvrp.solvers.sisr.ruin import Scratch, ruin
from mdvrp.solvers.sisr.rules import Rules

ADAPT_EVERY = 16
# This many iterations in a row start among so many customers around one centre, and share their far routes.
STAY, SPOT = 16, 12
# While a limit is broken, this share of the centres lie on a route that breaks one.
MENDING = 0.3
FEWEST_EXCHANGES, MOST_EXCHANGES, STOPS_PER_EXCHANGE = 3, 30, 5
# Exchanges are accepted at this share of the temperature, since they stir a plan faster than strings do.
EXCHANGE_HEAT = 0.6
# In a partial plan, a dearer insertion must have broken a limit.
DEAREST = 1e25
UNSERVED_TRIED = 8
# How often the ruined routes take the cheapest vehicles for what is left of them.
REFIT = 0.5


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
    exchanges: bool | None,
    seeds: Indices,
    temperatures: Floats,
    step: int,
    price_step: float,
    iterations: int,
) -> None:
    """Each temperature lasts for `step` iterations. With no temperatures, each iteration inserts the next seed.

    Under rules, `exchanges` is None, which saves compiling them.
    """
    plan.counters[FIRST_FREE] = centre = far = 0
    for iteration in range(iterations):
        if iteration % STAY == 0 or not len(temperatures):
            if not len(temperatures):
                centre, at_random = wide(seeds[iteration]), True
            elif penalties.broken_routes[OVERLOAD] + penalties.broken_routes[OVERTIME] and uniform(rng) < MENDING:
                centre, at_random = stop_of_broken_route(problem, plan, rng), below(rng, 2) == 0
            else:
                centre, at_random = wide(seeds[below(rng, len(seeds))]), below(rng, 8) == 0
            far = far_routes(problem, nearby, plan, rng, centre, at_random or rules is not None, scratch.far)
        if len(temperatures):
            seed, temperature = _any_neighbour(nearby, rng, centre, SPOT), temperatures[iteration // step]
            if exchanges is not None:  # noqa: SIM102
                if exchanges:
                    _try_exchanges(problem, fleet, nearby, plan, best, penalties, scratch, rng, seed, temperature)
            count = ruin(problem, nearby, plan, scratch, settings, rng, seed)
            count = move_routes(problem, fleet, rules, nearby, plan, scratch, rng, count)
            if settings.partial:
                count = _add_unserved(problem, nearby, plan, scratch, rng, seed, count)
            sort_removed(problem, nearby, rules, scratch, settings, rng, count)
            allowance = -temperature * math.log(uniform(rng))
            allowance += saved_so_far(problem, fleet, rules, plan, penalties, fleet.has_choice and uniform(rng) < REFIT)
        else:
            scratch.removed[0], count, allowance = centre, 1, math.inf
        for index in range(count):
            customer = wide(scratch.removed[index])
            to_beat = DEAREST if settings.partial else allowance
            _, node, kind = best_insertion(
                problem, fleet, rules, nearby, plan, penalties, scratch, settings, rng, far, customer, to_beat
            )
            if node != NOWHERE:
                allowance -= insert(problem, fleet, rules, plan, penalties, customer, node, kind)
            elif not settings.partial:
                allowance = -1.0
                break
        if rules is not None:  # noqa: SIM102
            if settings.partial:
                allowance = judge_partial(problem, rules, plan, best, allowance)
        if allowance >= 0:
            accept(problem, fleet, rules, plan, best, penalties, fleet.has_range or iteration % ADAPT_EVERY == 0)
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
            accept(problem, fleet, rules, plan, best, penalties, fleet.has_range)
        start = ends[number]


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
def _try_exchanges(
    problem: Problem,
    fleet: Fleet,
    nearby: Neighbourhood,
    plan: Plan,
    best: Best,
    penalties: Penalties,
    scratch: Scratch,
    rng: Rng,
    seed: int,
    temperature: float,
) -> None:
    """Near the seed. The longer its route, the less a string can do, and the more are tried."""
    route = wide(plan.nodes[seed].route)
    if route != UNSERVED:
        for _ in range(min(FEWEST_EXCHANGES + plan.routes[route].stops // STOPS_PER_EXCHANGE, MOST_EXCHANGES)):
            allowance = -EXCHANGE_HEAT * temperature * math.log(uniform(rng))
            customer = _any_neighbour(nearby, rng, seed, NEAR_CUSTOMERS)
            if exchange(problem, fleet, nearby, plan, penalties, scratch, rng, customer, allowance):
                if allowance + saved_so_far(problem, fleet, None, plan, penalties, False) >= 0:
                    accept(problem, fleet, None, plan, best, penalties, False)
                else:
                    undo(plan)


@inlined
def _any_neighbour(nearby: Neighbourhood, rng: Rng, customer: int, nearest: int) -> int:
    return wide(nearby.customers[customer, below(rng, min(nearest, nearby.customers.shape[1]))])
