"""Gives a few neighbouring routes a whole search of their own, as an instance by themselves, and keeps what is better.

A search of the whole plan settles on an outline early. A part is small enough to be built from scratch many times, so
it can find another outline. Each thread takes one part, and no two share a route.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.budget import Budget
from mdvrp.engine.problem import Indices
from mdvrp.engine.rng import below, random_bits, uniform
from mdvrp.engine.search import Routes
from mdvrp.model.instance import Instance
from mdvrp.model.parts import NO_PARTNER
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.annealing.setup import set_up
from mdvrp.solvers.sisr.strategy.context import Context
from mdvrp.solvers.sisr.strategy.first_plan import vehicles_used
from mdvrp.solvers.sisr.strategy.improvement import improve
from mdvrp.solvers.sisr.strategy.numbering import Numbering, dealt_to_twins
from mdvrp.solvers.sisr.strategy.regions import split_vehicles

Mask = NDArray[np.bool_]

# A part takes routes until it has a size drawn from this range of customers, and at least so many routes.
FEWEST_CUSTOMERS, MOST_CUSTOMERS, FEWEST_ROUTES = 100, 250, 3
# The iterations for each customer of a part: at first, and at most. They grow by that factor with each sweep, in which
# each customer is in one part on average. The first parts can only be annealed, and later ones afford a population.
FIRST_EFFORT, MOST_EFFORT, EFFORT_GROWTH = 400, 1500, 1.3
# Parts get this share of the budget, if that is enough for so many sweeps.
SHARE, FEWEST_SWEEPS = 0.5, 1.5
# With more customers than this, cutting a part out and putting it back would take a large share of its time.
LARGEST_WHOLE = 20_000
# A part's own routes are annealed from up to this many times the temperature that keeps their outline.
MOST_HEAT = 3.0
# An unserved customer joins a part if it is among so many neighbours of one of its stops.
UNSERVED_NEAR = 12


class Part(NamedTuple):
    routes: Routes
    customers: Ints  # those of its routes, and the unserved ones near them


def share_for_parts(context: Context) -> float:
    """Returns how much of the rest of the budget is best kept for parts."""
    customers = context.setup.instance.customers
    sweeps = SHARE * context.cooling.expected / (FIRST_EFFORT * customers)
    has_parts = MOST_CUSTOMERS < customers <= LARGEST_WHOLE and len(context.best_routes) > FEWEST_ROUTES
    return SHARE if has_parts and sweeps >= FEWEST_SWEEPS else 0.0


def solve_parts(context: Context) -> None:
    """Improve the best plan part by part, for the rest of the budget."""
    cooling, effort = context.cooling, float(FIRST_EFFORT)
    while cooling.is_running:
        parts, other_routes = draw_parts(context)
        searches = _searches_of(context, parts, other_routes, effort)
        sweeps = sum(len(part.customers) for part in parts) / context.setup.instance.customers
        effort = min(effort * EFFORT_GROWTH**sweeps, MOST_EFFORT)
        on_other_threads = [cooling.pool.submit(search.run, reports=False) for search in searches[1:]]
        searches[0].run(reports=True)
        for future in on_other_threads:
            future.result()
        for search in searches:
            _keep_if_better(context, search.part, search.best_routes())
            cooling.iterations += search.iterations
        cooling.ask_driver()


def draw_parts(context: Context) -> tuple[list[Part], Routes]:
    """Returns up to one part of the best plan for each thread, and the routes that are in none."""
    instance, routes = context.setup.instance, context.best_routes
    stops = [np.array([place for place in places if place < instance.customers], np.int64) for _, places in routes]
    is_unserved, is_taken = np.ones(instance.customers, np.bool_), np.zeros(instance.customers, np.bool_)
    for own in stops:
        is_unserved[own] = False
    parts: list[Part] = []
    while len(parts) < len(context.annealers) and not is_taken.all():
        free = np.flatnonzero(~is_taken)
        centre = free[below(context.rng, len(free))]
        size = FEWEST_CUSTOMERS + below(context.rng, MOST_CUSTOMERS - FEWEST_CUSTOMERS + 1)
        is_member = np.zeros(instance.customers, np.bool_)
        chosen: Routes = []
        _add_unserved(context, is_member, context.setup.nearby.customers[centre], is_unserved & ~is_taken)
        for number in _nearest_first(instance, centre, stops):
            if len(chosen) >= FEWEST_ROUTES and is_member.sum() >= size:
                break
            if not is_taken[stops[number][0]]:
                chosen.append(routes[number])
                is_member[stops[number]] = True
                near = context.setup.nearby.customers[stops[number], :UNSERVED_NEAR]
                _add_unserved(context, is_member, near.ravel(), is_unserved & ~is_taken)
        if parts and not chosen:  # no route is left, and so perhaps no vehicle
            break
        is_taken |= is_member
        parts.append(Part(chosen, np.flatnonzero(is_member)))
    return parts, [route for route, own in zip(routes, stops, strict=True) if not is_taken[own[0]]]


def _nearest_first(instance: Instance, centre: int, stops: list[Ints]) -> list[int]:
    """Returns the numbers of all routes, by the mean distance from the centre to their stops."""
    apart = instance.travel.distances(np.array([centre]), np.arange(instance.customers))[0]
    return sorted(range(len(stops)), key=lambda number: apart[stops[number]].mean())


def _add_unserved(context: Context, is_member: Mask, customers: Indices, may_join: Mask) -> None:
    """Those of the customers that may join do so, each shipment with both of its stops."""
    joining = customers[may_join[customers]]
    partners = context.setup.instance.orders.partners[joining]
    is_member[joining] = is_member[partners[partners != NO_PARTNER]] = True


def share_vehicles(context: Context, parts: list[Part], other_routes: Routes) -> list[Ints]:
    """Returns each part's vehicles by type: those of its routes, and a share of the idle ones."""
    available = context.setup.fleet.available
    elsewhere = vehicles_used(other_routes, available)
    return split_vehicles(available - elsewhere, [part.routes for part in parts], context.rng)


def _searches_of(context: Context, parts: list[Part], other_routes: Routes, effort: float) -> list["PartSearch"]:
    """The parts' iterations end with the budget, so the last ones may get none."""
    cooling, fleets = context.cooling, share_vehicles(context, parts, other_routes)
    left = cooling.budget.iterations_left(cooling.iterations)
    each = int(effort * sum(len(part.customers) for part in parts) / len(parts))  # so that the threads end together
    searches = []
    for part, vehicles in zip(parts, fleets, strict=True):
        if left > 0:
            searches.append(PartSearch(context, part, vehicles, int(min(each, left))))
            left -= each
    return searches


class PartSearch:
    """The usual search, on an instance that has only the part's customers, vehicles and stock."""

    def __init__(self, whole: Context, part: Part, vehicles: Ints, iterations: int) -> None:
        self.part, self._whole = part, whole
        self._numbering = Numbering(whole.setup.instance, part.customers)
        budget = whole.cooling.budget
        # With the time that is left, so that the last part cools before the limit.
        seconds = budget.time_limit and max(budget.time_limit - budget.seconds(), 1e-9)
        # With the kernel of the whole, since a simpler one might have to be compiled first.
        setup = set_up(_instance_of(whole, part, vehicles), whole.parameters, budget.halt, whole.setup.kernel)
        self._context = Context(
            setup,
            whole.parameters,
            seed=int(random_bits(whole.rng)),
            budget=Budget(iterations, seconds, budget.clock, budget.halt),
            initial=self._numbering.to_copy(part.routes),
            threads=1,
            allow_unserved=whole.allow_unserved,
            mode=whole.first.state.settings.mode,
        )
        self._context.cooling.expected = iterations
        self._context.first_temperature *= 1 + (MOST_HEAT - 1) * uniform(whole.rng)

    @property
    def iterations(self) -> int:
        return self._context.cooling.iterations

    def run(self, reports: bool) -> None:
        """Only the search on the driver's thread reports to it."""
        own, whole = self._context.cooling, self._whole.cooling

        def carry_on() -> bool:
            if own.used >= 1 or whole.budget.used(0) >= 1:
                return False  # without a word to the driver, which would take the plan before this part is back in it
            if reports:
                whole.ask_driver()
            return whole.is_running

        own.begin(carry_on, whole.pool)
        improve(self._context)

    def best_routes(self) -> Routes:
        context = self._context
        return self._numbering.to_original(dealt_to_twins(context.setup.instance, context.best_routes))


def _instance_of(whole: Context, part: Part, vehicles: Ints) -> Instance:
    instance = whole.setup.instance
    depot_columns = dict(instance.depot_columns)
    if instance.depot_table.uses("stock"):
        elsewhere = _drawn(instance, whole.best_routes) - _drawn(instance, part.routes)
        depot_columns["stock"] = np.maximum(instance.depot_table["stock"] - elsewhere, 0.0)
    fleet = replace(instance.fleet, columns={**instance.fleet.columns, "vehicles": vehicles.astype(np.float64)})
    return replace(instance.renumbered(part.customers), fleet=fleet, depot_columns=depot_columns)


def _drawn(instance: Instance, routes: Routes) -> Floats:
    """Returns what the routes take from the stock, by depot and kind of load."""
    goods = np.where(instance.orders.ends_shipment[:, None], 0.0, instance.orders["demand"])
    drawn = np.zeros((instance.depots, goods.shape[1]))
    for vehicle_type, places in routes:
        depot = instance.fleet.depot[vehicle_type]
        for place in places:
            if place < instance.customers:
                drawn[depot] += goods[place]
            else:  # a reload
                depot = place - instance.customers
    return drawn


def _keep_if_better(context: Context, part: Part, routes: Routes) -> None:
    """The whole plan is priced anew, so parts that together overdraw the stock do no harm.

    No unserved order is inserted meanwhile: it, or the route that it would join, may be in another thread's part.
    """
    others = [route for route in context.best_routes if route not in part.routes]
    context.first.take_region(others + routes, context.setup.fleet.available)
    context.in_progress = [[context.first]]
    context.keep_best()
