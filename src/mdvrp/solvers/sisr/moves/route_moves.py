"""Changes to whole routes, which one insertion at a time cannot make.

They come between ruin and recreate, so the removed customers can mend the loads that they upset.
"""

import math

from mdvrp.engine.jit import called, inlined
from mdvrp.engine.problem import Indices, distance
from mdvrp.engine.rng import below, uniform
from mdvrp.solvers.sisr.data.editing import (
    free_route,
    insert_after,
    remove_after,
    reverse,
    set_vehicle_type,
    write_route,
)
from mdvrp.solvers.sisr.data.plan import (
    ROUTES_OPENED,
    UNSERVED,
    changed_route,
    predecessor,
    read_route,
    route_of,
    terminal_of,
    vehicle_type_of,
)
from mdvrp.solvers.sisr.data.records import as_index
from mdvrp.solvers.sisr.data.state import State
from mdvrp.solvers.sisr.pricing.vehicle_choice import is_idle
from mdvrp.solvers.sisr.rules.shipments import is_shipment
from mdvrp.solvers.sisr.rules.walk_rules import WalkRules, first_stop_of_order

# How often an iteration exchanges two routes' tails, gives a route another vehicle, or opens a route.
TAILS_RATE, VEHICLE_RATE, OPENING_RATE = 0.1, 0.02, 0.02
# A mixed fleet changes vehicles this many times as often.
MIXED_FLEET_FACTOR = 3
# Once in so many times, a move takes any vehicle type, and not one that is near.
ANY_TYPE_ONE_IN = 16


@inlined
def move_routes(state: State, walk_rules: WalkRules | None, count: int, may_reorder: bool) -> tuple[int, bool]:
    """Now and then, make one move. Returns how many removed customers are left, and whether a move was drawn.

    If it may reorder, a route can be turned round or be entered elsewhere, as in the paper's model.
    """
    problem, plan = state.problem, state.plan
    vehicle_rate = VEHICLE_RATE * MIXED_FLEET_FACTOR if state.fleet.is_mixed else VEHICLE_RATE
    draw, ruined = uniform(state.rng), plan.changed_routes.size[0]
    if draw >= TAILS_RATE + vehicle_rate + OPENING_RATE or count == 0 or ruined == 0:
        return count, False
    customer = as_index(state.scratch.removed[below(state.rng, count)])
    vehicle_type = _vehicle_type_near(state, customer)
    if draw < TAILS_RATE:
        if ruined > 1 and not (may_reorder and problem.symmetric):  # otherwise `exchanges.py` does this
            two_opt_star(state, may_reorder)
    elif draw < TAILS_RATE + vehicle_rate:
        _change_vehicles(state, vehicle_type, may_reorder)
    elif is_idle(state, vehicle_type):
        count = _open_route(state, walk_rules, count, first_stop_of_order(walk_rules, customer), vehicle_type)
    return count, True


@inlined
def _open_route(state: State, walk_rules: WalkRules | None, count: int, customer: int, vehicle_type: int) -> int:
    """Give an order an idle vehicle of that type. Returns how many of the `count` removed customers are left."""
    route = free_route(state.plan)
    set_vehicle_type(state.problem, state.fleet, state.plan, route, vehicle_type)
    count = _move_after(state, terminal_of(state.problem, route), customer, count)
    if walk_rules is not None:  # noqa: SIM102 (Numba drops a branch only if its test stands alone)
        if is_shipment(walk_rules.shipments, customer):
            count = _move_after(state, customer, as_index(walk_rules.shipments.partner[customer]), count)
    return count


@inlined
def _move_after(state: State, node: int, customer: int, count: int) -> int:
    """Take the customer from its route, or from the `count` removed ones, and return how many those are then."""
    problem, plan, removed = state.problem, state.plan, state.scratch.removed
    if route_of(plan, customer) != UNSERVED:
        remove_after(problem, plan, predecessor(plan, customer), state.scratch.stops[:1])
    insert_after(problem, plan, node, customer)
    for index in range(count):
        if removed[index] == customer:
            removed[index] = removed[count - 1]
            return count - 1
    return count


@inlined
def _vehicle_type_near(state: State, customer: int) -> int:
    """Draw a type: mostly of the nearest depot, sometimes of the next, and so on."""
    fleet, rng, nearest_first = state.fleet, state.rng, state.nearby.vehicle_types[customer]
    if below(rng, ANY_TYPE_ONE_IN) == 0:
        return below(rng, len(fleet.available))
    rank = int(-1.5 * math.log(uniform(rng)))  # about half as likely with each step
    if fleet.is_mixed:
        nearest = nearest_first[0]
        types_at_depot = as_index(fleet.end_at_depot[nearest]) - as_index(fleet.first_at_depot[nearest])
        rank = below(rng, min((rank + 1) * types_at_depot, len(nearest_first)))
    return as_index(nearest_first[min(rank, len(nearest_first) - 1)])


@inlined
def _change_vehicles(state: State, vehicle_type: int, may_reorder: bool) -> None:
    """The first ruined route takes an idle vehicle of that type, or swaps vehicles with another route."""
    plan, rng = state.plan, state.rng
    route, other = changed_route(plan, 0), changed_route(plan, below(rng, plan.changed_routes.size[0]))
    if state.fleet.is_mixed and below(rng, 2) == 1:
        other = below(rng, plan.counters[ROUTES_OPENED])
    if is_idle(state, vehicle_type) and (other == route or below(rng, 4) > 0):
        change_vehicle(state, route, vehicle_type, may_reorder)
    elif plan.routes[route].stops > 0 and plan.routes[other].stops > 0:
        own_type = vehicle_type_of(plan, route)
        change_vehicle(state, route, vehicle_type_of(plan, other), may_reorder)
        change_vehicle(state, other, own_type, may_reorder)


@called
def change_vehicle(state: State, route: int, vehicle_type: int, may_reorder: bool) -> None:
    """Give a route that type. If it may reorder, the stops count as a circle, entered where that costs least."""
    problem, plan, depot = state.problem, state.plan, as_index(state.fleet.start[vehicle_type])
    set_vehicle_type(problem, state.fleet, plan, route, vehicle_type)
    stops = state.scratch.stops[: read_route(problem, plan, route, state.scratch.stops)]
    least, start = math.inf, 0
    if may_reorder:
        for index in range(len(stops)):
            last, first = as_index(stops[index - 1]), as_index(stops[index])
            cost = distance(problem, last, depot) + distance(problem, depot, first) - distance(problem, last, first)
            if cost < least:
                least, start = cost, index
    write_route(problem, plan, route, stops[start:], stops[:start])


@inlined
def two_opt_star(state: State, may_reorder: bool) -> None:
    """2-opt*: cut two ruined routes at their gaps, and join each one's head to a part of the other."""
    problem, plan, scratch, rng = state.problem, state.plan, state.scratch, state.rng
    entry = 1 + below(rng, plan.changed_routes.size[0] - 1)
    route, other = changed_route(plan, 0), changed_route(plan, entry)
    ours = scratch.stops[: read_route(problem, plan, route, scratch.stops)]
    theirs = scratch.other_stops[: read_route(problem, plan, other, scratch.other_stops)]
    our_cut = _stops_up_to(ours, as_index(scratch.gaps[0]))
    their_cut = _stops_up_to(theirs, as_index(scratch.gaps[entry]))
    if may_reorder and below(rng, 2) == 1:
        reverse(ours)
        our_cut = len(ours) - our_cut
    if may_reorder and below(rng, 2) == 1:
        reverse(theirs)
        their_cut = len(theirs) - their_cut
    write_route(problem, plan, route, ours[:our_cut], theirs[their_cut:])
    write_route(problem, plan, other, theirs[:their_cut], ours[our_cut:])


@inlined
def _stops_up_to(stops: Indices, node: int) -> int:
    """Returns how many stops there are up to the node and with it, or 0 if it is not among them."""
    for index in range(len(stops)):
        if stops[index] == node:
            return index + 1
    return 0
