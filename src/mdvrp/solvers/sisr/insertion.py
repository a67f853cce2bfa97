"""The cheapest place for a customer in one route. Each place is priced in constant time."""

import math

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Problem, distance, overtime
from mdvrp.solvers.sisr.fleet import Fleet, strain
from mdvrp.solvers.sisr.penalties import OVERLOAD, OVERTIME, Penalties, priced
from mdvrp.solvers.sisr.routes import Plan, wide
from mdvrp.solvers.sisr.rules import HEAD, TAIL, Rules, driving_time, excess_load, joined, lateness, stretch_of

# What it adds to the cost, the node that the customer would follow, and the route's vehicle type then.
Insertion = tuple[float, int, int]
NEW_ROUTE, NOWHERE = -1, -2
# The places to try: the node before the first, how many there are, and the number of one to overlook.
Span = tuple[int, int, int]


@inlined
def _inward(problem: Problem, place: int, customer: int) -> float:
    """From the customer's own row of a matrix where it can be, which is in the processor's cache."""
    return distance(problem, customer, place) if problem.symmetric else distance(problem, place, customer)


@inlined
def by_distance(
    problem: Problem,
    fleet: Fleet,
    plan: Plan,
    penalties: Penalties,
    customer: int,
    route: int,
    kind: int,
    for_load: float,
    span: Span,
) -> Insertion:
    """The shortest detour, for a vehicle type whose load and price add `for_load`."""
    first, places, blink = span
    nodes, totals = plan.nodes, plan.routes[route]
    node = best_node = wide(first)
    inward, best = _inward(problem, wide(nodes[node].place), customer), math.inf
    for place in range(places):
        following = nodes[node].after
        outward = distance(problem, customer, nodes[following].place)
        detour = math.inf if place == blink else inward + outward - nodes[node].leg
        best_node = node if detour < best else best_node
        best = min(best, detour)
        inward = outward if problem.symmetric else distance(problem, nodes[following].place, customer)
        node = following
    cost = for_load + fleet.rate[kind] * best
    if fleet.has_range:
        late = overtime(problem, kind, totals.length + best, totals.service + problem.service[customer])
        cost += penalties.price[OVERTIME] * (strain(late, fleet.time_strain) - totals.late)
    return cost, best_node, kind


@inlined
def by_rules(
    problem: Problem,
    fleet: Fleet,
    rules: Rules,
    plan: Plan,
    penalties: Penalties,
    customer: int,
    route: int,
    kind: int,
    for_load: float,
    span: Span,
    to_beat: float,
) -> Insertion:
    """The same under all rules. `for_load` is the least that the load adds. The summaries keep the route's shift."""
    nodes, totals, visit = plan.nodes, plan.routes[route], stretch_of(rules.visits[customer])
    first, places, blink = span
    heavy_price, late_price = penalties.price[OVERLOAD], penalties.price[OVERTIME]
    rate, before = fleet.rate[kind], priced(penalties, totals)
    heavy = strain(excess_load(problem, rules, route, kind, customer, -1), fleet.load_strain)
    # No place adds less than this. Service may fall into time that the vehicle would have waited.
    least = for_load + rules.time_rate[kind] * max(visit[0] - totals.waiting, 0.0)
    best, best_node, following = to_beat, NOWHERE, wide(first)
    for place in range(places):
        node, following = following, wide(nodes[following].after)
        outward = distance(problem, customer, nodes[following].place)
        if least + rate * (outward - nodes[node].leg) >= best:
            continue
        head, tail = stretch_of(rules.stretches[node, HEAD]), stretch_of(rules.stretches[following, TAIL])
        affordable = (best - least) / late_price + totals.late
        if (head[2] + head[0] - head[1] - visit[3]) * rules.speed > affordable:
            break  # later places are later still
        if (visit[2] + visit[0] - tail[3]) * rules.speed > affordable or place == blink:
            continue
        inward = _inward(problem, wide(nodes[node].place), customer)
        detour = inward + outward - nodes[node].leg
        if least + rate * detour < best:
            whole = joined(head, driving_time(rules, nodes[node].place, customer, inward), visit)
            whole = joined(whole, driving_time(rules, customer, nodes[following].place, outward), tail)
            length = totals.length + detour
            cost = fleet.fixed[kind] + rate * length + rules.time_rate[kind] * whole[0] - before + heavy_price * heavy
            cost += late_price * strain(lateness(problem, rules, kind, whole, length), fleet.time_strain)
            if rules.has_pickups and cost < best:
                heavy_here = strain(excess_load(problem, rules, route, kind, customer, node), fleet.load_strain)
                cost += heavy_price * (heavy_here - heavy)
            if cost < best:
                best, best_node = cost, node
    return best, best_node, kind


@inlined
def cost_alone(
    problem: Problem, fleet: Fleet, rules: Rules | None, penalties: Penalties, kind: int, customer: int
) -> float:
    """Of a new route."""
    home = problem.home[kind]
    out, back = distance(problem, home, customer), distance(problem, customer, home)
    cost: float = fleet.fixed[kind] + fleet.rate[kind] * (out + back)
    if rules is None:
        heavy = max(problem.demand[customer] - problem.capacity[kind], 0.0)
        late = overtime(problem, kind, out + back, problem.service[customer])
    else:
        shift, heavy = stretch_of(rules.shifts[kind]), 0.0
        whole = joined(shift, driving_time(rules, home, customer, out), stretch_of(rules.visits[customer]))
        whole = joined(whole, driving_time(rules, customer, home, back), shift)
        late = lateness(problem, rules, kind, whole, out + back)
        cost += rules.time_rate[kind] * whole[0]
        for load in range(rules.capacity.shape[1]):
            amount = max(rules.delivery[customer, load], rules.pickup[customer, load])
            heavy += max(amount - rules.capacity[kind, load], 0.0)
    cost += penalties.price[OVERLOAD] * strain(heavy, fleet.load_strain)
    cost += penalties.price[OVERTIME] * strain(late, fleet.time_strain)
    return float(cost)
