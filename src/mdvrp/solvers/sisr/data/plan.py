"""A plan as linked lists of nodes, and how to read it. `editing.py` changes it.

The nodes are the customers, then a terminal for each route, then a pool of reloads. A terminal is both ends of its
route: it is left from the start, and entered at the end. A trip runs from a terminal or a reload to the next.
A route takes any vehicle type while it has stops, so idle vehicles cost no memory and a change of type no time.
"""

from typing import NamedTuple

import numpy as np

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices, Problem
from mdvrp.model.travel import Ints
from mdvrp.solvers.sisr.data.fleet import Fleet
from mdvrp.solvers.sisr.data.records import Journal, Records, as_index, new_journal, new_records, unshared

# The route of a node that is on none.
UNSERVED = 0xFFFF_FFFF

_NODE = [
    ("successor", "u4"),
    ("predecessor", "u4"),
    ("route", "u4"),
    ("place", "u4"),  # where the node is left
    ("arrival_place", "u4"),  # where it is reached, which differs only for a terminal
    ("is_changed", "?"),
    ("differs_from_best", "?"),
    ("stock_source", "u2"),  # 1 + the depot whose stock the customer draws on, or 0 for none
    ("leg", "f8"),  # the distance to the successor
]
_ROUTE = [
    ("load", "f8"),
    ("service", "f8"),  # stated as a distance
    ("length", "f8"),
    ("stops", "i8"),  # with its reloads
    ("last_tried", "i8"),  # the number of the last insertion that tried it
    ("vehicle_type", "u4"),
    ("is_changed", "?"),
    ("has_stale_loads", "?"),  # the loads that the rules hold for it are those of a rejected plan
    ("cost", "f8"),
    ("excess_load", "f8"),  # this and the next are what the penalties are charged on
    ("excess_time", "f8"),
]
_ROUTE_UNDER_RULES = [
    *_ROUTE,
    ("reloads", "i8"),
    # What the route's segments say. Where they only estimate, `cost` and `excess_time` come from a walk.
    ("driving", "f8"),
    ("duration", "f8"),
    ("time_warp", "f8"),
    ("segment_cost", "f8"),
    ("segment_excess_time", "f8"),
    ("surcharge", "f8"),  # the part of its cost that is for orders that changed vehicle
]

# The entries of `Plan.counters`.
NEXT_FREE_ROUTE = 0  # where the search for an empty route goes on
NEXT_FREE_RELOAD = 1
ROUTES_OPENED = 2  # no route from this number on has ever had a stop
INSERTIONS = 3


class Plan(NamedTuple):
    nodes: Records
    routes: Records
    vehicles_in_use: Ints  # per vehicle type
    counters: Ints
    changed_nodes: Journal
    changed_routes: Journal


def new_plan(problem: Problem, fleet: Fleet, has_rules: bool, has_trips: bool) -> Plan:
    """Returns a plan that serves nobody."""
    most_routes = min(int(fleet.available.sum()), problem.customers)
    most_reloads = 2 * problem.customers if has_trips else 0
    nodes = new_records(problem.customers + most_routes + most_reloads, _NODE)
    routes = new_records(most_routes, _ROUTE_UNDER_RULES if has_rules else _ROUTE)
    plan = Plan(
        nodes=nodes,
        routes=routes,
        vehicles_in_use=unshared(np.zeros(len(fleet.available), np.int64)),
        counters=unshared(np.zeros(4, np.int64)),
        changed_nodes=new_journal(nodes),
        changed_routes=new_journal(routes),
    )
    nodes.place[: problem.customers] = nodes.arrival_place[: problem.customers] = np.arange(problem.customers)
    clear(problem, plan)
    return plan


def clear(problem: Problem, plan: Plan) -> None:
    """Empty all routes."""
    # Plain arrays are much faster to index from Python than record arrays.
    nodes, routes = plan.nodes.view(np.ndarray), plan.routes.view(np.ndarray)
    customers = problem.customers
    nodes["successor"] = nodes["predecessor"] = np.arange(len(nodes))
    nodes["route"] = UNSERVED
    nodes["route"][customers : customers + len(routes)] = np.arange(len(routes))
    nodes["place"][customers:] = nodes["arrival_place"][customers:] = problem.home[0]
    nodes["leg"] = 0.0
    nodes["differs_from_best"] = False
    nodes["stock_source"] = 0
    routes.view(np.uint8)[:] = 0
    plan.vehicles_in_use[:] = 0
    plan.counters[:] = 0


@inlined
def terminal_of(problem: Problem, route: int) -> int:
    return as_index(problem.customers + route)


@inlined
def successor(plan: Plan, node: int) -> int:
    return as_index(plan.nodes[node].successor)


@inlined
def predecessor(plan: Plan, node: int) -> int:
    return as_index(plan.nodes[node].predecessor)


@inlined
def place_of(plan: Plan, node: int) -> int:
    return as_index(plan.nodes[node].place)


@inlined
def arrival_place_of(plan: Plan, node: int) -> int:
    return as_index(plan.nodes[node].arrival_place)


@inlined
def route_of(plan: Plan, node: int) -> int:
    return as_index(plan.nodes[node].route)


@inlined
def vehicle_type_of(plan: Plan, route: int) -> int:
    return as_index(plan.routes[route].vehicle_type)


@inlined
def changed_route(plan: Plan, entry: int) -> int:
    """Returns the route at that entry of the journal."""
    return as_index(plan.changed_routes.indices[entry])


@inlined
def depot_of(problem: Problem, plan: Plan, route: int, trip: int) -> int:
    """Returns the number of the depot whose goods a trip takes. A trip is named by the node that starts it."""
    if trip == terminal_of(problem, route):
        return as_index(problem.home[vehicle_type_of(plan, route)]) - problem.customers
    return place_of(plan, trip) - problem.customers


@inlined
def read_route(problem: Problem, plan: Plan, route: int, buffer: Indices) -> int:
    """Write a route's stops to the start of the buffer, and return how many they are."""
    node = terminal_of(problem, route)
    for index in range(plan.routes[route].stops):
        node = successor(plan, node)
        buffer[index] = node
    return int(plan.routes[route].stops)
