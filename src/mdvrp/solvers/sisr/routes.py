"""A plan as circular linked lists, whose changes can be undone. Node `customers + r` is route r's copy of its depot.

A route takes any vehicle type while it has stops, so idle vehicles cost no memory and a change of type no time.
"""

from typing import Any, NamedTuple

import numpy as np

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices, Problem, distance
from mdvrp.model.travel import Ints
from mdvrp.solvers.sisr.fleet import Fleet

UNSERVED = 0xFFFF_FFFF
Records = Any  # a NumPy record array

_NODE = [
    *((name, "u4") for name in ("after", "before", "route", "place")),
    ("leg", "f8"),  # the distance to the node after
    ("noted", "?"),  # in the journal
    ("differs", "?"),  # from the best plan
]
_ROUTE = [
    *((name, "f8") for name in ("load", "service", "length")),
    ("stops", "i8"),
    ("scanned_at", "i8"),  # the insertion that last tried it
    ("kind", "u4"),  # its vehicle type
    ("noted", "?"),
    ("stale", "?"),  # its summaries are those of a rejected plan
    *((name, "f8") for name in ("cost", "heavy", "late")),  # the last two say how far it breaks its limits
    ("waiting", "f8"),
]
# The counters of a plan.
FIRST_FREE, ROUTES_OPENED, INSERTIONS = range(3)


class Journal(NamedTuple):
    """The records that were changed since the plan was last accepted, as they were then."""

    members: Indices
    saved: Records
    size: Ints


class Plan(NamedTuple):
    nodes: Records
    routes: Records
    in_use: Ints  # per vehicle type
    counters: Ints
    changed_nodes: Journal
    changed_routes: Journal


def new_plan(problem: Problem, fleet: Fleet) -> Plan:
    count = min(int(fleet.available.sum()), problem.customers)
    nodes, routes = (
        np.zeros(size, np.dtype(fields, align=True)).view(np.recarray)
        for size, fields in ((problem.customers + count, _NODE), (count, _ROUTE))
    )
    journals = (Journal(np.zeros(len(each), np.uint32), each.copy(), np.zeros(1, np.int64)) for each in (nodes, routes))
    plan = Plan(nodes, routes, np.zeros(len(fleet.available), np.int64), np.zeros(3, np.int64), *journals)
    nodes.place[: problem.customers] = np.arange(problem.customers)
    clear(problem, plan)
    return plan


def clear(problem: Problem, plan: Plan) -> None:
    nodes, routes, customers = plan.nodes.view(np.ndarray), plan.routes.view(np.ndarray), problem.customers
    nodes["after"] = nodes["before"] = np.arange(len(nodes))
    nodes["route"][:customers], nodes["route"][customers:] = UNSERVED, np.arange(len(routes))
    nodes["place"][customers:], nodes["leg"], nodes["differs"] = problem.home[0], 0.0, False
    routes.view(np.uint8)[:] = 0
    plan.in_use[:] = plan.counters[:] = 0


@inlined
def wide(index: int) -> int:
    """One integer type, since Numba compiles a function anew for each. The mask shows that it is not negative."""
    return int(index) & 0xFFFF_FFFF


@inlined
def note(journal: Journal, records: Records, index: int) -> None:
    """Call it before a record is changed."""
    if not records[index].noted:
        size = wide(journal.size[0])
        journal.members[size], journal.saved[size] = index, records[index]
        journal.size[0], records[index].noted = size + 1, True


@inlined
def undo(plan: Plan) -> None:
    for entry in range(plan.changed_nodes.size[0]):
        plan.nodes[plan.changed_nodes.members[entry]] = plan.changed_nodes.saved[entry]
    for entry in range(plan.changed_routes.size[0]):
        route, saved = plan.changed_routes.members[entry], plan.changed_routes.saved[entry]
        plan.in_use[plan.routes[route].kind] -= plan.routes[route].stops > 0
        plan.in_use[saved.kind] += saved.stops > 0
        plan.routes[route] = saved
        plan.routes[route].stale = True
    plan.changed_nodes.size[0] = plan.changed_routes.size[0] = 0


@inlined
def depot_node(problem: Problem, route: int) -> int:
    return wide(problem.customers + route)


@inlined
def _link(problem: Problem, plan: Plan, node: int, following: int) -> float:
    nodes = plan.nodes
    note(plan.changed_nodes, nodes, node)
    note(plan.changed_nodes, nodes, following)
    leg = distance(problem, nodes[node].place, nodes[following].place)
    nodes[node].after, nodes[following].before, nodes[node].leg = following, node, leg
    return leg


@inlined
def insert_after(problem: Problem, plan: Plan, node: int, customer: int) -> None:
    route, following, dropped = wide(plan.nodes[node].route), wide(plan.nodes[node].after), plan.nodes[node].leg
    note(plan.changed_routes, plan.routes, route)
    totals = plan.routes[route]
    totals.length += _link(problem, plan, node, customer) + _link(problem, plan, customer, following) - dropped
    plan.nodes[customer].route = route
    plan.in_use[totals.kind] += totals.stops == 0
    totals.stops += 1
    totals.load += problem.demand[customer]
    totals.service += problem.service[customer]


@inlined
def remove_after(problem: Problem, plan: Plan, node: int, removed: Indices) -> None:
    """Take out as many customers as `removed` holds, and write them there."""
    route, customer, dropped = wide(plan.nodes[node].route), wide(plan.nodes[node].after), plan.nodes[node].leg
    note(plan.changed_routes, plan.routes, route)
    load = service = 0.0
    for index in range(len(removed)):
        note(plan.changed_nodes, plan.nodes, customer)
        removed[index], plan.nodes[customer].route = customer, UNSERVED
        dropped += plan.nodes[customer].leg
        load += problem.demand[customer]
        service += problem.service[customer]
        customer = plan.nodes[customer].after
    totals = plan.routes[route]
    totals.length += _link(problem, plan, node, customer) - dropped
    totals.stops -= len(removed)
    totals.load -= load
    totals.service -= service
    if totals.stops == 0:
        totals.length = totals.load = totals.service = 0.0
        plan.in_use[totals.kind] -= 1


@inlined
def set_kind(problem: Problem, plan: Plan, route: int, kind: int) -> None:
    """Only a route that is empty, or is about to be written, may change its depot."""
    note(plan.changed_routes, plan.routes, route)
    note(plan.changed_nodes, plan.nodes, depot_node(problem, route))
    totals = plan.routes[route]
    plan.in_use[totals.kind] -= totals.stops > 0
    plan.in_use[kind] += totals.stops > 0
    totals.kind, plan.nodes[depot_node(problem, route)].place = kind, problem.home[kind]


@inlined
def free_route(plan: Plan) -> int:
    """An empty one. There is one whenever a vehicle is idle and a customer waits."""
    route: int = plan.counters[FIRST_FREE]
    while plan.routes[route].stops:
        route = (route + 1) % len(plan.routes)
    plan.counters[FIRST_FREE] = route
    plan.counters[ROUTES_OPENED] = max(plan.counters[ROUTES_OPENED], route + 1)
    return route


@inlined
def read_route(problem: Problem, plan: Plan, route: int, stops: Indices) -> int:
    """Write a route's customers to the start of `stops`, and return how many there are."""
    node = depot_node(problem, route)
    for index in range(plan.routes[route].stops):
        node = stops[index] = plan.nodes[node].after
    return int(plan.routes[route].stops)


@inlined
def write_route(problem: Problem, plan: Plan, route: int, head: Indices, tail: Indices) -> None:
    """Make a route of two stretches of customers."""
    note(plan.changed_routes, plan.routes, route)
    node, count, totals = depot_node(problem, route), len(head) + len(tail), plan.routes[route]
    for index in range(count + 1):
        following = depot_node(problem, route)
        if index < count:
            following = head[index] if index < len(head) else tail[index - len(head)]
        _link(problem, plan, node, following)
        plan.nodes[following].route = route
        node = following
    plan.in_use[totals.kind] += int(count > 0) - int(totals.stops > 0)
    totals.stops = count
    total_route(problem, plan, route)


@inlined
def total_route(problem: Problem, plan: Plan, route: int) -> None:
    """Sum a route afresh, so that rounding errors do not pile up."""
    node, totals = depot_node(problem, route), plan.routes[route]
    load, service, length = 0.0, 0.0, plan.nodes[node].leg
    for _ in range(totals.stops):
        node = plan.nodes[node].after
        load += problem.demand[node]
        service += problem.service[node]
        length += plan.nodes[node].leg
    totals.load, totals.service, totals.length = load, service, length


@inlined
def splice(problem: Problem, plan: Plan, start: int, stops: Indices, end: int, forward: bool, more: int) -> None:
    """Put the stops in place of those between two nodes of a route, which then has `more` of them."""
    route, node = wide(plan.nodes[start].route), start
    note(plan.changed_routes, plan.routes, route)
    for index in range(len(stops) + 1):
        following = wide(stops[index]) if index < len(stops) else end
        _link(problem, plan, node if forward else following, following if forward else node)
        plan.nodes[following].route, node = route, following
    totals = plan.routes[route]
    totals.stops += more
    plan.in_use[totals.kind] -= totals.stops == 0
    total_route(problem, plan, route)
