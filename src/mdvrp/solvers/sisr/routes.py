"""A plan as linked lists, whose changes can be undone.

The nodes are the customers, then a terminal for each route, then a pool of reloads. A terminal is both ends of its
route: it is left from the start, and entered at the end. A trip runs from a terminal or a reload to the next.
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
    *((name, "u4") for name in ("after", "before", "route")),
    *((name, "u4") for name in ("place", "entry")),  # where it is left, and where it is reached
    ("noted", "?"),  # in the journal
    ("differs", "?"),  # from the best plan
    ("source", "u2"),  # 1 and up: the depot whose stock it draws on
    ("leg", "f8"),  # the distance to the node after
]
_ROUTE = [
    *((name, "f8") for name in ("load", "service", "length")),
    ("stops", "i8"),  # with its reloads
    ("scanned_at", "i8"),  # the insertion that last tried it
    ("kind", "u4"),
    ("noted", "?"),
    ("stale", "?"),  # its loads are those of a rejected plan
    *((name, "f8") for name in ("cost", "excess_load", "time_warp")),  # the last two as they are priced
]
_DAY_ROUTE = [
    ("reloads", "i8"),
    *((name, "f8") for name in ("driving", "duration", "warp")),  # by its segments
    *((name, "f8") for name in ("segment_cost", "segment_warp")),  # they differ where it has to be walked
    ("surcharge", "f8"),  # for orders that changed vehicle
]
# The counters of a plan.
FIRST_FREE, ROUTES_OPENED, INSERTIONS, NEXT_RELOAD = range(4)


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


def new_records(size: int, fields: list[tuple[str, str]]) -> tuple[Records, Journal]:
    records = np.zeros(size, np.dtype(fields, align=True)).view(np.recarray)
    return records, Journal(np.zeros(size, np.uint32), records.copy(), np.zeros(1, np.int64))


def new_plan(problem: Problem, fleet: Fleet, with_rules: bool, has_trips: bool) -> Plan:
    count = min(int(fleet.available.sum()), problem.customers)
    nodes, changed_nodes = new_records(problem.customers * (1 + 2 * has_trips) + count, _NODE)
    routes, changed_routes = new_records(count, _ROUTE + _DAY_ROUTE * with_rules)
    in_use, counters = np.zeros(len(fleet.available), np.int64), np.zeros(4, np.int64)
    plan = Plan(nodes, routes, in_use, counters, changed_nodes, changed_routes)
    nodes.place[: problem.customers] = nodes.entry[: problem.customers] = np.arange(problem.customers)
    clear(problem, plan)
    return plan


def clear(problem: Problem, plan: Plan) -> None:
    nodes, routes, customers = plan.nodes.view(np.ndarray), plan.routes.view(np.ndarray), problem.customers
    nodes["after"] = nodes["before"] = np.arange(len(nodes))
    nodes["route"], nodes["route"][customers : customers + len(routes)] = UNSERVED, np.arange(len(routes))
    nodes["place"][customers:] = nodes["entry"][customers:] = problem.home[0]
    nodes["leg"], nodes["differs"], nodes["source"] = 0.0, False, 0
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
def terminal_of(problem: Problem, route: int) -> int:
    return wide(problem.customers + route)


@inlined
def link(problem: Problem, plan: Plan, node: int, following: int) -> float:
    nodes = plan.nodes
    note(plan.changed_nodes, nodes, node)
    note(plan.changed_nodes, nodes, following)
    leg = distance(problem, wide(nodes[node].place), wide(nodes[following].entry))
    nodes[node].after, nodes[following].before, nodes[node].leg = following, node, leg
    return leg


@inlined
def insert_after(problem: Problem, plan: Plan, node: int, customer: int) -> None:
    route, following, dropped = wide(plan.nodes[node].route), wide(plan.nodes[node].after), plan.nodes[node].leg
    note(plan.changed_routes, plan.routes, route)
    totals = plan.routes[route]
    if totals.stops == 0:  # an idle vehicle does not drive from its start to its end
        totals.length = dropped
    totals.length += link(problem, plan, node, customer) + link(problem, plan, customer, following) - dropped
    plan.nodes[customer].route = route
    plan.in_use[totals.kind] += totals.stops == 0
    totals.stops += 1
    totals.load += problem.demand[plan.nodes[customer].place]
    totals.service += problem.service[plan.nodes[customer].place]


@inlined
def remove_after(problem: Problem, plan: Plan, node: int, removed: Indices) -> None:
    """Take out as many stops as `removed` holds, and write them there."""
    route, customer, dropped = wide(plan.nodes[node].route), wide(plan.nodes[node].after), plan.nodes[node].leg
    note(plan.changed_routes, plan.routes, route)
    load = service = 0.0
    for index in range(len(removed)):
        note(plan.changed_nodes, plan.nodes, customer)
        removed[index], plan.nodes[customer].route = customer, UNSERVED
        dropped += plan.nodes[customer].leg
        load += problem.demand[plan.nodes[customer].place]
        service += problem.service[plan.nodes[customer].place]
        customer = wide(plan.nodes[customer].after)
    totals = plan.routes[route]
    totals.length += link(problem, plan, node, customer) - dropped
    totals.stops -= len(removed)
    totals.load -= load
    totals.service -= service
    if totals.stops == 0:
        totals.length = totals.load = totals.service = 0.0
        plan.in_use[totals.kind] -= 1


@inlined
def set_kind(problem: Problem, fleet: Fleet, plan: Plan, route: int, kind: int) -> None:
    """Only a route that is empty, or is about to be written, may change its ends."""
    note(plan.changed_routes, plan.routes, route)
    note(plan.changed_nodes, plan.nodes, terminal_of(problem, route))
    totals = plan.routes[route]
    plan.in_use[totals.kind] -= totals.stops > 0
    plan.in_use[kind] += totals.stops > 0
    terminal = plan.nodes[terminal_of(problem, route)]
    totals.kind, terminal.place, terminal.entry = kind, fleet.start[kind], fleet.end[kind]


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
def free_reload(problem: Problem, plan: Plan, place: int) -> int:
    """A node of the pool, at that depot. Each reload comes before a customer, so the pool never runs out."""
    first = problem.customers + len(plan.routes)
    node = max(wide(plan.counters[NEXT_RELOAD]), first)
    while plan.nodes[node].route != UNSERVED:
        node = node + 1 if node + 1 < len(plan.nodes) else first
    note(plan.changed_nodes, plan.nodes, node)
    plan.counters[NEXT_RELOAD] = node
    plan.nodes[node].place = plan.nodes[node].entry = place
    return node


@inlined
def read_route(problem: Problem, plan: Plan, route: int, stops: Indices) -> int:
    """Write a route's stops to the start of `stops`, and return how many there are."""
    node = terminal_of(problem, route)
    for index in range(plan.routes[route].stops):
        node = stops[index] = wide(plan.nodes[node].after)
    return int(plan.routes[route].stops)


@inlined
def write_route(problem: Problem, plan: Plan, route: int, head: Indices, tail: Indices) -> None:
    """Make a route of two stretches of stops."""
    note(plan.changed_routes, plan.routes, route)
    node, count, totals = terminal_of(problem, route), len(head) + len(tail), plan.routes[route]
    for index in range(count + 1):
        following = terminal_of(problem, route)
        if index < count:
            following = wide(head[index] if index < len(head) else tail[index - len(head)])
        link(problem, plan, node, following)
        plan.nodes[following].route = route
        node = following
    plan.in_use[totals.kind] += int(count > 0) - int(totals.stops > 0)
    totals.stops = count
    total_route(problem, plan, route)


@inlined
def total_route(problem: Problem, plan: Plan, route: int) -> None:
    """Sum a route afresh, so that rounding errors do not pile up."""
    node, totals = terminal_of(problem, route), plan.routes[route]
    load, service, length = 0.0, 0.0, plan.nodes[node].leg
    for _ in range(totals.stops):
        node = wide(plan.nodes[node].after)
        load += problem.demand[plan.nodes[node].place]
        service += problem.service[plan.nodes[node].place]
        length += plan.nodes[node].leg
    totals.load, totals.service, totals.length = load, service, length


@inlined
def splice(problem: Problem, plan: Plan, start: int, stops: Indices, end: int, forward: bool, more: int) -> None:
    """Put the stops in place of those between two nodes of a route, which then has `more` of them."""
    route, node = wide(plan.nodes[start].route), start
    note(plan.changed_routes, plan.routes, route)
    for index in range(len(stops) + 1):
        following = wide(stops[index]) if index < len(stops) else end
        link(problem, plan, node if forward else following, following if forward else node)
        plan.nodes[following].route, node = route, following
    totals = plan.routes[route]
    totals.stops += more
    plan.in_use[totals.kind] -= totals.stops == 0
    total_route(problem, plan, route)
