"""With prizes: closes or opens a whole route, anneals the area around it, and keeps the plan if that paid.

Annealing alone seldom does either. A route pays only once it is full, and closing one pays only once its neighbours
have taken over its best orders.
"""

import numpy as np

from mdvrp.engine.rng import below
from mdvrp.model.parts import NO_PARTNER
from mdvrp.solvers.sisr.strategy.context import Context
from mdvrp.solvers.sisr.strategy.first_plan import share_with_prizes, vehicles_used

# With prizes on all orders, trials and a last cooling get this share of the budget. Trials get that share of it.
SHARE, TRIALS_SHARE = 0.45, 0.6
# A trial works around the customers of its route and so many neighbours of each, for that many iterations apiece.
NEIGHBOURS, ITERATIONS_PER_CUSTOMER = 6, 20
# The last cooling starts at this share of a trial's temperature.
LAST_HEAT = 0.6
# Of so many routes that are drawn, the one that earns least is closed.
DRAWN = 2
# Each trial lays the whole plan anew. With more customers than this, that would take most of its time.
MOST_CUSTOMERS = 5000


def share_for_trials(context: Context) -> float:
    """Returns how much of the rest of the budget is best kept for `try_whole_routes`."""
    instance = context.setup.instance
    return SHARE * share_with_prizes(instance) if instance.customers <= MOST_CUSTOMERS else 0.0


def try_whole_routes(context: Context) -> None:
    """Spend the rest of the budget on trials, and then cool the best plan once more."""
    first, cooling = context.first, context.cooling
    if not cooling.is_running:
        return
    context.in_progress = [[first]]
    with cooling.using(TRIALS_SHARE):
        while cooling.is_running:
            opened = _open_route(context) if below(context.rng, 2) == 0 else []
            changed = opened or _close_route(context)
            first.seeds = np.unique(context.setup.nearby.customers[changed, :NEIGHBOURS])
            cooling.run([first], context.warm, ITERATIONS_PER_CUSTOMER * len(first.seeds))
            context.keep_best()
    if not cooling.is_running:
        return
    first.restart(context.best_routes)
    first.seeds = np.arange(context.setup.instance.customers, dtype=np.uint32)
    cooling.run([first], LAST_HEAT * context.warm)
    context.keep_best()


def _close_route(context: Context) -> list[int]:
    """Restart from the best plan without one of its routes, and return that route's customers."""
    routes, customers = context.best_routes, context.setup.instance.customers
    if not routes:
        context.first.restart([])
        return list(range(customers))
    drawn = [routes[below(context.rng, len(routes))] for _ in range(DRAWN)]
    closed = min(drawn, key=lambda route: _earnings(context, *route))
    context.first.restart([route for route in routes if route is not closed])
    return [place for place in closed[1] if place < customers]


def _earnings(context: Context, vehicle_type: int, places: list[int]) -> float:
    """Returns about what a route's prizes exceed its cost by. It is infinite if an order must be served."""
    instance, fleet = context.setup.instance, context.setup.fleet
    home = int(context.setup.problem.home[vehicle_type])
    length = instance.travel.between(np.array([home, *places]), np.array([*places, home])).sum()
    prizes = instance.orders["prize"][[place for place in places if place < instance.customers]]
    cost = fleet.fixed_cost[vehicle_type] + context.setup.cost_per_distance * length
    return float(prizes.sum() - cost)


def _open_route(context: Context) -> list[int]:
    """Restart from the best plan with one more route, and return the unserved customers that were invited to it.

    If nobody is unserved, or no vehicle near the one that is drawn is idle, it does nothing and returns none.
    """
    setup, routes, instance = context.setup, context.best_routes, context.setup.instance
    served = [place for _, places in routes for place in places if place < instance.customers]
    unserved = np.setdiff1d(np.flatnonzero(~instance.orders.ends_shipment), served)
    if len(unserved) == 0:
        return []
    seed = int(unserved[below(context.rng, len(unserved))])
    in_use = vehicles_used(routes, setup.fleet.available)
    idle = [each for each in setup.nearby.vehicle_types[seed].tolist() if in_use[each] < setup.fleet.available[each]]
    if not idle:
        return []
    vehicle_type = idle[min(below(context.rng, len(idle)) for _ in range(DRAWN))]  # mostly a near one
    order = [stop for stop in (seed, int(instance.orders.partners[seed])) if stop != NO_PARTNER]
    apart = instance.travel.distances(np.array([seed]), unserved)[0]
    usual_stops = len(served) // len(routes) if routes else len(unserved)
    invited = unserved[np.argsort(apart, kind="stable")[: usual_stops + 1]]
    context.first.restart([*routes, (vehicle_type, order)], invited.astype(np.uint32))
    return list(map(int, invited))
