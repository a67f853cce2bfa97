"""Routes as circular linked lists. Node `customers + v` is vehicle v's own copy of its depot."""

from typing import NamedTuple

import numpy as np

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices, Problem, distance
from mdvrp.model.travel import Floats, Ints

UNSERVED = 0xFFFF_FFFF


class LinkedRoutes(NamedTuple):
    # Per node:
    after: Indices
    before: Indices
    vehicle_of: Indices
    leg: Floats  # the distance to the node after
    # Per vehicle:
    size: Ints
    load: Floats
    service: Floats
    length: Floats


def new_routes(problem: Problem) -> LinkedRoutes:
    vehicles = len(problem.home)
    nodes = np.arange(problem.customers + vehicles, dtype=np.uint32)
    vehicle_of = np.full(len(nodes), UNSERVED, np.uint32)
    vehicle_of[problem.customers :] = range(vehicles)
    totals = np.zeros((3, vehicles))
    return LinkedRoutes(nodes, nodes.copy(), vehicle_of, np.zeros(len(nodes)), np.zeros(vehicles, np.int64), *totals)


def stops_of(problem: Problem, plan: LinkedRoutes) -> dict[int, list[int]]:
    """The customers of each vehicle in use."""
    after = plan.after.tolist()
    routes: dict[int, list[int]] = {}
    for vehicle in np.flatnonzero(plan.size).tolist():
        stops = routes[vehicle] = []
        node = after[depot_node(problem, vehicle)]
        while node < problem.customers:
            stops.append(node)
            node = after[node]
    return routes


@inlined
def depot_node(problem: Problem, vehicle: int) -> int:
    # The mask changes nothing. It shows the compiler that walks from here meet no negative index.
    return (problem.customers + vehicle) & 0x7FFF_FFFF


@inlined
def place_of(problem: Problem, node: int) -> int:
    return node if node < problem.customers else problem.home[node - problem.customers]


@inlined
def _link(problem: Problem, plan: LinkedRoutes, node: int, following: int) -> float:
    leg = distance(problem, place_of(problem, node), place_of(problem, following))
    plan.after[node], plan.before[following], plan.leg[node] = following, node, leg
    return leg


@inlined
def insert_after(problem: Problem, plan: LinkedRoutes, vehicle: int, node: int, customer: int) -> None:
    following, dropped = plan.after[node], plan.leg[node]
    plan.length[vehicle] += _link(problem, plan, node, customer) + _link(problem, plan, customer, following) - dropped
    plan.vehicle_of[customer] = vehicle
    plan.size[vehicle] += 1
    plan.load[vehicle] += problem.demand[customer]
    plan.service[vehicle] += problem.service[customer]


@inlined
def remove_after(problem: Problem, plan: LinkedRoutes, vehicle: int, node: int, removed: Indices) -> None:
    """Take out as many customers as `removed` holds, and write them there."""
    customer, dropped = plan.after[node], plan.leg[node]
    load = service = 0.0
    for index in range(len(removed)):
        removed[index] = customer
        plan.vehicle_of[customer] = UNSERVED
        dropped += plan.leg[customer]
        load += problem.demand[customer]
        service += problem.service[customer]
        customer = plan.after[customer]
    plan.length[vehicle] += _link(problem, plan, node, customer) - dropped
    plan.size[vehicle] -= len(removed)
    plan.load[vehicle] -= load
    plan.service[vehicle] -= service


@inlined
def read_route(problem: Problem, plan: LinkedRoutes, vehicle: int, stops: Indices) -> int:
    """Write a route's customers to the start of `stops`, and return how many there are."""
    node = depot_node(problem, vehicle)
    for index in range(plan.size[vehicle]):
        node = stops[index] = plan.after[node]
    return int(plan.size[vehicle])


@inlined
def write_route(problem: Problem, plan: LinkedRoutes, vehicle: int, head: Indices, tail: Indices) -> None:
    """Make a route of two stretches of customers."""
    node = depot_node(problem, vehicle)
    for index in range(len(head) + len(tail)):
        customer = head[index] if index < len(head) else tail[index - len(head)]
        _link(problem, plan, node, customer)
        plan.vehicle_of[customer] = vehicle
        node = customer
    _link(problem, plan, node, depot_node(problem, vehicle))
    plan.size[vehicle] = len(head) + len(tail)
    total_route(problem, plan, vehicle)


@inlined
def total_route(problem: Problem, plan: LinkedRoutes, vehicle: int) -> None:
    """Sum a route afresh, so that rounding errors do not pile up."""
    node = depot_node(problem, vehicle)
    load, service, length = 0.0, 0.0, plan.leg[node]
    for _ in range(plan.size[vehicle]):
        node = plan.after[node]
        load += problem.demand[node]
        service += problem.service[node]
        length += plan.leg[node]
    plan.load[vehicle], plan.service[vehicle], plan.length[vehicle] = load, service, length


@inlined
def copy_route(problem: Problem, source: LinkedRoutes, target: LinkedRoutes, vehicle: int) -> None:
    node = depot_node(problem, vehicle)
    for _ in range(source.size[vehicle] + 1):
        following = source.after[node]
        target.after[node], target.before[node] = following, source.before[node]
        target.vehicle_of[node], target.leg[node] = vehicle, source.leg[node]
        node = following
    target.size[vehicle], target.load[vehicle] = source.size[vehicle], source.load[vehicle]
    target.service[vehicle], target.length[vehicle] = source.service[vehicle], source.length[vehicle]


@inlined
def idle_vehicle(problem: Problem, plan: LinkedRoutes, vehicle_type: int) -> int:
    """Negative if all of that type are in use."""
    for vehicle in range(problem.first_vehicle[vehicle_type], problem.first_vehicle[vehicle_type + 1]):
        if plan.size[vehicle] == 0:
            return vehicle
    return -1
