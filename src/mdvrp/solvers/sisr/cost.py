"""What a route costs, and how far it breaks its limits. Every operator prices routes here."""

import math

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import overload
from mdvrp.solvers.sisr.fleet import Fleet
from mdvrp.solvers.sisr.penalties import LOAD, TIME, Penalties
from mdvrp.solvers.sisr.routes import Records, terminal_of, wide
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.segments import excess_on_trip, renew_loads, renew_times
from mdvrp.solvers.sisr.state import State
from mdvrp.solvers.sisr.stock import draw
from mdvrp.solvers.sisr.walk import Usage, walk, write_path
from mdvrp.solvers.sisr.week import Week


@inlined
def cost_and_warp(state: State, rules: Rules | None, kind: int, usage: Usage) -> tuple[float, float]:
    """Broken limits on duration, driving and distance count as time warp, which is stated as a distance.

    Without a toll on any warp at all, its last seconds would drive the price so high that the search froze.
    """
    length, driving, duration, warp = usage
    cost: float = state.fleet.fixed[kind] + state.fleet.rate[kind] * length
    if rules is None:
        warp = max(duration - state.problem.max_duration[kind], length - state.problem.max_length[kind])
    else:
        terms = rules.terms[kind]
        cost += terms.time_cost * duration + terms.driving_cost * driving
        cost += terms.overtime_cost * max(duration - terms.paid_time, 0.0)
        warp += max(duration - terms.max_duration, 0.0) + max(driving - terms.max_driving, 0.0)
        warp = warp * rules.speed + max(length - state.problem.max_length[kind], 0.0)
    return cost, state.fleet.warp_toll + warp if warp > 0 else 0.0


@inlined
def plain_usage(length: float, service: float) -> Usage:
    """In the paper's model, where times are distances."""
    return length, length, length + service, 0.0


@inlined
def strained_load(fleet: Fleet, excess: float) -> float:
    """Without the square, a low price would merge whole routes."""
    return excess * (1 + fleet.excess_curve * excess) if excess > 0 else 0.0


@inlined
def penalised(penalties: Penalties, cost: float, excess_load: float, time_warp: float) -> float:
    for_load: float = penalties.price[LOAD] * excess_load
    for_time: float = penalties.price[TIME] * time_warp
    return cost + for_load + for_time


@inlined
def priced(penalties: Penalties, totals: Records) -> float:
    return penalised(penalties, totals.cost, totals.excess_load, totals.time_warp)


@inlined
def excess_of_stops(rules: Rules, kind: int, stops: int) -> float:
    excess: float = max(stops - rules.terms[kind].max_stops, 0.0)
    return excess * rules.usual_load


@inlined
def excess_with(state: State, rules: Rules | None, week: Week | None, route: int, kind: int, customer: int) -> float:
    """The least that a route is overloaded by, in that vehicle type and with the customer. A negative one is none."""
    totals, terminal = state.plan.routes[route], terminal_of(state.problem, route)
    if rules is None:
        return overload(state.problem, kind, totals.load + (state.problem.demand[customer] if customer >= 0 else 0.0))
    excess = excess_of_stops(rules, kind, totals.stops - totals.reloads + (customer >= 0))
    if week is not None:  # noqa: SIM102 (Numba drops a branch only if its test stands alone)
        if week.max_reloads[kind]:
            return excess + excess_on_trips(rules, week, terminal, kind)
    return excess + excess_on_trip(rules, terminal, kind, customer, wide(0) - 1)


@inlined
def excess_on_trips(rules: Rules, week: Week, terminal: int, kind: int) -> float:
    excess, trip, none = 0.0, terminal, wide(0) - 1
    while True:
        excess, trip = excess + excess_on_trip(rules, trip, kind, none, none), wide(week.next_trip[trip])
        if trip == terminal:
            return excess


@inlined
def depot_of(state: State, route: int, trip: int) -> int:
    """The number of the one whose goods the trip takes."""
    is_first = trip == terminal_of(state.problem, route)
    place = state.problem.home[state.plan.routes[route].kind] if is_first else state.plan.nodes[trip].place
    return wide(place) - state.problem.customers


@inlined
def move_cost(week: Week, kind: int, customer: int) -> float:
    return week.move_cost if 0 <= week.kept_on[customer] != kind else 0.0


@inlined
def measure(state: State, rules: Rules | None, week: Week | None, route: int, early: int, late: int) -> None:
    """Call it after the stops between the two nodes have changed. With the terminal for both, that is all of them."""
    problem, plan, totals, none = state.problem, state.plan, state.plan.routes[route], wide(0) - 1
    kind, usage = wide(totals.kind), plain_usage(totals.length, totals.service)
    if rules is not None:
        renew_loads(problem, rules, week, plan, route)
        renew_times(problem, rules, week, plan, route, early, late)
        usage = totals.length, totals.driving, totals.duration, totals.warp
    totals.cost, totals.time_warp = cost_and_warp(state, rules, kind, usage)
    if rules is not None:
        totals.segment_cost, totals.segment_warp = totals.cost, totals.time_warp
    if week is not None:
        _measure_along(state, rules, week, route)
    totals.excess_load = strained_load(state.fleet, excess_with(state, rules, week, route, kind, none))
    if totals.stops == 0:
        totals.cost = totals.time_warp = 0.0


@inlined
def _measure_along(state: State, rules: Rules | None, week: Week, route: int) -> None:
    if rules is None:
        return
    problem, plan, totals, none = state.problem, state.plan, state.plan.routes[route], wide(0) - 1
    kind, node = wide(totals.kind), terminal_of(problem, route)
    if week.walks:
        count = write_path(problem, week, plan, route, none, (none, none, none))
        usage = walk(problem, state.fleet, rules, week, kind, count, math.inf)
        totals.cost, totals.time_warp = cost_and_warp(state, rules, kind, usage)
    totals.surcharge, depot = 0.0, depot_of(state, route, node)
    for _ in range(totals.stops if week.has_stock or week.move_cost else 0):
        node = wide(plan.nodes[node].after)
        if node < problem.customers:
            totals.surcharge += move_cost(week, kind, node)
            draw(rules, week, plan, node, depot)
        else:
            depot = depot_of(state, route, node)
    totals.cost += totals.surcharge
