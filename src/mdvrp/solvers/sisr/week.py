"""The rules that need a pass along a route, as compiled code sees them. An instance without them has `None`."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.problem import LIMIT_SLACK, Indices
from mdvrp.model.instance import Instance
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.fleet import usual_load
from mdvrp.solvers.sisr.routes import Plan
from mdvrp.solvers.sisr.rules import load_scales

# A walk keeps at most this many choices of windows and breaks.
MOST_WAYS = 48
LENGTH, CLOSES, RESTED = range(3)


class Week(NamedTuple):
    # Per customer:
    release: Floats
    setup: Floats
    partner: Ints  # the other stop of its shipment, or -1
    is_delivery: NDArray[np.bool_]  # of a shipment
    kept_on: Ints
    first_window: Ints  # and the number of windows last
    windows: Floats  # (windows, 2), where a customer has several
    locations: Ints  # per place
    sources: NDArray[np.bool_]  # (groups, depots)
    # Per type:
    max_reloads: Ints
    reloads_at: NDArray[np.bool_]  # (types, depots)
    break_count: Ints
    breaks: Floats  # (types, breaks + 1, 3): the next one's length and latest start, and the last one's earliest end
    profile: Ints
    travel: Floats  # (profiles, 2, places, places): distances and times; empty if all types share them
    stock: Floats  # (depots, kinds)
    move_cost: float
    has_releases: bool
    has_stock: bool
    walks: bool  # segments only estimate a route's times, and a walk gives the truth
    minds_duration: bool
    # Those of one search:
    drawn: Floats  # (2, depots, kinds): now, and in the accepted plan
    next_trip: Indices  # per node that starts a trip, as is the next
    ready: Floats  # when its goods are
    trip_of: Indices  # per customer
    choice: Ints  # of the best insertion so far: the node before a shipment's delivery, and the place of a reload
    path: Indices
    gates: Floats  # per step of the path: when the goods of the trip that starts there are ready
    peaks: Floats  # per kind of load
    ways: Floats  # (2, ways, 5)


def stacked_travel(instance: Instance) -> Floats:
    places = np.arange(instance.places)
    each = [
        [travel.distances(places, places), travel.times_between(places[:, None], places)]
        for travel in ((instance.travel, *instance.profiles) if instance.profiles else ())
    ]
    return np.pad(np.array(each), [(0, 0), (0, 0), (0, 1), (0, 1)]) if each else np.zeros((0, 2, 0, 0))


def build_week(instance: Instance, plan: Plan, travel: Floats) -> Week:
    orders, fleet, count, types = instance.orders, instance.fleet, instance.customers, range(len(instance.fleet.ids))
    stock = np.column_stack([load.stock for load in instance.loads]) * load_scales(instance)
    windows = np.array([window for each in orders.windows for window in each]).reshape(-1, 2) * [1, LIMIT_SLACK]
    breaks = [fleet.breaks_of(kind) for kind in types]
    table = np.tile([0.0, np.inf, 0.0], (len(types), max(map(len, breaks)) + 1, 1))
    for kind, own in enumerate(breaks):
        for number, each in enumerate(own):
            table[kind, number, :RESTED] = each.length, each.closes * LIMIT_SLACK
            table[kind, number + 1, RESTED] = each.opens + each.length
    has_setup = orders.uses("setup_time")
    return Week(
        release=np.array(orders["release"]),
        setup=np.array(orders["setup_time"]),
        partner=orders.partners,
        is_delivery=orders.ends_shipment,
        kept_on=np.array(orders.kept_on or [-1] * count),
        first_window=np.cumsum([0, *map(len, orders.windows or [()] * count)]),
        windows=windows,
        locations=np.append(instance.travel.locations if has_setup else np.arange(instance.places), -1),
        sources=instance.access.sources,
        max_reloads=np.minimum(fleet["max_trips"] - 1, count).astype(np.int64),
        reloads_at=np.array([np.isin(np.arange(instance.depots), fleet.reload_depots(kind)) for kind in types]),
        break_count=np.array(list(map(len, breaks))),
        breaks=table,
        profile=np.array(fleet.profiles or [0] * len(types)),
        travel=travel,
        # The sum of what is drawn drifts a little, which must not count where the stock is 0.
        stock=np.maximum(stock * LIMIT_SLACK, 1e-9 * usual_load(instance)),
        move_cost=float(orders.move_cost),
        has_releases=orders.uses("release"),
        has_stock=bool(np.isfinite(stock).any()),
        walks=bool(len(windows) or any(breaks) or has_setup or instance.profiles),
        minds_duration=any(map(fleet.uses, ("max_duration", "time_cost", "overtime_cost"))),
        drawn=np.zeros((2, *stock.shape)),
        next_trip=np.zeros(len(plan.nodes), np.uint32),
        ready=np.zeros(len(plan.nodes)),
        trip_of=np.zeros(count, np.uint32),
        choice=np.zeros(2, np.int64),
        path=np.zeros(len(plan.nodes) + 3, np.uint32),
        gates=np.zeros(len(plan.nodes) + 4),
        peaks=np.zeros(len(instance.loads)),
        ways=np.zeros((2, MOST_WAYS, 5)),
    )
