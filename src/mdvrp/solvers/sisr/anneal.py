"""The inner loop: try exchanges, ruin, recreate, and accept by simulated annealing."""

import math

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices
from mdvrp.engine.rng import below, uniform
from mdvrp.model.travel import Floats
from mdvrp.solvers.sisr.acceptance import measure_changes, saved_so_far, settle
from mdvrp.solvers.sisr.candidates import any_neighbour, far_routes, stop_of_broken_route
from mdvrp.solvers.sisr.exchanges import exchange
from mdvrp.solvers.sisr.neighbourhood import NEAR_CUSTOMERS
from mdvrp.solvers.sisr.ordering import sort_removed
from mdvrp.solvers.sisr.parameters import SOFT, SQUEEZING
from mdvrp.solvers.sisr.penalties import LOAD, TIME, adapt
from mdvrp.solvers.sisr.recreate import DEAREST, recreate
from mdvrp.solvers.sisr.route_moves import move_routes
from mdvrp.solvers.sisr.routes import UNSERVED, wide
from mdvrp.solvers.sisr.ruin import ruin
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.state import MISSING, State
from mdvrp.solvers.sisr.tidy import tidy
from mdvrp.solvers.sisr.unserved import add_unserved, any_missing, judge_served, prizes_gained
from mdvrp.solvers.sisr.week import Week

ADAPT_EVERY = 16
# This many iterations in a row start among so many customers around one centre, and share their far routes.
STAY, SPOT = 16, 12
# While a limit is broken, this share of the centres lie on a route that breaks one.
MENDING = 0.3
FEWEST_EXCHANGES, MOST_EXCHANGES, STOPS_PER_EXCHANGE = 3, 30, 5
# Exchanges are accepted at this share of the temperature, since they stir a plan faster than strings do.
EXCHANGE_HEAT = 0.6
# How often the ruined routes take the cheapest vehicles for what is left of them.
REFIT = 0.5
# Once in so many iterations, hard limits may be broken on the way: some orders can be served only together.
LEAP_ONE_IN = 32
# In half of the iterations, an order may cost up to this many times its prize.
MOST_HOPE = 3.0
# Above a sober temperature, prizes count for more, by this power of it. A route must grow and settle before it pays.
LURE = 0.35


@inlined
def anneal(
    state: State,
    rules: Rules | None,
    week: Week | None,
    seeds: Indices,
    temperatures: Floats,
    step: int,
    price_step: float,
    sober: float,
    iterations: int,
) -> None:
    """Each temperature lasts for `step` iterations."""
    centre = far = 0
    for iteration in range(iterations):
        if iteration % STAY == 0:
            centre, at_random = _next_centre(state, rules, seeds)
            far = far_routes(state, rules, centre, at_random)
        seed, temperature = any_neighbour(state, centre, wide(SPOT)), temperatures[iteration // step]
        if state.settings.exchanges:
            _try_exchanges(state, rules, week, seed, temperature)
        allowance, lure = -temperature * math.log(uniform(state.rng)), 1.0
        if rules is not None:  # noqa: SIM102 (Numba drops a branch only if its test stands alone)
            if rules.has_prizes and temperature > sober:
                lure = math.exp(LURE * math.log(temperature / sober))
        is_accepted = _ruin_and_recreate(state, rules, week, seed, far, allowance, lure)
        settle(state, rules, week, is_accepted, state.fleet.has_range or iteration % ADAPT_EVERY == 0)
        if iteration % ADAPT_EVERY == 0 and state.settings.mode == SOFT:
            adapt(state.penalties, price_step)


@inlined
def _next_centre(state: State, rules: Rules | None, seeds: Indices) -> tuple[int, bool]:
    """Also says whether its far routes are to be drawn at random."""
    rng, broken = state.rng, state.penalties.broken_routes
    centre = wide(seeds[below(rng, len(seeds))])
    if state.settings.mode == SQUEEZING and below(rng, 4):
        return any_missing(state, rules, centre), True
    if broken[LOAD] + broken[TIME] and uniform(rng) < MENDING:
        return stop_of_broken_route(state, centre), below(rng, 2) == 0
    return centre, below(rng, 8) == 0


@inlined
def _ruin_and_recreate(
    state: State, rules: Rules | None, week: Week | None, seed: int, far: int, allowance: float, lure: float
) -> bool:
    """Returns whether the change is to be accepted. It may add as much as the allowance to the cost."""
    rng, is_hard, dearest, hope = state.rng, state.settings.mode != SOFT, math.inf, 1.0
    count, has_moved = move_routes(state, week, ruin(state, rules, week, seed), rules is None)
    if has_moved or week is not None:
        count = tidy(state, rules, week, count, count >= 0)
    count, saving = add_unserved(state, rules, week, seed, count)
    sort_removed(state, rules, count)
    measure_changes(state, rules, week, state.fleet.has_choice and uniform(rng) < REFIT)
    if rules is not None:
        if is_hard and below(rng, LEAP_ONE_IN):
            dearest = DEAREST
        if rules.has_prizes:
            hope = max(1 + (MOST_HOPE - 1) * (2 * uniform(rng) - 1), 1.0)
    at_most = allowance + lure * saving + saved_so_far(state, week)[0]
    if not recreate(state, rules, week, far, count, at_most, dearest, lure * hope):
        return False
    saved, is_sound = saved_so_far(state, week)
    saved += lure * prizes_gained(state, rules)
    if not is_hard:
        return allowance + saved >= 0
    verdict, less_missing = judge_served(state, rules, count)
    is_accepted = is_sound and (verdict or allowance + saved) > 0
    if is_accepted:
        state.best.current_score[MISSING] -= less_missing
    return is_accepted


@inlined
def _try_exchanges(state: State, rules: Rules | None, week: Week | None, seed: int, temperature: float) -> None:
    """Near the seed. The longer its route, the less a string can do, and the more are tried."""
    route = wide(state.plan.nodes[seed].route)
    if route != UNSERVED:
        for _ in range(min(FEWEST_EXCHANGES + state.plan.routes[route].stops // STOPS_PER_EXCHANGE, MOST_EXCHANGES)):
            allowance = -EXCHANGE_HEAT * temperature * math.log(uniform(state.rng))
            if exchange(state, rules, any_neighbour(state, seed, wide(NEAR_CUSTOMERS)), allowance):
                measure_changes(state, rules, week, seed < 0)
                settle(state, rules, week, allowance + saved_so_far(state, week)[0] >= 0, seed < 0)
