"""Which routes are worth a look when a customer is inserted. Each is listed by one of its nodes.

The lists are filled without branches, since the processor cannot foresee which routes will be on them.
"""

import math

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices, Problem, distance
from mdvrp.engine.rng import below
from mdvrp.solvers.sisr.neighbourhood import Neighbourhood
from mdvrp.solvers.sisr.routes import INSERTIONS, ROUTES_OPENED, UNSERVED, Plan, terminal_of, wide
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.state import State

RANDOM_ROUTES, ROUTES_MEASURED, ROUTES_WALKED = 48, 400, 100
# A route passes by if the detour is less than this multiple of the distance to that neighbour.
PASSING_DETOUR, PASSING_NEIGHBOUR = 1.5, 20


@inlined
def any_neighbour(state: State, customer: int, nearest: int) -> int:
    near = state.nearby.customers
    return wide(near[customer, below(state.rng, min(nearest, near.shape[1]))])


@inlined
def far_routes(state: State, rules: Rules | None, customer: int, at_random: bool) -> int:
    """Those that pass by the customer, or else any. Returns how many are in `scratch.far`.

    In the paper's model, only a route's first and last leg are long enough to count.
    """
    problem, nodes, row = state.problem, state.plan.nodes, state.nearby.customers[customer]
    reach = PASSING_DETOUR * distance(problem, customer, wide(row[min(PASSING_NEIGHBOUR, len(row) - 1)]))
    opened = state.plan.counters[ROUTES_OPENED]
    route, count = below(state.rng, opened), 0
    for _ in range(min(opened, RANDOM_ROUTES if at_random else ROUTES_MEASURED if rules is None else ROUTES_WALKED)):
        route = route + 1 if route + 1 < opened else 0
        terminal = nodes[terminal_of(problem, route)]
        state.scratch.far[wide(count)] = terminal_of(problem, route)
        if at_random:
            count += 1
        elif rules is None:
            out = distance(problem, customer, wide(nodes[terminal.after].place)) - terminal.leg
            back = distance(problem, customer, wide(nodes[terminal.before].place)) - nodes[terminal.before].leg
            count += distance(problem, customer, wide(terminal.place)) + min(out, back) < reach
        else:
            count += _least_detour(state, route, customer) < reach
    return int(count)


@inlined
def _least_detour(state: State, route: int, customer: int) -> float:
    nodes, node, least = state.plan.nodes, terminal_of(state.problem, route), math.inf
    toward = distance(state.problem, customer, wide(nodes[node].place))
    for _ in range(state.plan.routes[route].stops + 1):
        leg, node = nodes[node].leg, wide(nodes[node].after)
        outward = distance(state.problem, customer, wide(nodes[node].entry))
        least, toward = min(least, toward + outward - leg), outward
    return least


@inlined
def neighbours_worth_trying(nearby: Neighbourhood, customer: int, most: int, to_beat: float) -> int:
    count = 0
    for rank in range(most):
        count += nearby.cheap[customer, rank] < to_beat
    return int(count)


@inlined
def untried(problem: Problem, plan: Plan, nodes: Indices, least_room: float, found: Indices) -> int:
    """Those of the nodes whose routes have that much room, and have not been tried for this insertion."""
    count, now, last = 0, plan.counters[INSERTIONS], len(plan.routes) - 1
    for node in nodes:
        route = wide(plan.nodes[node].route)
        totals = plan.routes[wide(min(route, last))]
        has_room = problem.capacity[totals.kind] - totals.load >= least_room
        found[wide(count)] = node
        count += (route != UNSERVED) & (totals.scanned_at != now) & has_room
    return int(count)


@inlined
def stop_of_broken_route(state: State, otherwise: int) -> int:
    plan, opened = state.plan, state.plan.counters[ROUTES_OPENED]
    route = below(state.rng, opened)
    for _ in range(opened):
        if plan.routes[route].excess_load + plan.routes[route].time_warp > 0:
            node = terminal_of(state.problem, route)
            for _ in range(1 + below(state.rng, plan.routes[route].stops)):
                node = wide(plan.nodes[node].after)
            return node if node < state.problem.customers else otherwise
        route = route + 1 if route + 1 < opened else 0
    return otherwise
