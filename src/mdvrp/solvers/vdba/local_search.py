"""The three phases of the local search: 2-opt, 0-1 and 1-1.

`benchmarks/plain_search.py` states the same search without the screening and the memo.
"""

from typing import NamedTuple

import numpy as np

from mdvrp.solvers.jit import inlined
from mdvrp.solvers.problem import Indices, Problem
from mdvrp.solvers.rng import Rng, bits_of
from mdvrp.solvers.vdba.encoding import Fleet, decode, encode, measure, new_fleet
from mdvrp.solvers.vdba.fitness import Fitness, add, better, current_fitness, fleet_fitness, route_fitness
from mdvrp.solvers.vdba.hull import Hulls, least_length, new_hulls, update_hull
from mdvrp.solvers.vdba.memo import Memo, edit_key, new_memo, recall, rekey, remember
from mdvrp.solvers.vdba.moves import Edit, draw_move, load_after, service_after, write_edited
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
    memo: Memo
    hulls: Hulls
    edited: Indices
    scan: TwoOpt
    screen: Screen


def new_workspace(problem: Problem, parameters: VdbaParameters) -> Workspace:
    return Workspace(
        fleet=new_fleet(problem),
        filters=build_filters(problem, parameters),
        memo=new_memo(problem),
        hulls=new_hulls(problem),
        edited=np.zeros(problem.customers + 3, np.uint32),
        scan=new_two_opt(problem),
        screen=new_screen(problem),
    )


@inlined
def improve(problem: Problem, position: Indices, work: Workspace, rules: Rules, rng: Rng) -> Fitness:
    fleet = work.fleet
    decode(problem, position, fleet)
    for vehicle in range(len(fleet.size)):
        settle(problem, work, vehicle, 0, fleet.size[vehicle])
    for exchange in (False, True):
        _phase(problem, work, rules, rng, exchange)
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
            passed = screen_relocations(problem, screen, fleet, work.filters, rng, count)
        passed = drop_hopeless(problem, screen, fleet, work.hulls, rules, exchange, passed)
        while passed:
            trial = first_trial(passed)
            passed &= passed - 1
            first, second = draw_move(problem, fleet, rules, exchange, bits_of(screen.states[trial]))
            if _improves(problem, work, rules, first, second):
                apply_edit(problem, work, first)
                apply_edit(problem, work, second)
                # The rest of the batch was screened against the old routes, so it is drawn again.
                rng[0] = screen.states[trial]
                trials = trials + trial + 1 if rules.count_all_trials else 0
                break
        else:
            trials += count


@inlined
def _improves(problem: Problem, work: Workspace, rules: Rules, first: Edit, second: Edit) -> bool:
    """The second route's 2-opt is spared if the move fails even on that route's lower bound."""
    fleet = work.fleet
    before = add(current_fitness(problem, fleet, first[0]), current_fitness(problem, fleet, second[0]))
    target = fitness_after(problem, fleet, second, least_length(problem, work.hulls, second))
    source = fitness_after(problem, fleet, first, _length_after(problem, work, first))
    if not better(rules, add(source, target), before):
        return False
    target = fitness_after(problem, fleet, second, _length_after(problem, work, second))
    return better(rules, add(source, target), before)


@inlined
def fitness_after(problem: Problem, fleet: Fleet, edit: Edit, length: float) -> Fitness:
    return route_fitness(
        problem, edit[0], load_after(problem, fleet, edit), service_after(problem, fleet, edit), length
    )


@inlined
def _length_after(problem: Problem, work: Workspace, edit: Edit) -> float:
    key = edit_key(work.memo, edit)
    length = recall(work.memo, key)
    if length < 0:
        size, first_new, last_new = write_edited(problem, work.fleet, edit, work.edited)
        length = two_opt(problem, work.scan, work.edited, size, first_new, last_new)
        remember(work.memo, key, length)
    return length


@inlined
def apply_edit(problem: Problem, work: Workspace, edit: Edit) -> None:
    fleet, vehicle = work.fleet, edit[0]
    fleet.size[vehicle], first_new, last_new = write_edited(problem, fleet, edit, work.edited)
    for stop in range(fleet.size[vehicle] + 2):
        fleet.stops[vehicle, stop] = work.edited[stop]
    settle(problem, work, vehicle, first_new, last_new)


@inlined
def settle(problem: Problem, work: Workspace, vehicle: int, first_new: int, last_new: int) -> None:
    fleet = work.fleet
    two_opt(problem, work.scan, fleet.stops[vehicle], fleet.size[vehicle], first_new, last_new)
    measure(problem, fleet, vehicle)
    update_screen(problem, work.screen, fleet, vehicle)
    rekey(work.memo, fleet, vehicle)
    update_hull(problem, work.hulls, fleet, vehicle)
