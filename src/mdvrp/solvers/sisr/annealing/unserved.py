"""Plans that leave customers out: which of them to try, and what a change in whom they serve is worth."""

import math
from typing import NamedTuple

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices
from mdvrp.engine.rng import below
from mdvrp.solvers.sisr.data.plan import UNSERVED, route_of
from mdvrp.solvers.sisr.data.records import as_index
from mdvrp.solvers.sisr.data.state import SOFT, SQUEEZING, State
from mdvrp.solvers.sisr.rules.segment_rules import SegmentRules
from mdvrp.solvers.sisr.rules.walk_rules import WalkRules, first_stop_of_order

# An iteration tries about so many unserved customers at most. Where limits are hard, as many are drawn from anywhere.
UNSERVED_TRIED = 8
# Each is passed over once in so many times, so that the ones behind it get their turn.
PASS_OVER_ONE_IN = 4
# Orders with prizes are looked for among so many of the seed's neighbours.
PRIZES_NEAR = 32
# While it is being squeezed in, a missing customer's worth grows by this factor each time that it is tried.
WORTH_GROWTH, HIGHEST_WORTH = 1.002, 1e18


class Verdict(NamedTuple):
    """On a change in whom a plan serves."""

    is_accepted: bool
    less_missing: float  # what it takes off the score's entry MISSING


@inlined
def add_unserved(
    state: State, rules: SegmentRules | None, walk_rules: WalkRules | None, seed: int, count: int
) -> tuple[int, float]:
    """Add some unserved customers from near the seed, and some from anywhere, to the `count` removed ones.

    Returns how many those are then, and what the new ones are worth together, which may be infinite.
    """
    if rules is None:
        return count, 0.0
    is_hard, removed, rng = state.settings.mode != SOFT, state.scratch.removed, state.rng
    if not (is_hard or rules.has_prizes):
        return count, 0.0
    near = state.nearby.customers[seed] if is_hard else state.nearby.customers[seed][:PRIZES_NEAR]
    most, worth = count + 1 + below(rng, 2 * UNSERVED_TRIED), 0.0
    for step in range(len(near) + UNSERVED_TRIED if is_hard else len(near)):
        drawn = as_index(near[step]) if step < len(near) else below(rng, state.problem.customers)
        customer = first_stop_of_order(walk_rules, drawn)
        is_wanted = rules.prize[customer] < math.inf or (is_hard and rules.weight[customer] > 0)
        if not (route_of(state.plan, customer) == UNSERVED and is_wanted and count < most):
            continue
        if below(rng, PASS_OVER_ONE_IN) > 0 and not _contains(removed[:count], customer):
            removed[count] = customer
            count += 1
            if state.settings.mode == SQUEEZING and rules.weight[customer] > 0:
                rules.worth[customer] = min(rules.worth[customer] * WORTH_GROWTH, HIGHEST_WORTH)
            worth += rules.worth[customer]
    return count, worth


@inlined
def _contains(customers: Indices, customer: int) -> bool:
    for other in customers:  # noqa: SIM110 (Numba has no generators here)
        if other == customer:
            return True
    return False


@inlined
def _change_in_service(state: State, entry: int) -> int:
    """Returns 1 if the journal's entry is a customer that is now served, -1 if one that no longer is, and else 0."""
    journal = state.plan.changed_nodes
    node = as_index(journal.indices[entry])
    was_unserved, is_unserved = journal.saved[entry].route == UNSERVED, route_of(state.plan, node) == UNSERVED
    if node >= state.problem.customers or was_unserved == is_unserved:
        return 0
    return 1 if was_unserved else -1


@inlined
def prizes_gained(state: State, rules: SegmentRules | None) -> float:
    """Returns the prizes won, less those lost, since the plan was last accepted."""
    if rules is None:
        return 0.0
    gained, journal = 0.0, state.plan.changed_nodes
    if rules.has_prizes:
        for entry in range(journal.size[0]):
            customer, change = journal.indices[entry], _change_in_service(state, entry)
            if change != 0 and rules.prize[customer] < math.inf:
                gained += change * rules.prize[customer]
    return gained


@inlined
def judge_served(state: State, rules: SegmentRules | None, margin: float) -> Verdict:
    """Judge a change where limits are hard. By its cost alone, it would be accepted if the margin is positive."""
    if rules is None:
        return Verdict(margin > 0, 0.0)
    if state.settings.mode == SQUEEZING:
        return _judge_by_worth(state, rules, margin)
    return _judge_by_priority(state, rules, margin)


@inlined
def _judge_by_priority(state: State, rules: SegmentRules, margin: float) -> Verdict:
    """The highest level of priority in which the two plans differ decides, and else the cost."""
    journal = state.plan.changed_nodes
    for entry in range(journal.size[0]):
        customer, change = journal.indices[entry], _change_in_service(state, entry)
        if change != 0:
            rules.gains[rules.level[customer]] += change * rules.weight[customer]
    highest, gained = -1, 0.0
    for entry in range(journal.size[0]):  # there may be thousands of levels, so only those of the journal are read
        if _change_in_service(state, entry) != 0:
            level = rules.level[journal.indices[entry]]
            if level > highest and rules.gains[level] != 0:
                highest, gained = level, rules.gains[level]
            rules.gains[level] = 0.0
    # One number cannot hold all levels. But no worse plan is accepted, so it is enough that each better one lowers it.
    return Verdict(gained > 0 or (gained == 0 and margin > 0), 1.0 if gained > 0 else 0.0)


@inlined
def _judge_by_worth(state: State, rules: SegmentRules, margin: float) -> Verdict:
    """Each customer counts with its worth, beside the cost. So one that has long been missing displaces others."""
    journal, gained = state.plan.changed_nodes, 0.0
    for entry in range(journal.size[0]):
        customer, change = journal.indices[entry], _change_in_service(state, entry)
        if change != 0 and rules.weight[customer] > 0:
            gained += change * rules.weight[customer]
            margin += change * rules.worth[customer]
    return Verdict(margin > 0, gained)
