"""Which routes are worth a look when a customer is inserted. Each is listed by one of its nodes.

The lists are filled without branches, since the processor cannot foresee which routes will be on them.
"""

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices, Problem, distance
from mdvrp.engine.rng import Rng, below
from mdvrp.solvers.sisr.neighbourhood import Neighbourhood
from mdvrp.solvers.sisr.routes import INSERTIONS, ROUTES_OPENED, UNSERVED, Plan, depot_node, wide

RANDOM_ROUTES, ROUTES_MEASURED = 48, 400
# A route passes by if the detour is less than this multiple of the distance to that neighbour.
PASSING_DETOUR, PASSING_NEIGHBOUR = 1.5, 20


@inlined
def far_routes(
    problem: Problem, nearby: Neighbourhood, plan: Plan, rng: Rng, customer: int, at_random: bool, found: Indices
) -> int:
    """Those whose first or last leg passes by the customer, or else any. Returns how many were written to `found`."""
    opened, nodes, row = plan.counters[ROUTES_OPENED], plan.nodes, nearby.customers[customer]
    reach = PASSING_DETOUR * distance(problem, customer, wide(row[min(PASSING_NEIGHBOUR, len(row) - 1)]))
    route, count = below(rng, opened), 0
    for _ in range(min(opened, RANDOM_ROUTES if at_random else ROUTES_MEASURED)):
        route = route + 1 if route + 1 < opened else 0
        depot = nodes[depot_node(problem, route)]
        out = distance(problem, customer, wide(nodes[depot.after].place)) - depot.leg
        back = distance(problem, customer, wide(nodes[depot.before].place)) - nodes[depot.before].leg
        found[wide(count)] = depot_node(problem, route)
        count += at_random | (distance(problem, customer, wide(depot.place)) + min(out, back) < reach)
    return int(count)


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
def stop_of_broken_route(problem: Problem, plan: Plan, rng: Rng) -> int:
    """Some route must break a limit."""
    opened = plan.counters[ROUTES_OPENED]
    route = below(rng, opened)
    while plan.routes[route].heavy + plan.routes[route].late == 0:
        route = route + 1 if route + 1 < opened else 0
    node = depot_node(problem, route)
    for _ in range(1 + below(rng, plan.routes[route].stops)):
        node = wide(plan.nodes[node].after)
    return node
