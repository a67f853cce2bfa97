"""The inner loop: try exchanges, ruin, recreate, and accept by simulated annealing.

In the paper's model, `rules` is None. `walk_rules` is None unless some rule needs a pass along the route.
"""

import math
from typing import NamedTuple

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices
from mdvrp.engine.rng import below, uniform
from mdvrp.model.travel import Floats
from mdvrp.solvers.sisr.annealing.acceptance import keeps_all_limits, saved_so_far, settle
from mdvrp.solvers.sisr.annealing.centres import any_neighbour, next_centre
from mdvrp.solvers.sisr.annealing.unserved import add_unserved, judge_served, prizes_gained
from mdvrp.solvers.sisr.data.neighbourhood import NEAR_CUSTOMERS
from mdvrp.solvers.sisr.data.penalties import adapt
from mdvrp.solvers.sisr.data.plan import UNSERVED, route_of
from mdvrp.solvers.sisr.data.state import MISSING, SOFT, State
from mdvrp.solvers.sisr.insertion.candidates import list_far_routes
from mdvrp.solvers.sisr.insertion.cheapest import DEAREST
from mdvrp.solvers.sisr.insertion.ordering import sort_removed
from mdvrp.solvers.sisr.insertion.recreate import Allowance, recreate
from mdvrp.solvers.sisr.moves.exchanges import exchange
from mdvrp.solvers.sisr.moves.route_moves import move_routes
from mdvrp.solvers.sisr.moves.ruin import ruin
from mdvrp.solvers.sisr.moves.tidy import tidy
from mdvrp.solvers.sisr.pricing.measure import measure_changes
from mdvrp.solvers.sisr.rules.segment_rules import SegmentRules
from mdvrp.solvers.sisr.rules.walk_rules import WalkRules

# The penalties adapt once in so many iterations.
ADAPT_EVERY = 16
# This many iterations in a row share a centre and its far routes. Each starts at one of so many customers around it.
ITERATIONS_PER_CENTRE, CUSTOMERS_AROUND_CENTRE = 16, 12
FEWEST_EXCHANGES, MOST_EXCHANGES, STOPS_PER_EXCHANGE = 3, 30, 5
# Exchanges are accepted at this share of the temperature, since they stir a plan faster than strings do.
EXCHANGE_HEAT = 0.6
# How often the ruined routes take the cheapest vehicles for what is left of them.
REFIT_RATE = 0.5
# Once in so many iterations, hard limits may be broken on the way: some orders can be served only together.
LEAP_ONE_IN = 32
# In half of the iterations, an order may cost more than its prize, up to this many times.
MOST_PRIZE_FACTOR = 3.0
# While the search is hot, prizes count for more, by this power of its heat. A route must grow before it pays.
PRIZE_BOOST_POWER = 0.35


class Batch(NamedTuple):
    """The iterations of one call of compiled code."""

    iterations: int
    seeds: Indices  # the customers around which they work
    temperatures: Floats
    iterations_per_temperature: int
    price_step: float  # how fast the penalties adapt
    boosts_prizes_above: float  # a temperature


@inlined
def anneal(state: State, rules: SegmentRules | None, walk_rules: WalkRules | None, batch: Batch) -> int:
    """Make the batch's iterations, unless the run is halted first. Returns how many were made."""
    centre = far_count = 0
    for iteration in range(batch.iterations):
        if state.problem.halt[0]:
            return iteration
        if iteration % ITERATIONS_PER_CENTRE == 0:
            centre, tries_any_routes = next_centre(state, rules, batch.seeds)
            far_count = list_far_routes(state, rules, centre, tries_any_routes)
        seed = any_neighbour(state, centre, CUSTOMERS_AROUND_CENTRE)
        temperature = batch.temperatures[iteration // batch.iterations_per_temperature]
        if state.settings.tries_exchanges:
            _try_exchanges(state, rules, walk_rules, seed, temperature)
        # Simulated annealing accepts a change that adds at most this to the cost.
        threshold = -temperature * math.log(uniform(state.rng))
        prize_boost = _prize_boost(rules, temperature / batch.boosts_prizes_above)
        is_accepted = _ruin_and_recreate(state, rules, walk_rules, seed, far_count, threshold, prize_boost)
        adapts = iteration % ADAPT_EVERY == 0
        settle(state, rules, walk_rules, is_accepted, state.fleet.has_range or adapts)
        if adapts and state.settings.mode == SOFT:
            adapt(state.penalties, batch.price_step)
    return batch.iterations


@inlined
def _prize_boost(rules: SegmentRules | None, heat: float) -> float:
    """Returns how many times their worth the prizes count."""
    if rules is None:
        return 1.0
    return math.exp(PRIZE_BOOST_POWER * math.log(heat)) if rules.has_prizes and heat > 1 else 1.0


@inlined
def _try_exchanges(
    state: State, rules: SegmentRules | None, walk_rules: WalkRules | None, seed: int, temperature: float
) -> None:
    """Try some near the seed. The longer its route, the less a string can do, and the more are tried."""
    route = route_of(state.plan, seed)
    if route == UNSERVED:
        return
    for _ in range(min(FEWEST_EXCHANGES + state.plan.routes[route].stops // STOPS_PER_EXCHANGE, MOST_EXCHANGES)):
        threshold = -EXCHANGE_HEAT * temperature * math.log(uniform(state.rng))
        if exchange(state, rules, any_neighbour(state, seed, NEAR_CUSTOMERS), threshold):
            measure_changes(state, rules, walk_rules, False)
            settle(state, rules, walk_rules, threshold + saved_so_far(state, walk_rules) >= 0, False)


@inlined
def _ruin_and_recreate(
    state: State,
    rules: SegmentRules | None,
    walk_rules: WalkRules | None,
    seed: int,
    far_count: int,
    threshold: float,
    prize_boost: float,
) -> bool:
    """Change the plan near the seed, and return whether the change is to be accepted."""
    count = ruin(state, rules, walk_rules, seed)
    may_reorder = rules is None
    count, move_was_drawn = move_routes(state, walk_rules, count, may_reorder)
    if move_was_drawn or walk_rules is not None:
        count = tidy(state, rules, walk_rules, count, True)
    count, new_worth = add_unserved(state, rules, walk_rules, seed, count)
    sort_removed(state, rules, count)
    measure_changes(state, rules, walk_rules, state.fleet.is_mixed and uniform(state.rng) < REFIT_RATE)

    most_added = threshold + prize_boost * new_worth + saved_so_far(state, walk_rules)
    allowance = _draw_allowance(state, rules, walk_rules, most_added, prize_boost)
    if not recreate(state, rules, walk_rules, count, far_count, allowance):
        return False

    margin = threshold + (saved_so_far(state, walk_rules) + prize_boost * prizes_gained(state, rules))
    if state.settings.mode == SOFT:
        return margin >= 0
    verdict = judge_served(state, rules, margin)
    if verdict.is_accepted and keeps_all_limits(state, walk_rules):
        state.score[MISSING] -= verdict.less_missing
        return True
    return False


@inlined
def _draw_allowance(
    state: State, rules: SegmentRules | None, walk_rules: WalkRules | None, most_added: float, prize_boost: float
) -> Allowance:
    """Returns what the insertions may cost, if the change is to be accepted."""
    each, prize_factor = math.inf, 1.0
    if rules is not None:
        if state.settings.mode != SOFT and below(state.rng, LEAP_ONE_IN) > 0:
            each = DEAREST
        if rules.has_prizes:
            prize_factor = max(1 + (MOST_PRIZE_FACTOR - 1) * (2 * uniform(state.rng) - 1), 1.0)
    if walk_rules is not None:  # noqa: SIM102 (Numba drops a branch only if its test stands alone)
        if walk_rules.move_costs.has_promises:  # a later insertion may bring stops back to their promised times
            most_added += walk_rules.move_costs.cost * state.problem.customers
    return Allowance(most_added, each, prize_boost * prize_factor)
