"""Recreate: insert each removed customer where it costs least, overlooking a place now and then."""

import math
from typing import NamedTuple

from mdvrp.engine.jit import called, inlined
from mdvrp.solvers.sisr.data.editing import free_reload, free_route, insert_after, set_vehicle_type
from mdvrp.solvers.sisr.data.plan import route_of, successor, terminal_of, vehicle_type_of
from mdvrp.solvers.sisr.data.records import NONE, as_index
from mdvrp.solvers.sisr.data.state import State
from mdvrp.solvers.sisr.insertion.cheapest import cheapest_insertion
from mdvrp.solvers.sisr.insertion.offers import NEW_ROUTE, NO_PLACE, Insertion
from mdvrp.solvers.sisr.pricing.cost import penalised_route
from mdvrp.solvers.sisr.pricing.measure import measure
from mdvrp.solvers.sisr.pricing.paths import Position
from mdvrp.solvers.sisr.rules.segment_rules import SegmentRules
from mdvrp.solvers.sisr.rules.walk_rules import WalkRules, first_stop_of_order


class Allowance(NamedTuple):
    """What the insertions may cost."""

    total: float  # of all together. If it is infinite, any customer may stay out
    each: float
    prize_factor: float  # an order may cost this many times its prize, since others may join it later


@called
def recreate(
    state: State,
    rules: SegmentRules | None,
    walk_rules: WalkRules | None,
    count: int,
    far_count: int,
    allowance: Allowance,
) -> bool:
    """Insert the first `count` of `scratch.removed`. Returns False as soon as they cost more than the allowance."""
    left = allowance.total
    for index in range(count):
        customer, prize, worth = as_index(state.scratch.removed[index]), math.inf, math.inf
        if first_stop_of_order(walk_rules, customer) != customer:
            continue  # a delivery is inserted with its pickup
        if rules is not None:
            prize, worth = rules.prize[customer], rules.worth[customer]
        to_beat = min(left, allowance.each, allowance.prize_factor * prize)
        insertion = cheapest_insertion(state, rules, walk_rules, far_count, customer, to_beat)
        if insertion.position.after != NO_PLACE:
            left -= insert(state, rules, walk_rules, customer, insertion)
        elif left < math.inf:
            left -= worth
            if left < 0:
                return False
    return True


@inlined
def insert(
    state: State, rules: SegmentRules | None, walk_rules: WalkRules | None, customer: int, insertion: Insertion
) -> float:
    """Carry out an insertion, and return what it added to the penalised cost."""
    problem, plan, position = state.problem, state.plan, insertion.position
    node = terminal_of(problem, free_route(plan)) if position.after == NEW_ROUTE else position.after
    route = route_of(plan, node)
    terminal, cost_before = terminal_of(problem, route), penalised_route(state.penalties, plan.routes[route])
    early, late = node, successor(plan, node)  # only the stops between these two change
    if position.after == NEW_ROUTE or insertion.vehicle_type != vehicle_type_of(plan, route):
        set_vehicle_type(problem, state.fleet, plan, route, insertion.vehicle_type)
        early = late = terminal
    insert_after(problem, plan, node, customer)
    if walk_rules is not None:
        _add_delivery_and_reload(state, walk_rules, customer, node, position)
        if walk_rules.trips.has_releases:  # its trip may now leave later
            early = terminal
        if position.delivery_after != NONE:
            late = terminal
    measure(state, rules, walk_rules, route, early, late)
    return penalised_route(state.penalties, plan.routes[route]) - cost_before


@inlined
def _add_delivery_and_reload(state: State, walk_rules: WalkRules, customer: int, node: int, position: Position) -> None:
    """Complete the insertion of a customer that has been put after the node."""
    problem, plan, last = state.problem, state.plan, customer
    if position.delivery_after != NONE:
        last = as_index(walk_rules.shipments.partner[customer])
        follows_pickup = position.delivery_after == position.after
        insert_after(problem, plan, customer if follows_pickup else position.delivery_after, last)
    if position.reload != NONE:
        leads_old_route = position.after == terminal_of(problem, route_of(plan, node))
        insert_after(problem, plan, last if leads_old_route else node, free_reload(problem, plan, position.reload))
