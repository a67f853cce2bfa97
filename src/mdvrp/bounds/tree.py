"""Branch and bound. The node with the least bound is next, so that the overall bound rises all the time."""

import heapq
import math
import time
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from mdvrp.bounds.branching import choose_branches
from mdvrp.bounds.certificate import Record
from mdvrp.bounds.master import LinearProgramError
from mdvrp.bounds.neighbours import Neighbours
from mdvrp.bounds.node import USUAL_COST, Node, NodeSolver
from mdvrp.bounds.pricing import HaltedError, OutOfLabelsError, Pricer
from mdvrp.bounds.relaxation import DURATION, LENGTH, LOAD, STOPS, Mask, Path, Relaxation
from mdvrp.bounds.rows import Flow, Row, as_array, sides
from mdvrp.model.travel import Floats

# A plan is optimal if none can be cheaper by more than this share.
OPTIMALITY_TOLERANCE = 1e-7
# A bound has passed its target once it is this share above it, which survives rounding down.
TARGET_MARGIN = 1e-6
MOST_BYTES_OF_NODES = 600_000_000


def meets(lower_bound: float, cost: float) -> bool:
    """The one definition of "optimal": the checker's cost of a plan meets a proven bound."""
    return lower_bound >= cost * (1 - OPTIMALITY_TOLERANCE)


class _OpenNode(NamedTuple):
    bound: float
    number: int  # breaks ties, oldest first
    node: Node


class Tree:
    """`lower_bound` is valid wherever `run` stops.

    `judge` checks a plan, and returns the cost of the best one so far. `paths` are the first plan's routes.
    Plans that cost `cutoff` or more, once scaled, are not looked at: they beat neither the best plan nor the target.
    """

    def __init__(
        self,
        problem: Relaxation,
        paths: list[Path],
        judge: Callable[[list[Path]], float],
        seconds: float,
        halt: Mask,
        target: float = math.inf,
        keeps_records: bool = False,
    ) -> None:
        self._problem, self._judge, self._halt = problem, judge, halt
        self._target, self._keeps_records = target, keeps_records
        self._is_whole, simple_bound, self._numbers = problem.has_whole_costs(), problem.simple_bound(), count()
        self.scale = USUAL_COST / (float(problem.costs_of(as_array(paths)).sum()) or simple_bound or 1.0)
        self.halved = _tightest_resource(problem, paths)
        self.pricer = Pricer(problem, self.scale, self.halved, halt)
        self.neighbours, self.may_add_subsets = Neighbours(problem), True
        self.deadline, self._reserve = time.perf_counter() + seconds, seconds / 2
        self._set_best(judge(paths))
        self.nodes = 0
        self.failure = ""  # "memory" or "linear program", if that ended the search
        self.root = Record()
        arcs = np.array([problem.usable_arcs(each) for each in range(len(problem.types))])
        # A certificate cannot hold the simple bound, so a search that writes one must not stop at it.
        first_bound = 0.0 if keeps_records else self.scale * simple_bound
        self._current = Node(
            first_bound, _fleet_rows(problem), paths, arcs, _first_prices(problem), self.root, is_root=True
        )
        self._open: list[_OpenNode] = []
        self._least_elsewhere = math.inf  # of the open nodes, and of those that cannot be split
        self._least_unsplit = math.inf

    def _set_best(self, cost: float) -> None:
        self.best_cost = cost
        if math.isinf(cost):
            cutoff = self._problem.dearest_plan() + 1
        elif self._is_whole and cost * OPTIMALITY_TOLERANCE < 0.5:
            cutoff = math.ceil(cost * (1 - 1e-12)) - 0.999  # a bound above the whole number below is rounded up
        else:
            cutoff = cost * (1 - 0.9 * OPTIMALITY_TOLERANCE)  # the rest is left for rounding the bound down
        self.cutoff = self.scale * min(cutoff, self._target * (1 + TARGET_MARGIN))

    def _least(self) -> float:
        return min(self._current.bound, self._least_elsewhere, self.cutoff)

    @property
    def lower_bound(self) -> float:
        least = max(self._least() / self.scale * (1 - 1e-14), 0.0)
        return float(math.ceil(least)) if self._is_whole else least

    @property
    def is_closed(self) -> bool:
        """Whether no plan costs less than the cutoff."""
        return self._least() >= self.cutoff

    def is_proof_due(self) -> bool:
        """Each time that the time left has halved, so that a root which never converges still gives a bound."""
        if is_due := self.deadline - time.perf_counter() < self._reserve:
            self._reserve /= 2
        return is_due

    def offer(self, paths: list[Path], weights: Floats) -> None:
        """The heaviest routes that share no customer may be a plan."""
        chosen: list[Path] = []
        served: set[int] = set()
        for place in np.argsort(-weights):
            stops = paths[place][1:-1]
            if served.isdisjoint(stops) and len(set(stops)) == len(stops):
                chosen.append(paths[place])
                served.update(stops)
        if len(served) == self._problem.customers:
            self._set_best(self._judge(chosen))

    def run(self) -> None:
        try:
            while self._current.bound < self.cutoff and not self._halt[0]:
                self._explore(self._current)
                if not self._open:
                    return
                if len(self._open) * (self._current.arcs.nbytes + 50_000) > MOST_BYTES_OF_NODES:
                    raise OutOfLabelsError
                # In this order, since another thread reads the bound meanwhile.
                self._current = self._open[0].node
                heapq.heappop(self._open)
                self._least_elsewhere = min(self._least_unsplit, self._open[0].bound if self._open else math.inf)
        except HaltedError:
            return
        except OutOfLabelsError:
            self.failure = "memory"
        except LinearProgramError:
            self.failure = "linear program"

    def _explore(self, node: Node) -> None:
        self.nodes += 1
        solver = NodeSolver(self, node)
        solver.solve()
        if node.bound >= self.cutoff:
            return
        master = solver.master
        branches = choose_branches(self._problem, master, self._halt)
        if branches is None:
            solver.confirm()
            if node.bound >= self.cutoff:
                return
            branches = choose_branches(self._problem, master, self._halt)
        if branches is None:  # its routes form a plan, which a dropped rule forbids or makes dearer
            self._least_unsplit = min(self._least_unsplit, node.bound)
        for row in branches or ():
            child = Node(node.bound, [*master.rows, row], master.paths, node.arcs, master.prices.visits, Record(row))
            child.gap_at_elimination = node.gap_at_elimination
            if self._keeps_records:
                node.record.children.append(child.record)
            heapq.heappush(self._open, _OpenNode(node.bound, next(self._numbers), child))
        self._least_elsewhere = min(self._least_elsewhere, node.bound)


def _fleet_rows(problem: Relaxation) -> list[Row]:
    """Each type's vehicles, and the fewest that the demand needs. A route has two arcs at its depot."""
    nodes, capacity = np.arange(problem.nodes), problem.limits[:, LOAD].max()
    is_customer, fewest = nodes < problem.customers, math.ceil(problem.demand.sum() / (capacity or 1.0) - 1e-9)
    rows: list[Row] = [Flow(sides(is_customer, ~is_customer), 2 * max(fewest, 1), math.inf)]
    for node, vehicles in enumerate(problem.vehicles, start=problem.customers):
        rows.append(Flow(sides(nodes == node, is_customer), -math.inf, 2 * vehicles))
    return rows


def _first_prices(problem: Relaxation) -> Floats:
    """A customer costs about its way to its neighbours, and its load's share of a trip from the nearest depot."""
    count, apart = problem.customers, problem.length + problem.length.T
    nearby = np.sort(apart[:count], axis=1)[:, 1:3].mean(axis=1) / 2
    share = problem.demand[:count] / (problem.limits[:, LOAD].max() or 1.0)
    guess: Floats = 0.7 * nearby + share * apart[:count, count:].min(axis=1) + 1e-9
    return USUAL_COST * guess / float(guess.sum())


def _tightest_resource(problem: Relaxation, paths: list[Path]) -> int:
    """Paths meet half-way in the resource that the first plan's routes use up most."""
    stops = as_array(paths)
    starts, ends = stops[:, :-1], stops[:, 1:]
    used = np.zeros((len(paths), 4))
    used[:, LOAD], used[:, STOPS] = problem.demand[ends].sum(axis=1), (ends < problem.customers).sum(axis=1)
    used[:, LENGTH] = problem.length[starts, ends].sum(axis=1)
    used[:, DURATION] = (problem.time[starts, ends] + problem.service[ends]).sum(axis=1)
    return int((used / np.maximum(problem.limits[stops[:, 0] - problem.customers], 1e-300)).sum(axis=0).argmax())
