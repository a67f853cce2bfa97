"""Plans that leave customers out: which of them to try, and what a change in whom they serve is worth."""

import math

from mdvrp.engine.jit import inlined
from mdvrp.engine.rng import below
from mdvrp.solvers.sisr.parameters import SOFT, SQUEEZING
from mdvrp.solvers.sisr.routes import UNSERVED, wide
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.state import State
from mdvrp.solvers.sisr.week import Week

UNSERVED_TRIED = 8
# Orders with prizes are looked for among so many of the seed's neighbours.
PRIZES_NEAR = 32


@inlined
def any_missing(state: State, rules: Rules | None, otherwise: int) -> int:
    """A customer that is looked for and unserved."""
    if rules is None:
        return otherwise
    customer, customers = below(state.rng, state.problem.customers), state.problem.customers
    for _ in range(customers):
        if state.plan.nodes[customer].route == UNSERVED and rules.weight[customer] > 0:
            return customer
        customer = customer + 1 if customer + 1 < customers else 0
    return otherwise


@inlined
def add_unserved(state: State, rules: Rules | None, week: Week | None, seed: int, count: int) -> tuple[int, float]:
    """Some from near the seed, and some from anywhere, join the removed customers.

    Returns how many those are then, and what serving the new ones could save. That is infinite for one without a prize.
    """
    if rules is None:
        return count, 0.0
    is_hard, removed, rng, saving = state.settings.mode != SOFT, state.scratch.removed, state.rng, 0.0
    if not (is_hard or rules.has_prizes):
        return count, saving
    row = state.nearby.customers[seed] if is_hard else state.nearby.customers[seed][:PRIZES_NEAR]
    most = count + 1 + below(rng, 2 * UNSERVED_TRIED)
    for step in range(len(row) + UNSERVED_TRIED * is_hard):
        customer = wide(row[step]) if step < len(row) else below(rng, state.problem.customers)
        if week is not None:
            customer = wide(week.partner[customer]) if week.is_delivery[customer] else customer
        is_wanted = rules.prize[customer] < math.inf or (is_hard and rules.weight[customer] > 0)
        if state.plan.nodes[customer].route == UNSERVED and is_wanted and count < most and below(rng, 4):
            is_new = True
            for other in removed[:count]:
                is_new = is_new and other != customer
            if is_new:
                removed[count], count, saving = customer, count + 1, saving + rules.prize[customer]
    return count, saving


@inlined
def _newly_served(state: State, entry: int) -> tuple[int, int]:
    """A changed node, and 1 if it is a customer that is now served, or -1 if one that no longer is."""
    journal = state.plan.changed_nodes
    node = wide(journal.members[entry])
    if node >= state.problem.customers:
        return node, 0
    return node, int(journal.saved[entry].route == UNSERVED) - int(state.plan.nodes[node].route == UNSERVED)


@inlined
def prizes_gained(state: State, rules: Rules | None) -> float:
    if rules is None:
        return 0.0
    gained = 0.0
    for entry in range(state.plan.changed_nodes.size[0] if rules.has_prizes else 0):
        customer, change = _newly_served(state, entry)
        if change and rules.prize[customer] < math.inf:
            gained += change * rules.prize[customer]
    return gained


@inlined
def judge_served(state: State, rules: Rules | None, count: int) -> tuple[float, float]:
    """Whether the plan serves better or worse, by the first one's sign, and how much less it leaves out.

    While squeezing, it is also better to leave out customers that were seldom left out (Christiaens and Vanden Berghe).
    """
    if rules is None:
        return 0.0, 0.0
    changed, gained, absences = state.plan.changed_nodes.size[0], 0.0, 0.0
    for entry in range(changed):
        customer, change = _newly_served(state, entry)
        if change and rules.weight[customer]:
            rules.gains[rules.level[customer]] += change * rules.weight[customer]
            gained, absences = gained + change * rules.weight[customer], absences + change * rules.absences[customer]
    highest, by_level = -1, 0.0
    for entry in range(changed):
        customer, change = _newly_served(state, entry)
        level = rules.level[customer] if change else 0
        if change and rules.gains[level]:
            if level > highest:
                highest, by_level = level, rules.gains[level]
            rules.gains[level] = 0.0
    if state.settings.mode != SQUEEZING:
        return by_level, 1.0 if by_level > 0 else 0.0
    for customer in state.scratch.removed[:count]:
        was_missing = not state.plan.nodes[customer].noted
        rules.absences[customer] += was_missing and state.plan.nodes[customer].route == UNSERVED
    return gained if gained > 0 else absences or gained, gained
