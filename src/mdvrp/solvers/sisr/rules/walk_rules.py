"""The tables of the rules that need a pass along a route. Each rule's module builds its own."""

from typing import NamedTuple

import numpy as np

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices
from mdvrp.model.instance import Instance
from mdvrp.model.travel import Floats
from mdvrp.solvers.sisr.data.labels import LABEL_FIELDS, MOST_LABELS
from mdvrp.solvers.sisr.data.plan import Plan
from mdvrp.solvers.sisr.data.records import Records, new_records
from mdvrp.solvers.sisr.features import PRICED_BY_A_WALK
from mdvrp.solvers.sisr.rules.breaks import Breaks, build_breaks
from mdvrp.solvers.sisr.rules.driving_breaks import build_driving_breaks
from mdvrp.solvers.sisr.rules.lateness import Lateness, build_lateness
from mdvrp.solvers.sisr.rules.move_costs import MoveCosts, build_move_costs
from mdvrp.solvers.sisr.rules.own_matrices import OwnMatrices
from mdvrp.solvers.sisr.rules.setups import Setups, build_setups
from mdvrp.solvers.sisr.rules.shipments import Shipments, build_shipments
from mdvrp.solvers.sisr.rules.stock import Stock, build_stock
from mdvrp.solvers.sisr.rules.trips import Trips, build_trips
from mdvrp.solvers.sisr.rules.windows import Windows, build_windows


class WalkRules(NamedTuple):
    trips: Trips
    shipments: Shipments
    stock: Stock
    move_costs: MoveCosts
    windows: Windows
    lateness: Lateness
    breaks: Breaks
    driving_breaks: Records
    setups: Setups
    own_matrices: OwnMatrices
    segments_only_estimate: bool  # then a walk prices each place whose estimate is good enough
    minds_departure: bool  # otherwise only the earliest schedule matters
    keeps_all_labels: bool  # otherwise only those of the last two steps
    # Scratch for a walk. Its step 0 is the start, the next ones are the path's places, and the last is the end:
    path: Indices
    goods_ready: Floats  # per step: for the trip that is loaded there
    service: Floats  # per step, with its setup
    labels: Records  # a list per step
    labels_on_the_road: Records  # two lists


def build_walk_rules(instance: Instance, plan: Plan, own_matrices: OwnMatrices) -> WalkRules:
    move_costs, lateness = build_move_costs(instance), build_lateness(instance)
    minds_duration = any(instance.fleet.uses(name) for name in ("max_duration", "time_cost", "overtime_cost"))
    keeps_all_labels = move_costs.has_promises or (lateness.is_used and minds_duration)
    most_steps = len(plan.nodes) + 5  # with the two ends, a new shipment and its reload
    return WalkRules(
        trips=build_trips(instance, plan),
        shipments=build_shipments(instance, plan),
        stock=build_stock(instance),
        move_costs=move_costs,
        windows=build_windows(instance),
        lateness=lateness,
        breaks=build_breaks(instance),
        driving_breaks=build_driving_breaks(instance),
        setups=build_setups(instance),
        own_matrices=own_matrices,
        segments_only_estimate=bool(instance.features() & PRICED_BY_A_WALK) or move_costs.has_promises,
        minds_departure=minds_duration or move_costs.has_promises,
        keeps_all_labels=keeps_all_labels,
        path=np.zeros(most_steps, np.uint32),
        goods_ready=np.zeros(most_steps),
        service=np.zeros(most_steps),
        labels=new_records((most_steps if keeps_all_labels else 2, MOST_LABELS), LABEL_FIELDS),
        labels_on_the_road=new_records((2, MOST_LABELS), LABEL_FIELDS),
    )


@inlined
def first_stop_of_order(walk_rules: WalkRules | None, customer: int) -> int:
    """Returns the pickup of a shipment's delivery, and any other customer as it is."""
    if walk_rules is None:
        return customer
    if walk_rules.shipments.is_delivery[customer]:
        return int(walk_rules.shipments.partner[customer])
    return customer
