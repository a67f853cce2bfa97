"""Draws trials in batches, and drops those that cannot be accepted.

Whether a trial passes is random, so a branch would be guessed wrong all the time: these loops have none.
The survivors are kept as the set bits of one integer, which stays in a register.
"""

import math
from typing import NamedTuple

import numpy as np

from mdvrp.instance import Floats
from mdvrp.solvers.geometry import Ints
from mdvrp.solvers.jit import inlined
from mdvrp.solvers.problem import Problem
from mdvrp.solvers.rng import Rng, bits_of, next_state, split
from mdvrp.solvers.vdba.encoding import Fleet
from mdvrp.solvers.vdba.fitness import current_fitness
from mdvrp.solvers.vdba.hull import Hulls, least_length
from mdvrp.solvers.vdba.moves import draw_move
from mdvrp.solvers.vdba.parameters import Rules
from mdvrp.solvers.vdba.voronoi import Filters

BATCH = 62

# The powers of two up to 2**65 leave different remainders by 67.
_BIT_BY_REMAINDER = np.zeros(67, np.uint8)
_BIT_BY_REMAINDER[[2**bit % 67 for bit in range(BATCH)]] = range(BATCH)


class Screen(NamedTuple):
    states: Ints  # the random state that drew each trial of the batch
    # Per vehicle:
    room: Floats
    excess: Floats
    to_beat: Floats  # its length, or infinity if it breaks a limit, since a longer route may then be better


def new_screen(problem: Problem) -> Screen:
    vehicles = len(problem.home)
    return Screen(np.zeros(BATCH, np.int64), np.zeros(vehicles), np.zeros(vehicles), np.zeros(vehicles))


@inlined
def update_screen(problem: Problem, screen: Screen, fleet: Fleet, vehicle: int) -> None:
    """Call this whenever a route changes."""
    overload, overtime, length = current_fitness(problem, fleet, vehicle)
    screen.room[vehicle] = max(problem.capacity[vehicle] - fleet.load[vehicle], 0.0)
    screen.excess[vehicle] = overload
    screen.to_beat[vehicle] = math.inf if overload + overtime > 0 else length


@inlined
def first_trial(trials: int) -> int:
    """The number of the lowest set bit."""
    return int(_BIT_BY_REMAINDER[(trials & -trials) % 67])


@inlined
def _fits(screen: Screen, source: int, target: int, load: float) -> bool:
    """The capacity test: shifting this load must not make the two routes' overload grow."""
    fits: bool = load <= screen.room[target] + screen.excess[source]
    return fits


@inlined
def screen_relocations(problem: Problem, screen: Screen, fleet: Fleet, filters: Filters, rng: Rng, count: int) -> int:
    state, passed = rng[0], 0
    for trial in range(count):
        state = next_state(state)
        customer, bits = split(bits_of(state), problem.customers)
        source, target = fleet.vehicle_of[customer], split(bits, len(fleet.size))[0]
        allowed = filters.neighbour[target, customer] & (source != target)
        screen.states[trial] = state
        passed |= int(allowed & _fits(screen, source, target, problem.demand[customer])) << trial
    rng[0] = state
    return passed


@inlined
def screen_exchanges(problem: Problem, screen: Screen, fleet: Fleet, filters: Filters, rng: Rng, count: int) -> int:
    state, passed = rng[0], 0
    for trial in range(count):
        state = next_state(state)
        customer, bits = split(bits_of(state), problem.customers)
        other = split(bits, problem.customers)[0]
        source, target = fleet.vehicle_of[customer], fleet.vehicle_of[other]
        allowed = filters.priority[target, customer] & filters.priority[source, other] & (source != target)
        load = problem.demand[customer] - problem.demand[other]
        screen.states[trial] = state
        passed |= int(allowed & _fits(screen, source, target, load) & _fits(screen, target, source, -load)) << trial
    rng[0] = state
    return passed


@inlined
def drop_hopeless(
    problem: Problem, screen: Screen, fleet: Fleet, hulls: Hulls, rules: Rules, exchange: bool, passed: int
) -> int:
    kept = 0
    while passed:
        trial = first_trial(passed)
        passed &= passed - 1
        first, second = draw_move(problem, fleet, rules, exchange, bits_of(screen.states[trial]))
        least = least_length(problem, hulls, first) + least_length(problem, hulls, second)
        kept |= int(least < screen.to_beat[first[0]] + screen.to_beat[second[0]]) << trial
    return kept
