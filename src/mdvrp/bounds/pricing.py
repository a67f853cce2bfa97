"""From dual prices to routes that would lower the linear program, and to a bound that holds whatever the prices are."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mdvrp.bounds import labelling
from mdvrp.bounds.labelling import BUCKETS, INDEX_BITS, NO_LABEL, Task, Work
from mdvrp.bounds.labels import COST_TOLERANCE, CUT_WORDS, CUTS, CUTS_PER_WORD, PARENT, READY, Labels, Network
from mdvrp.bounds.neighbours import Neighbours
from mdvrp.bounds.queue import Queue
from mdvrp.bounds.relaxation import Mask, Path, Relaxation
from mdvrp.bounds.rows import ANY_TYPE, MEMBER, ONE_SIDE, OTHER_SIDE, Flow, Row, Subset
from mdvrp.model.travel import Floats, Ints

# A label takes 128 bytes, and one that waits 16. Memory that is never reached is never taken.
MOST_LABELS = 6_000_000
MOST_SUBSETS = CUT_WORDS * CUTS_PER_WORD
ROUTES_PER_TYPE = 100
QUICK_SUCCESSORS = 10
# Short of exact pricing, a label beats a dearer one even if its cuts may yet cost it this many times its lead.
BOLDNESS = 2.5
# The efforts of pricing. All but the last take only the cheapest arcs, and the first two keep few labels.
COARSE, QUICK, ROUGH, EXACT = range(4)


class HaltedError(Exception):
    """The time is up, or the user has pressed Ctrl-C."""


class OutOfLabelsError(Exception):
    """Pricing has outgrown its memory."""


class Prices(NamedTuple):
    """Any values will do, if only the sign of a row's price points to a side that the row has."""

    visits: Floats
    rows: Sequence[Row]
    of_rows: Floats


class Pricer:
    """Costs are multiplied by `scale`, so that the tolerances suit every instance."""

    def __init__(self, problem: Relaxation, scale: float, order: int, halt: Mask) -> None:
        self.problem, self.scale, self.halt = problem, scale, halt
        self.is_two_way = problem.is_reversible()
        self._costs = [scale * problem.arc_costs(vehicle_type) for vehicle_type in range(len(problem.types))]
        self._order = READY if problem.has_windows else order
        nodes, room = problem.nodes, min(MOST_LABELS // problem.nodes + 1, 1 << INDEX_BITS - 1)
        self._work = Work(
            Labels(
                np.empty((nodes + 1, room, 8)),
                np.empty((nodes + 1, room, CUTS + CUT_WORDS), np.int64),
                _ints(nodes),
                np.zeros((nodes, 8)),
            ),
            Queue(np.empty(2 * (MOST_LABELS + nodes)), np.empty(2 * (MOST_LABELS + nodes), np.int64), _ints(1)),
            _ints(nodes, BUCKETS + 1),
            np.zeros((nodes, BUCKETS + 1)),
            np.zeros(nodes),
            _ints(nodes, 2),
            np.zeros((nodes, nodes), np.bool_),
        )

    def price(self, prices: Prices, arcs: Mask, neighbours: Neighbours, effort: int) -> tuple[list[Path], Floats]:
        """Routes of a negative reduced cost, and each type's least one. That is proven only with EXACT."""
        paths, least = [], np.zeros(len(self.problem.types))
        for vehicle_type, network in enumerate(self._networks(prices, arcs, neighbours, effort)):
            self._label(network, vehicle_type, 0.0, effort, marks_arcs=False)
            costs = self._work.route_costs
            best = np.argsort(costs)[: min(ROUTES_PER_TYPE, np.count_nonzero(costs < 0))]
            paths += [self._path(network.depot, *halves) for halves in self._work.route_labels[best].tolist()]
            least[vehicle_type] = costs.min()
        return paths, least

    def arcs_below(self, prices: Prices, arcs: Mask, neighbours: Neighbours, gap: float) -> Mask:
        """Those that lie on a route whose reduced cost is below `gap`."""
        kept = np.zeros_like(arcs)
        for vehicle_type, network in enumerate(self._networks(prices, arcs, neighbours, EXACT)):
            self._label(network, vehicle_type, gap + self._rounding(), EXACT, marks_arcs=True)
            kept[vehicle_type] = self._work.arcs | self._work.arcs.T
        return kept

    def bound(self, prices: Prices, least: Floats) -> float:
        """A plan costs what the prices charge for its rows, plus its routes' reduced costs (Lagrange's bound).

        Nothing here trusts the linear program, so its tolerances can only weaken the bound.
        """
        sides = [row.least if price > 0 else row.most for row, price in zip(prices.rows, prices.of_rows, strict=True)]
        terms = [*prices.visits, *(price * side for price, side in zip(prices.of_rows, sides, strict=True) if price)]
        routes = float(self.problem.customers)
        for vehicle_type in np.argsort(least):
            used = min(routes, self.problem.vehicles[vehicle_type])
            terms.append(used * least[vehicle_type])
            routes -= used
        return math.fsum(terms) - self._rounding() - 1e-11 * math.fsum(map(abs, terms))

    def _rounding(self) -> float:
        """Dominance may cost its tolerance at each stop of a plan."""
        return 2 * COST_TOLERANCE * self.problem.customers

    def _label(self, network: Network, vehicle_type: int, below: float, effort: int, marks_arcs: bool) -> None:
        problem = self.problem
        moments = np.append(problem.opens, problem.closes[np.isfinite(problem.closes)])
        span = moments.max() if problem.has_windows else problem.limits[vehicle_type, self._order]
        middle = BUCKETS // 2 if self.is_two_way and 0 < span < math.inf else BUCKETS
        per_unit, coarse = float(BUCKETS / (span or 1.0)), 3 if effort == COARSE else 0
        task = Task(self._order, per_unit, coarse, middle, below, effort > QUICK, marks_arcs, self.halt)
        status = labelling.label(network, task, self._work)
        if status != labelling.FINISHED:
            raise HaltedError if status == labelling.HALTED else OutOfLabelsError

    def _networks(self, prices: Prices, arcs: Mask, neighbours: Neighbours, effort: int) -> Iterator[Network]:
        problem, count = self.problem, self.problem.customers
        priced = [(row, price) for row, price in zip(prices.rows, prices.of_rows, strict=True) if price]
        visits = np.pad(prices.visits, (0, len(problem.types)))
        shared = (visits[:, None] + visits) / 2 + self._flow_prices(priced, ANY_TYPE)
        subsets = [(row, price) for row, price in priced if isinstance(row, Subset)]
        words, in_cut, in_memory, penalties = self._cut_bits(subsets)
        for vehicle_type, allowed in enumerate(arcs):
            reduced = self._costs[vehicle_type] - shared - self._flow_prices(priced, count + vehicle_type)
            onward = allowed[:, :count].copy()
            if effort != EXACT and count > QUICK_SUCCESSORS:
                costs = np.where(onward[:count], reduced[:count, :count], math.inf)
                onward[:count] &= costs <= np.partition(costs, QUICK_SUCCESSORS)[:, QUICK_SUCCESSORS, None]
            yield Network(
                depot=count + vehicle_type,
                reduced_cost=reduced,
                length=problem.length,
                time=problem.time,
                successors=np.argsort(~onward, axis=1, kind="stable").astype(np.int32),
                degree=onward.sum(axis=1),
                may_return=allowed[:, count + vehicle_type].copy(),
                demand=problem.demand,
                service=problem.service,
                opens=problem.opens,
                closes=problem.closes,
                has_windows=problem.has_windows,
                limits=problem.limits[vehicle_type],
                counted=np.isfinite(problem.limits[vehicle_type]).astype(float),
                neighbours=neighbours.members,
                neighbour_bit=neighbours.bit,
                words=words,
                in_cut=in_cut,
                in_memory=in_memory,
                penalties=penalties,
                boldness=1.0 if effort == EXACT else BOLDNESS,
            )

    def _flow_prices(self, priced: list[tuple[Row, float]], type_node: int) -> Floats | float:
        own = [(row.marks, price) for row, price in priced if isinstance(row, Flow) and row.type_node == type_node]
        if not own:
            return 0.0
        marks, prices = (np.array(part) for part in zip(*own, strict=True))
        one_way: Floats = ((marks == ONE_SIDE).T * prices) @ (marks == OTHER_SIDE).astype(float)
        return one_way + one_way.T

    def _cut_bits(self, priced: list[tuple[Subset, float]]) -> tuple[int, Ints, Ints, Floats]:
        """Dear cuts come first, since they end a test of dominance soonest."""
        in_cut, in_memory = _ints(self.problem.nodes, CUT_WORDS), _ints(self.problem.nodes, CUT_WORDS)
        penalties = np.zeros(MOST_SUBSETS)
        for number, (row, price) in enumerate(sorted(priced, key=lambda pair: pair[1])):
            word, bit = divmod(number, CUTS_PER_WORD)
            in_cut[row.marks == MEMBER, word] |= 1 << bit
            in_memory[row.marks != 0, word] |= 1 << bit
            penalties[number] = -price
        return -(-len(priced) // CUTS_PER_WORD), in_cut, in_memory, penalties

    def _path(self, depot: int, head: int, tail: int) -> Path:
        halves = []
        for address in (head, tail):
            stops = []
            while address != NO_LABEL and (node := address >> INDEX_BITS) != depot:
                stops.append(node)
                address = self._work.labels.bits.item(node, address & (1 << INDEX_BITS) - 1, PARENT)
            halves.append(stops)
        path = (depot, *reversed(halves[0]), *halves[1], depot)
        return min(path, path[::-1]) if self.is_two_way else path


def _ints(*shape: int) -> Ints:
    return np.zeros(shape, np.int64)
