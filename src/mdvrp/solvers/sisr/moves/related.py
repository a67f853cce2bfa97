"""Which orders are like a shipment at both of its ends, in place and in time. Those can take each other's places."""

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import distance
from mdvrp.engine.rng import uniform
from mdvrp.solvers.sisr.data.plan import UNSERVED, route_of
from mdvrp.solvers.sisr.data.records import as_index
from mdvrp.solvers.sisr.data.segments import earliest_end
from mdvrp.solvers.sisr.data.state import State
from mdvrp.solvers.sisr.pricing.times import head_of
from mdvrp.solvers.sisr.rules.segment_rules import SegmentRules
from mdvrp.solvers.sisr.rules.shipments import Shipments, partner_or_self

MOST_RELATED = 16
# A gap in time counts as this share of the distance that a vehicle drives in it.
TIME_WEIGHT = 0.2


@inlined
def list_related(state: State, rules: SegmentRules, shipments: Shipments, seed: int) -> int:
    """Write the served seed and its most similar neighbours to `scratch.candidates`. Returns how many they are."""
    found, keys, count = state.scratch.candidates, state.scratch.sort_keys, 0
    for neighbour in state.nearby.customers[seed]:
        customer = as_index(neighbour)
        if route_of(state.plan, customer) == UNSERVED:
            continue
        key = _apart(state, rules, seed, customer)
        key += _apart(state, rules, partner_or_self(shipments, seed), partner_or_self(shipments, customer))
        key *= 1 + uniform(state.rng)
        index = count  # an insertion sort that keeps only the first
        while index > 0 and key < keys[index - 1]:
            keys[index], found[index] = keys[index - 1], found[index - 1]
            index -= 1
        keys[index], found[index] = key, customer
        count = min(count + 1, MOST_RELATED)
    return count


@inlined
def _apart(state: State, rules: SegmentRules, one: int, other: int) -> float:
    time = abs(earliest_end(head_of(rules, one)) - earliest_end(head_of(rules, other))) if rules.has_windows else 0.0
    return distance(state.problem, one, other) + TIME_WEIGHT * rules.speed * time
