"""One long annealing run on several threads: the routes are dealt to regions, which are annealed apart."""

import numpy as np

from mdvrp.engine.rng import Rng, below
from mdvrp.engine.search import Routes
from mdvrp.model.instance import Instance
from mdvrp.model.travel import Ints
from mdvrp.solvers.sisr.strategy.context import Context
from mdvrp.solvers.sisr.strategy.first_plan import vehicles_used

# The iterations for each customer, after which the regions are drawn anew.
ITERATIONS_PER_ROUND = 10


def can_split(context: Context) -> bool:
    """Whether regions are independent. They are not if customers may stay out, or if all draw on one stock."""
    instance = context.setup.instance
    has_stock = context.first.walk_rules is not None and context.first.walk_rules.stock.is_used
    return not (context.first.may_leave_out or instance.orders.uses("prize") or has_stock)


def anneal_in_regions(context: Context, hottest: float) -> None:
    """Cool the best plan over the rest of the budget."""
    setup, cooling = context.setup, context.cooling
    routes, since = context.best_routes, cooling.used
    while cooling.is_running:
        regions = split_routes(setup.instance, routes, len(context.annealers), context.rng)
        fleets = split_vehicles(setup.fleet.available, regions, context.rng)
        annealers = context.annealers[: len(regions)]
        for annealer, region, vehicles in zip(annealers, regions, fleets, strict=True):
            annealer.take_region(region, vehicles)
        context.in_progress = [annealers]
        round_length = ITERATIONS_PER_ROUND * setup.instance.customers / len(annealers)
        cooling.run(annealers, hottest, since=since, pause_after=round_length)
        context.keep_best()
        routes = [route for annealer in annealers for route in annealer.current_routes()]


def split_routes(instance: Instance, routes: Routes, count: int, rng: Rng) -> list[Routes]:
    """Returns up to `count` bands of routes, with about as many customers each. They lie another way each time."""
    # Of a route's two middle stops, the lower is no reload.
    middles = np.array([min(stops[len(stops) // 2 :][:2]) for _, stops in routes])
    anchors = np.array([below(rng, instance.customers), below(rng, instance.customers)])
    from_first, from_second = instance.travel.distances(anchors, middles)
    order = np.argsort(from_first - from_second, kind="stable")
    sizes = np.array([len(stops) for _, stops in routes])[order]
    bands = ((sizes.cumsum() - sizes / 2) * count // sizes.sum()).astype(np.int64)
    return [[routes[number] for number in order[bands == band]] for band in range(count) if band in bands]


def split_vehicles(available: Ints, regions: list[Routes], rng: Rng) -> list[Ints]:
    """Returns each region's vehicles by type: those of its routes, and a share of the idle ones."""
    used = [vehicles_used(routes, available) for routes in regions]
    idle, count = available - np.sum(used, axis=0), len(regions)
    turn = below(rng, count)  # it decides who gets what does not divide evenly
    return [own + (idle + (region + turn) % count) // count for region, own in enumerate(used)]
