"""Shipments: goods that are picked up at one stop, and delivered at a later one of the same trip."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.jit import inlined
from mdvrp.model.instance import Instance
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.data.plan import Plan
from mdvrp.solvers.sisr.data.records import NONE, Records, as_index, new_records
from mdvrp.solvers.sisr.data.segments import SEGMENT_FIELDS

_PICKUP = [
    *SEGMENT_FIELDS,  # of the route up to the pickup, and with it
    ("after", "u4"),  # the node that it follows
    ("length", "f8"),  # of the leg to it, as is the next
    ("driving", "f8"),
    ("detour_cost", "f8"),  # of the pickup alone. It is infinite if the next stop of the route would be late
    ("bound", "f8"),  # on what both detours cost, with any place for the delivery
]


class Shipments(NamedTuple):
    partner: Ints  # per customer: the other stop of its shipment, or NONE
    is_delivery: NDArray[np.bool_]  # per customer
    # Scratch for one insertion:
    peak_loads: Floats  # per load dimension
    pickups: Records  # the places on one trip that the pickup may take
    least_later: Floats  # per node: the least that the delivery's detour costs after any later node of the trip


def build_shipments(instance: Instance, plan: Plan) -> Shipments:
    return Shipments(
        partner=instance.orders.partners,
        is_delivery=instance.orders.ends_shipment,
        peak_loads=np.zeros(len(instance.loads)),
        pickups=new_records(instance.customers + 1, _PICKUP),
        least_later=np.zeros(len(plan.nodes)),
    )


@inlined
def is_shipment(shipments: Shipments, customer: int) -> bool:
    return bool(shipments.partner[customer] != NONE)


@inlined
def partner_or_self(shipments: Shipments, customer: int) -> int:
    """Returns the other stop of the customer's shipment, or the customer itself if it has none."""
    return as_index(shipments.partner[customer]) if is_shipment(shipments, customer) else customer


@inlined
def stops_of_order(shipments: Shipments, customer: int) -> int:
    return 2 if is_shipment(shipments, customer) else 1
