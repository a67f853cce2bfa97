"""All that a kernel works on, except the rules. Those are passed apart, so that Numba can leave them out."""

from typing import NamedTuple

import numpy as np

from mdvrp.engine.problem import Indices, Problem
from mdvrp.engine.rng import Rng
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.data.fleet import Fleet
from mdvrp.solvers.sisr.data.neighbourhood import Neighbourhood
from mdvrp.solvers.sisr.data.penalties import Penalties
from mdvrp.solvers.sisr.data.plan import Plan
from mdvrp.solvers.sisr.data.records import unshared

# The modes of a search.
SOFT = 0  # limits may be broken, at a price
PARTIAL = 1  # limits are hard, and the plan may leave customers out
SQUEEZING = 2  # limits are hard, and the search tries to take the missing customers in

# The entries of a score, in the order in which two scores are compared. Less is better.
EXCESS = 0  # how far the plan breaks the limits
MISSING = 1  # how much it leaves out
COST = 2


class Settings(NamedTuple):
    """The parameters that compiled code reads."""

    removed: float
    max_string: int
    neighbours: int
    tries_exchanges: bool
    mode: int = SOFT


class Scratch(NamedTuple):
    """Room for the lists of one iteration, since compiled code allocates nothing."""

    removed: Indices  # the customers that wait to be inserted
    sort_keys: Floats  # per removed customer
    gaps: Indices  # per ruined route, the node before its removed string
    stops: Indices  # of one route
    other_stops: Indices
    far_routes: Indices  # their terminals
    candidates: Indices  # the nodes beside which an insertion is tried


class Best(NamedTuple):
    """The best plan of an annealing run. It is renewed by copying only the nodes that differ."""

    successors: Indices  # per node
    tags: Indices  # per node: a customer's route, a terminal's vehicle type, or a reload's place
    differing: Indices  # the nodes in which the accepted plan may differ
    differing_count: Ints  # one number
    score: Floats


class State(NamedTuple):
    problem: Problem
    fleet: Fleet
    nearby: Neighbourhood
    settings: Settings
    plan: Plan
    score: Floats  # of the plan as it was last accepted
    best: Best
    penalties: Penalties
    rng: Rng
    scratch: Scratch


def new_scratch(plan: Plan) -> Scratch:
    size = len(plan.nodes) + 1
    removed, gaps, stops, other_stops, far_routes, candidates = np.zeros((6, size), np.uint32)
    return Scratch(removed, np.zeros(size), gaps, stops, other_stops, far_routes, candidates)


def new_best(plan: Plan) -> Best:
    successors, tags, differing = np.zeros((3, len(plan.nodes)), np.uint32)
    return Best(successors, tags, differing, unshared(np.zeros(1, np.int64)), unshared(np.zeros(3)))
