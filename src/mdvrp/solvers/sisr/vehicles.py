"""Which of its depot's vehicle types a route should take."""

from mdvrp.engine.jit import inlined
from mdvrp.solvers.sisr.cost import cost_and_warp, excess_with, penalised, plain_usage, strained_load
from mdvrp.solvers.sisr.routes import terminal_of, wide
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.segments import whole_in
from mdvrp.solvers.sisr.state import State
from mdvrp.solvers.sisr.week import Week


@inlined
def admits(rules: Rules | None, kind: int, customer: int) -> bool:
    if rules is None:
        return True
    return customer < 0 or bool(rules.admits[rules.group[customer], kind])


@inlined
def _admits_route(state: State, rules: Rules, route: int, kind: int) -> bool:
    node = terminal_of(state.problem, route)
    for _ in range(state.plan.routes[route].stops if len(rules.admits) > 1 else 1):
        node = wide(state.plan.nodes[node].after)
        if node < state.problem.customers and not rules.admits[rules.group[node], kind]:
            return False
    return True


@inlined
def best_kind(
    state: State, rules: Rules | None, week: Week | None, route: int, customer: int, to_beat: float
) -> tuple[float, int]:
    """The idle type that adds least to the cost for the route as it is and the customer's load, and what it adds.

    If none adds less than `to_beat`, that is returned with the route's own type.
    """
    fleet, plan, penalties, totals = state.fleet, state.plan, state.penalties, state.plan.routes[route]
    own, usage = wide(totals.kind), plain_usage(totals.length, totals.service)
    best, best_type, cost_now, warp_now = to_beat, own, totals.cost, totals.time_warp
    if rules is not None:
        usage = totals.length, totals.driving, totals.duration, totals.warp
        cost_now, warp_now = totals.segment_cost, totals.segment_warp
    for kind in range(wide(fleet.choices[own, 0]), wide(fleet.choices[own, 1])):
        if kind == own or plan.in_use[kind] >= fleet.available[kind] or fleet.family[kind] != fleet.family[own]:
            continue
        cost, time_warp = cost_and_warp(state, rules, kind, usage)
        if penalised(penalties, cost - cost_now, -totals.excess_load, time_warp - warp_now) >= best:
            continue
        more_load = strained_load(fleet, excess_with(state, rules, week, route, kind, customer)) - totals.excess_load
        added = penalised(penalties, cost - cost_now, more_load, time_warp - warp_now)
        if rules is not None:
            if added >= best or not admits(rules, kind, customer) or not _admits_route(state, rules, route, kind):
                continue
            whole = whole_in(state.problem, rules, week, plan, route, kind)
            cost, time_warp = cost_and_warp(state, rules, kind, (usage[0], usage[1], whole[0], whole[1]))
            added = penalised(penalties, cost - cost_now, more_load, time_warp - warp_now)
        if added < best:
            best, best_type = added, kind
    return best, best_type
