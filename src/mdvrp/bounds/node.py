"""Raises the bound of one part of the search, by adding routes and cuts to its linear program in turn."""

import math
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from mdvrp.bounds.certificate import Record, Step
from mdvrp.bounds.cuts import capacity_cuts, subset_cuts
from mdvrp.bounds.master import Master
from mdvrp.bounds.neighbours import Neighbours
from mdvrp.bounds.pricing import COARSE, EXACT, MOST_SUBSETS, QUICK, ROUGH, OutOfLabelsError, Pricer, Prices
from mdvrp.bounds.relaxation import Mask, Path
from mdvrp.bounds.rows import Row, Subset, as_array
from mdvrp.model.travel import Floats

SMOOTHING = 0.8
USUAL_COST = 1000.0  # of a plan, once costs are scaled
SUBSETS_PER_ROUND = 60
# A linear program holds up to one subset-row cut per customer, or this many. Past that, branching is quicker.
LEAST_ROOM_FOR_SUBSETS = 100
# Cuts are tailing off when a round closes less than this share of the gap.
LEAST_PROGRESS, WEAK_ROUNDS = 0.025, 2
# How far prices may move, as a share of the mean price. It grows while they press against it.
FIRST_WIDTH, WIDENING, WIDEST = 0.1, 1.5, 1e7
WIDTH_AFTER_CUTS = 3
SMALL_NEIGHBOURHOOD = 5
# Dropping arcs is dear, so it is done again only once the gap has shrunk to this share.
ELIMINATION_GAP = 0.6


@dataclass
class Node:
    """`bound` holds for each plan of this part that is cheaper than the cutoff."""

    bound: float
    rows: list[Row]
    paths: list[Path]
    arcs: Mask  # (types, nodes, nodes)
    prices: Floats  # a guess at those of the visits
    record: Record
    is_root: bool = False
    gap_at_elimination: float = math.inf  # when its arcs were last thinned out, here or at a node above


class Search(Protocol):
    pricer: Pricer
    neighbours: Neighbours
    cutoff: float
    deadline: float
    may_add_subsets: bool

    def is_proof_due(self) -> bool: ...

    def offer(self, paths: list[Path], weights: Floats) -> None: ...


class NodeSolver:
    def __init__(self, search: Search, node: Node) -> None:
        self._search, self._node, self._pricer, self._problem = search, node, search.pricer, search.pricer.problem
        self._width = FIRST_WIDTH * USUAL_COST / self._problem.customers
        self.master = Master(self._problem, self._pricer.scale, node.rows, node.prices, self._width)
        self.master.add_paths(node.paths)
        self._drop_forbidden_paths()
        self._pricing_seconds = 0.0
        self._may_stop_early = True
        self._proof: Step | None = None

    def solve(self) -> None:
        """Until the node is cut off, or branching promises more than further cuts."""
        search, node, weak_rounds = self._search, self._node, 0
        self._add_routes(ROUGH)
        for _ in range(50):  # the first rounds need no proof, and capacity cuts leave pricing as easy as it was
            if not node.is_root or not self._add_capacity_cuts():
                break
            self._add_routes(ROUGH)
        while True:
            before = node.bound
            self._prove()
            search.offer(*self.master.support())
            if node.bound >= search.cutoff:
                return
            if node.bound - before < LEAST_PROGRESS * (min(search.cutoff, 2 * node.bound) - before):
                weak_rounds += 1
            self._eliminate_arcs()
            if weak_rounds >= (WEAK_ROUNDS if node.is_root else 1) or not self._tighten():
                break
        self._add_routes(ROUGH)  # eliminating arcs may have taken routes away

    def confirm(self) -> None:
        """For when the routes in use form a plan: it may be the best, and then the bound must meet it."""
        self._search.offer(*self.master.support())
        self._may_stop_early = False
        self._prove()
        self._search.offer(*self.master.support())

    def _prove(self) -> None:
        """If the labels outgrow their memory, go on with an easier pricing problem, whose bound is weaker."""
        search, master = self._search, self.master
        while True:
            try:
                return self._add_routes(EXACT)
            except OutOfLabelsError:
                search.may_add_subsets = False
                if subsets := [row for row in master.rows if isinstance(row, Subset)]:
                    newer = set(subsets[len(subsets) // 2 :])
                    master.keep_rows([row not in newer for row in master.rows])
                elif search.neighbours.size > 1:
                    search.neighbours = Neighbours(self._problem, search.neighbours.size // 2)
                else:
                    raise

    def _add_routes(self, most_effort: int) -> None:
        """Column generation. Prices swing from one program to the next, so pricing sees a running mean of them."""
        search, node, master = self._search, self._node, self.master
        master.solve()
        centre, effort, least_effort = master.prices, COARSE, COARSE
        while node.bound < search.cutoff:
            now = master.prices
            for weight in (SMOOTHING, 0.0) if centre is not now and effort <= QUICK else (0.0,):
                visits = weight * centre.visits + (1 - weight) * now.visits
                centre = _without_traces(Prices(visits, now.rows, weight * centre.of_rows + (1 - weight) * now.of_rows))
                if added := master.add_paths(self._price(centre, effort), now):
                    break
            if node.is_root and self._proof is None and search.is_proof_due():
                self._prove_roughly(centre)
            if not added:
                # Prices that press against their limits are no optimum, but only a proof can cut off such a node.
                is_pressed = master.is_artificial and master.width < WIDEST
                if is_pressed and (effort == EXACT or master.value < search.cutoff):
                    master.hold_prices(now.visits, WIDENING * master.width)
                elif effort < most_effort:
                    effort, least_effort = effort + 1, QUICK
                    continue
                else:
                    break
            master.solve()
            master.drop_dear_paths(1000 + 3 * self._problem.customers)
            effort = least_effort
            if most_effort == EXACT and self._may_stop_early and self._is_near_enough():
                break

    def _prove_roughly(self, prices: Prices) -> None:
        """Far from their optimum, prices make labels abound, unless routes remember little."""
        with suppress(OutOfLabelsError):
            neighbours = Neighbours(self._problem, SMALL_NEIGHBOURHOOD)
            _, least = self._pricer.price(prices, self._node.arcs, neighbours, EXACT)
            self._raise_bound(prices, least, neighbours)

    def _is_near_enough(self) -> bool:
        """The last routes change little, and each proof is dear."""
        value, proof = self.master.value, self._proof
        if proof is None or proof.prices.rows is not self.master.rows or self.master.is_artificial:
            return False
        return value - proof.bound < 0.02 * (min(self._search.cutoff, 1.05 * value) - value)

    def _price(self, prices: Prices, effort: int) -> list[Path]:
        started = time.perf_counter()
        paths, least = self._pricer.price(prices, self._node.arcs, self._search.neighbours, effort)
        if effort == EXACT:
            self._pricing_seconds = time.perf_counter() - started
            self._proof = self._raise_bound(prices, least, self._search.neighbours)
        return paths

    def _raise_bound(self, prices: Prices, least: Floats, neighbours: Neighbours) -> Step:
        """After an exact pricing."""
        step = Step(self._pricer.bound(prices, least), prices, neighbours.as_lists())
        self._node.bound = max(self._node.bound, step.bound)
        self._node.record.note(step)
        return step

    def _add_capacity_cuts(self) -> bool:
        if cuts := capacity_cuts(self._problem, *self.master.support()):
            self.master.drop_slack_cuts()
            self.master.add_rows(cuts)
            self.master.hold_prices(self.master.prices.visits, WIDTH_AFTER_CUTS * self._width)
        return bool(cuts)

    def _tighten(self) -> bool:
        search, master = self._search, self.master
        master.solve()
        paths, weights = master.support()
        cuts: list[Row] = [*capacity_cuts(self._problem, paths, weights)]
        master.drop_slack_cuts()
        has_time = self._pricing_seconds < (search.deadline - time.perf_counter()) / 10
        grew = False
        if search.may_add_subsets and has_time:
            room = min(max(self._problem.customers, LEAST_ROOM_FOR_SUBSETS), MOST_SUBSETS) - master.subsets()
            cuts += subset_cuts(self._problem, paths, weights, min(SUBSETS_PER_ROUND, room))
            if grew := search.neighbours.forbid_cycles(paths):
                self._drop_forbidden_paths()
        master.add_rows(cuts)
        master.hold_prices(master.prices.visits, WIDTH_AFTER_CUTS * self._width)
        return bool(cuts) or grew

    def _eliminate_arcs(self) -> None:
        """A route whose reduced cost exceeds the gap is in no plan that is cheaper than the cutoff."""
        assert self._proof is not None
        prices, bound = self._proof.prices, self._proof.bound
        gap = self._search.cutoff - bound
        if self._pricer.is_two_way and gap < min(ELIMINATION_GAP * self._node.gap_at_elimination, 0.03 * bound):
            self._node.gap_at_elimination = gap
            try:
                self._node.arcs = self._pricer.arcs_below(prices, self._node.arcs, self._search.neighbours, gap)
            except OutOfLabelsError:
                return
            self._node.record.eliminations.append(self._proof)
            self._drop_forbidden_paths()

    def _drop_forbidden_paths(self) -> None:
        paths, stops = self.master.paths, as_array(self.master.paths)
        starts, ends = stops[:, :-1], stops[:, 1:]
        usable = (self._node.arcs[stops[:, :1] - self._problem.customers, starts, ends] | (starts == ends)).all(axis=1)
        self.master.keep_paths(usable & np.array([self._search.neighbours.allows(path) for path in paths], np.bool_))


def _without_traces(prices: Prices) -> Prices:
    """A running mean never quite forgets a cut, and each priced one slows the labels."""
    return prices._replace(of_rows=np.where(np.abs(prices.of_rows) < 1e-9, 0.0, prices.of_rows))
