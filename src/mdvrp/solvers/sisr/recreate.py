"""Recreate: insert each removed customer where it costs least, overlooking a place now and then."""

import math

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Problem, distance, overload, overtime
from mdvrp.engine.rng import Rng, below, shuffle
from mdvrp.solvers.sisr.candidate import Candidate, include
from mdvrp.solvers.sisr.neighbourhood import Neighbourhood
from mdvrp.solvers.sisr.parameters import Settings
from mdvrp.solvers.sisr.penalties import OVERLOAD, OVERTIME, Penalties
from mdvrp.solvers.sisr.routes import UNSERVED, LinkedRoutes, depot_node, idle_vehicle, insert_after, place_of

BLINK_ONE_IN = 100
# A longer route is tried only beside the customer's neighbours.
LONG_ROUTE = 30
FAR_VEHICLES = 48

# What an insertion adds to the cost, and the node that the customer would follow.
Insertion = tuple[float, int]


@inlined
def sort_removed(problem: Problem, nearby: Neighbourhood, candidate: Candidate, rng: Rng, count: int) -> None:
    """At random, by demand, far from a depot first, or near first, with weights 4, 4, 2 and 1."""
    removed, keys = candidate.removed, candidate.sort_keys
    shuffle(rng, removed, count)
    order = below(rng, 11)
    if order < 4:
        return
    for index in range(count):
        customer = removed[index]
        trip = nearby.round_trip[customer, 0]
        key = -problem.demand[customer] if order < 8 else -trip if order < 10 else trip
        while index > 0 and keys[index - 1] > key:
            keys[index], removed[index] = keys[index - 1], removed[index - 1]
            index -= 1
        keys[index], removed[index] = key, customer


@inlined
def recreate(
    problem: Problem,
    nearby: Neighbourhood,
    candidate: Candidate,
    penalties: Penalties,
    settings: Settings,
    rng: Rng,
    count: int,
    allowance: float,
) -> bool:
    """Gives up, and returns false, as soon as the insertions cost more than the allowance."""
    for customer in candidate.removed[:count]:
        cost, node = _best_insertion(problem, nearby, candidate, penalties, settings, rng, customer)
        allowance -= cost
        if allowance < 0:
            return False
        vehicle = candidate.routes.vehicle_of[node]
        include(candidate.touched, vehicle)
        insert_after(problem, candidate.routes, vehicle, node, customer)
    return allowance >= 0


@inlined
def _best_insertion(
    problem: Problem,
    nearby: Neighbourhood,
    candidate: Candidate,
    penalties: Penalties,
    settings: Settings,
    rng: Rng,
    customer: int,
) -> Insertion:
    routes, scanned_at = candidate.routes, candidate.scanned_at
    now = scanned_at[-1] = scanned_at[-1] + 1
    best = (math.inf, 0)
    for neighbour in nearby.customers[customer, 1 : settings.neighbours + 1]:
        vehicle = routes.vehicle_of[neighbour]
        if vehicle == UNSERVED or scanned_at[vehicle] == now:
            continue
        short = routes.size[vehicle] <= LONG_ROUTE
        for_load = _load_cost(problem, routes, penalties, vehicle, customer)
        if short or for_load >= best[0]:
            scanned_at[vehicle] = now
        if for_load < best[0]:
            if short:
                detour = _anywhere(problem, routes, vehicle, customer, below(rng, BLINK_ONE_IN))
            else:
                detour = _beside(problem, routes, neighbour, customer, below(rng, BLINK_ONE_IN))
            best = _cheaper(problem, routes, penalties, vehicle, customer, for_load, detour, best)

    for rank in range(nearby.depots.shape[1]):
        trip = nearby.round_trip[customer, rank]
        if trip >= best[0]:
            break
        idle = idle_vehicle(problem, routes, nearby.depots[customer, rank])
        if idle >= 0:
            for_load = _load_cost(problem, routes, penalties, idle, customer)
            best = _cheaper(
                problem, routes, penalties, idle, customer, for_load, (trip, depot_node(problem, idle)), best
            )

    # A route with no stop nearby may still pass by, on its way from or to the depot.
    last_neighbour = nearby.customers[customer, min(settings.neighbours, problem.customers) - 1]
    if best[0] > distance(problem, customer, last_neighbour):
        vehicles = len(routes.size)
        start = _first_far_vehicle(problem, nearby, rng, customer)
        for step in range(min(vehicles, FAR_VEHICLES)):
            far = start + step if start + step < vehicles else start + step - vehicles
            if scanned_at[far] != now and (routes.size[far] or best[0] == math.inf):
                for_load = _load_cost(problem, routes, penalties, far, customer)
                if for_load < best[0]:
                    detour = _beside(problem, routes, depot_node(problem, far), customer, -1)
                    best = _cheaper(problem, routes, penalties, far, customer, for_load, detour, best)
    return best


@inlined
def _first_far_vehicle(problem: Problem, nearby: Neighbourhood, rng: Rng, customer: int) -> int:
    """A fleet too large to go through is entered at random, mostly at the nearest depot."""
    if len(problem.home) <= FAR_VEHICLES:
        return 0
    if below(rng, 8) == 0:
        return below(rng, len(problem.home))
    depot = nearby.depots[customer, 0]
    first, end = problem.first_vehicle[depot], problem.first_vehicle[depot + 1]
    return int(first) + below(rng, max(end - first - FAR_VEHICLES, 1)) * below(rng, 2)


@inlined
def _load_cost(problem: Problem, routes: LinkedRoutes, penalties: Penalties, vehicle: int, customer: int) -> float:
    demand = problem.demand[customer]
    cost: float = penalties.price[OVERLOAD] * min(overload(problem, vehicle, routes.load[vehicle] + demand), demand)
    return cost


@inlined
def _cheaper(
    problem: Problem,
    routes: LinkedRoutes,
    penalties: Penalties,
    vehicle: int,
    customer: int,
    for_load: float,
    detour: Insertion,
    best: Insertion,
) -> Insertion:
    length, service = routes.length[vehicle], routes.service[vehicle]
    late = overtime(problem, vehicle, length + detour[0], service + problem.service[customer])
    cost = detour[0] + for_load + penalties.price[OVERTIME] * (late - overtime(problem, vehicle, length, service))
    return (cost, detour[1]) if cost < best[0] else best


@inlined
def _anywhere(problem: Problem, routes: LinkedRoutes, vehicle: int, customer: int, blink: int) -> Insertion:
    """The shortest detour in a whole route, but for its place number `blink`."""
    depot, node = problem.home[vehicle], depot_node(problem, vehicle)
    inward = distance(problem, depot, customer)
    best, best_node = math.inf, node
    for place in range(routes.size[vehicle]):
        following = routes.after[node]
        outward = distance(problem, customer, following)
        detour = math.inf if place == blink else inward + outward - routes.leg[node]
        best_node = node if detour < best else best_node
        best = min(best, detour)
        inward = outward if problem.symmetric else distance(problem, following, customer)
        node = following
    detour = inward + distance(problem, customer, depot) - routes.leg[node]
    return (detour, node) if detour < best else (best, best_node)


@inlined
def _beside(problem: Problem, routes: LinkedRoutes, node: int, customer: int, blink: int) -> Insertion:
    """The shorter detour, just before or just after a node."""
    previous, here = routes.before[node], place_of(problem, node)
    ahead = distance(problem, place_of(problem, previous), customer) + distance(problem, customer, here)
    behind = distance(problem, here, customer) + distance(problem, customer, place_of(problem, routes.after[node]))
    ahead, behind = ahead - routes.leg[previous], behind - routes.leg[node]
    return (ahead, previous) if (ahead < behind) != (blink == 0) else (behind, node)
