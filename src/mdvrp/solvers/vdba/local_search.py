"""The three phases of the local search: 2-opt, 0-1 and 1-1.

`benchmarks/plain_search.py` states the same search without the screening and the bounds.
"""

from typing import NamedTuple

import numpy as np

from mdvrp.solvers.jit import inlined
from mdvrp.solvers.problem import Indices, Problem
from mdvrp.solvers.rng import Rng, bits_of
from mdvrp.solvers.vdba.encoding import Fleet, decode, encode, measure, new_fleet
from mdvrp.solvers.vdba.fitness import Fitness, add, better, current_fitness, fleet_fitness
from mdvrp.solvers.vdba.hull import Hulls, new_hulls, update_hull
from mdvrp.solvers.vdba.ledger import Ledger, cost_change, least_change, new_ledger, update_ledger
from mdvrp.solvers.vdba.moves import Edit, draw_move, fitness_after, write_edited
from mdvrp.solvers.vdba.parameters import Rules, VdbaParameters
from mdvrp.solvers.vdba.screen import (
    BATCH,
    Screen,
    drop_hopeless,
    first_trial,
    new_screen,
    screen_exchanges,
    screen_relocations,
    update_screen,
)
from mdvrp.solvers.vdba.two_opt import TwoOpt, new_two_opt, two_opt
from mdvrp.solvers.vdba.voronoi import Filters, build_filters


class Workspace(NamedTuple):
    fleet: Fleet
    filters: Filters
    hulls: Hulls
    ledger: Ledger
    edited: Indices  # the two routes of the last trial
    scan: TwoOpt
    screen: Screen


def new_workspace(problem: Problem, parameters: VdbaParameters) -> Workspace:
    return Workspace(
        fleet=new_fleet(problem),
        filters=build_filters(problem, parameters),
        hulls=new_hulls(problem),
        ledger=new_ledger(problem, parameters),
        edited=np.zeros((2, problem.customers + 3), np.uint32),
        scan=new_two_opt(problem),
        screen=new_screen(problem),
    )


@inlined
def improve(problem: Problem, position: Indices, work: Workspace, rules: Rules, rng: Rng) -> Fitness:
    fleet = work.fleet
    decode(problem, position, fleet)
    for vehicle in range(len(fleet.size)):
        two_opt(problem, work.scan, fleet.stops[vehicle], fleet.size[vehicle], 0, fleet.size[vehicle])
        _settle(problem, work, vehicle)
    _phase(problem, work, rules, rng, False)  # two calls, so that each is compiled for its own move
    _phase(problem, work, rules, rng, True)
    encode(fleet, position)
    return fleet_fitness(problem, fleet)


@inlined
def _phase(problem: Problem, work: Workspace, rules: Rules, rng: Rng, exchange: bool) -> None:
    fleet, screen = work.fleet, work.screen
    trials = 0
    while trials < rules.max_trials and not problem.halt[0]:
        count = min(BATCH, rules.max_trials - trials)
        if exchange:
            passed = screen_exchanges(problem, screen, fleet, work.filters, rng, count)
        else:
            passed = screen_relocations(screen, work.ledger, rng, count)
        passed = drop_hopeless(problem, screen, fleet, work.hulls, work.ledger, rules, exchange, passed)
        while passed:
            trial = first_trial(passed)
            passed &= passed - 1
            first, second = draw_move(problem, fleet, rules, exchange, bits_of(screen.states[trial]))
            if _improves(problem, work, rules, exchange, first, second):
                _adopt(problem, work, first, work.edited[0])
                _adopt(problem, work, second, work.edited[1])
                # The rest of the batch was screened against the old routes, so it is drawn again.
                rng[0] = screen.states[trial]
                trials = trials + trial + 1 if rules.count_all_trials else 0
                break
        else:
            trials += count


@inlined
def _improves(problem: Problem, work: Workspace, rules: Rules, exchange: bool, first: Edit, second: Edit) -> bool:
    """The first route's 2-opt is spared if the move fails even on that route's lower bound."""
    fleet, ledger, customer = work.fleet, work.ledger, first[1]
    target = _length_after(problem, work, second, work.edited[1])
    target_change = cost_change(problem, ledger, fleet, second, target)
    if not exchange and rules.insert_cheapest:  # a random place says nothing of the next one
        ledger.joining[second[0], customer] = target_change
    source_change = least_change(problem, ledger, fleet, work.hulls, first) if exchange else ledger.leaving[customer]
    if source_change + target_change >= 0:
        return False
    source = _length_after(problem, work, first, work.edited[0])
    if not exchange:
        ledger.leaving[customer] = cost_change(problem, ledger, fleet, first, source)
    before = add(current_fitness(problem, fleet, first[0]), current_fitness(problem, fleet, second[0]))
    after = add(fitness_after(problem, fleet, first, source), fitness_after(problem, fleet, second, target))
    return better(rules, after, before)


@inlined
def _length_after(problem: Problem, work: Workspace, edit: Edit, edited: Indices) -> float:
    size, first_new, last_new = write_edited(problem, work.fleet, edit, edited)
    return two_opt(problem, work.scan, edited, size, first_new, last_new)


@inlined
def _adopt(problem: Problem, work: Workspace, edit: Edit, edited: Indices) -> None:
    fleet, (vehicle, leaving, entering, _) = work.fleet, edit
    fleet.size[vehicle] += int(entering < problem.customers) - int(leaving < problem.customers)
    for stop in range(fleet.size[vehicle] + 2):
        fleet.stops[vehicle, stop] = edited[stop]
    _settle(problem, work, vehicle)


@inlined
def _settle(problem: Problem, work: Workspace, vehicle: int) -> None:
    """Bring all that is known about a route up to date with its stops."""
    fleet = work.fleet
    measure(problem, fleet, vehicle)
    update_screen(problem, work.screen, fleet, vehicle)
    update_hull(problem, work.hulls, fleet, vehicle)
    update_ledger(problem, work.ledger, fleet, work.hulls, work.filters, vehicle)
