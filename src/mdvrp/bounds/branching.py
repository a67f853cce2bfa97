"""Splits a part of the search in two, on a count that is whole in every plan and is not in the linear program."""

import math
from collections.abc import Iterator

import numpy as np

from mdvrp.bounds.cuts import edge_flows
from mdvrp.bounds.master import Master
from mdvrp.bounds.pricing import HaltedError
from mdvrp.bounds.relaxation import Mask, Relaxation
from mdvrp.bounds.rows import ANY_TYPE, Flow, as_array, coefficients, sides

EDGES_TRIED, ASSIGNMENTS_TRIED = 8, 5
TRIAL_STEPS = 100


def _candidates(problem: Relaxation, master: Master) -> Iterator[tuple[Mask, Mask, int, int]]:
    """Two sets of nodes, the type whose routes count, and the number of which the flow between them is a multiple."""
    (paths, weights), nodes = master.support(), np.arange(problem.nodes)
    is_customer, stops = nodes < problem.customers, as_array(paths)
    yield ~is_customer, is_customer, ANY_TYPE, 2  # the number of vehicles
    for node in nodes[~is_customer] if len(problem.types) > 1 else ():
        yield nodes == node, is_customer, ANY_TYPE, 2
    served = np.zeros((problem.nodes, problem.nodes))
    np.add.at(served, (stops, stops[:, :1]), weights[:, None] * is_customer[stops])
    for flows, tried in (
        (served, ASSIGNMENTS_TRIED),
        (np.triu(edge_flows(paths, weights, problem.nodes)), EDGES_TRIED),
    ):
        doubt = np.abs(flows - flows.round())
        # Of two edges that are as undecided, the longer one changes the cost more.
        scores = doubt * (1 if flows is served else 1 + problem.length / (problem.length.mean() or 1.0))
        for first, second in zip(*np.unravel_index(np.argsort(-scores, axis=None)[:tried], flows.shape), strict=True):
            if flows is served:
                yield nodes == first, nodes != first, int(second), 2
            else:
                yield nodes == first, nodes == second, ANY_TYPE, 1


def choose_branches(problem: Relaxation, master: Master, halt: Mask) -> tuple[Flow, Flow] | None:
    """The pair that raises the linear program most on both sides. None if its routes form a plan."""
    (paths, weights), best, chosen = master.support(), -math.inf, None
    for one, other, type_node, unit in list(_candidates(problem, master)):
        marks = sides(one, other)
        count = (weights @ coefficients(as_array(paths), [Flow(marks, 0, 0, type_node)], problem.nodes)).item() / unit
        if abs(count - round(count)) < 1e-4:
            continue
        if halt[0]:
            raise HaltedError
        below = Flow(marks, -math.inf, unit * math.floor(count), type_node)
        above = Flow(marks, unit * math.ceil(count), math.inf, type_node)
        score = math.prod(max(master.value_with(row, TRIAL_STEPS) - master.value, 1e-4) for row in (below, above))
        if score > best:
            best, chosen = score, (below, above)
    return chosen
