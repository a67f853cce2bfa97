"""The order in which removed customers are inserted."""

from mdvrp.engine.jit import inlined
from mdvrp.engine.rng import below, shuffle
from mdvrp.solvers.sisr.parameters import PARTIAL
from mdvrp.solvers.sisr.routes import wide
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.state import State


@inlined
def sort_removed(state: State, rules: Rules | None, count: int) -> None:
    """At random, by demand, far from a depot first, or near first, with weights 4, 4, 2 and 1.

    Under rules, narrow windows may come first too, or high prizes. In a partial plan, priority goes before all.
    """
    removed, keys, is_partial = state.scratch.removed, state.scratch.sort_keys, state.settings.mode == PARTIAL
    shuffle(state.rng, removed, count)
    order = below(state.rng, 11 if rules is None else 13)
    if order < 4 and not is_partial:
        return
    for index in range(count):
        customer = wide(removed[index])
        trip = state.nearby.round_trip[customer, 0]
        key = -state.problem.demand[customer] if order < 8 else -trip if order < 10 else trip
        if rules is not None:
            if order > 10:
                key = rules.visits[customer, 3] - rules.visits[customer, 2]
            elif rules.has_prizes and order in (6, 7):
                key = -rules.prize[customer]
            elif is_partial and order < 6:
                key = 0.0 if order < 4 else -key
        while index > 0 and _comes_later(rules, is_partial, wide(removed[index - 1]), keys[index - 1], customer, key):
            keys[index], removed[index] = keys[index - 1], removed[index - 1]
            index -= 1
        keys[index], removed[index] = key, customer


@inlined
def _comes_later(rules: Rules | None, is_partial: bool, first: int, first_key: float, second: int, key: float) -> bool:
    if rules is not None:
        if is_partial and (rules.weight[first] > 0) != (rules.weight[second] > 0):
            return bool(rules.weight[second] > 0)
        if is_partial and rules.level[first] != rules.level[second]:
            return bool(rules.level[first] < rules.level[second])
    return first_key > key
