"""The 0-1 and 1-1 moves (Figs. 3 and 4). Either is a pair of edits, one to each of two routes."""

import math

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices, Problem
from mdvrp.engine.rng import split
from mdvrp.solvers.vdba.encoding import Fleet, measure
from mdvrp.solvers.vdba.fitness import Fitness, route_fitness
from mdvrp.solvers.vdba.parameters import Settings

# The vehicle, the customer who leaves it, the customer who enters it, and the stop that a newcomer
# takes if no one leaves. "No one" is `problem.customers`: a depot, which has no demand.
Edit = tuple[int, int, int, int]
CHEAPEST = 0


@inlined
def draw_move(problem: Problem, fleet: Fleet, settings: Settings, exchange: bool, bits: int) -> tuple[Edit, Edit]:
    """One trial: a customer, then a second customer (1-1) or a vehicle (0-1)."""
    customer, bits = split(bits, problem.customers)
    source = fleet.vehicle_of[customer]
    if exchange:
        other, bits = split(bits, problem.customers)
        return (source, customer, other, CHEAPEST), (fleet.vehicle_of[other], other, customer, CHEAPEST)
    target, bits = split(bits, len(fleet.size))
    place = CHEAPEST if settings.insert_cheapest else 1 + split(bits, fleet.size[target] + 1)[0]
    no_one = problem.customers
    return (source, customer, no_one, CHEAPEST), (target, no_one, customer, place)


@inlined
def cheapest_place(problem: Problem, stops: Indices, size: int, customer: int) -> int:
    best, best_place = math.inf, 1
    for place in range(1, size + 2):
        before, after = stops[place - 1], stops[place]
        added = problem.matrix[before, customer] + problem.matrix[customer, after] - problem.matrix[before, after]
        if added < best:
            best, best_place = added, place
    return best_place


@inlined
def write_edited(problem: Problem, fleet: Fleet, edit: Edit, edited: Indices) -> tuple[int, int, int]:
    """Write the edited route to `edited`. Returns its size, and the first and last of its new legs."""
    vehicle, leaving, entering, place = edit
    stops, size = fleet.stops[vehicle], fleet.size[vehicle]
    if leaving == problem.customers:
        if place == CHEAPEST:
            place = cheapest_place(problem, stops, size, entering)
        for stop in range(size + 2):
            edited[stop + (stop >= place)] = stops[stop]
        edited[place] = entering
        return size + 1, place - 1, place
    for stop in range(1, size + 1):
        edited[stop] = stops[stop]
        place = stop if stops[stop] == leaving else place
    edited[0] = edited[size + 1] = stops[0]
    if entering == problem.customers:
        for stop in range(size + 1):
            edited[stop] = stops[stop + (stop >= place)]
        return size - 1, place - 1, place - 1
    edited[place] = entering
    return size, place - 1, place


@inlined
def adopt_edited(problem: Problem, fleet: Fleet, edit: Edit, edited: Indices) -> None:
    vehicle, leaving, entering, _ = edit
    fleet.size[vehicle] += int(entering < problem.customers) - int(leaving < problem.customers)
    for stop in range(fleet.size[vehicle] + 2):
        fleet.stops[vehicle, stop] = edited[stop]
    measure(problem, fleet, vehicle)


@inlined
def fitness_after(problem: Problem, fleet: Fleet, edit: Edit, length: float) -> Fitness:
    vehicle, leaving, entering, _ = edit
    load = fleet.load[vehicle] + (problem.demand[entering] - problem.demand[leaving])
    service = fleet.service[vehicle] + (problem.service[entering] - problem.service[leaving])
    return route_fitness(problem, vehicle, load, service, length)
