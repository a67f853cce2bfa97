"""All that a kernel works on, but for the rules. Those go apart, so that Numba can leave them out."""

from typing import NamedTuple

import numpy as np

from mdvrp.engine.problem import Indices, Problem
from mdvrp.engine.rng import Rng
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.fleet import Fleet
from mdvrp.solvers.sisr.neighbourhood import Neighbourhood
from mdvrp.solvers.sisr.parameters import Settings
from mdvrp.solvers.sisr.penalties import Penalties
from mdvrp.solvers.sisr.routes import Plan

# A score: how far a plan breaks the limits, how much it leaves out, and its cost.
EXCESS, MISSING, COST = range(3)


class Scratch(NamedTuple):
    removed: Indices
    gaps: Indices  # per ruined route, the node before its removed string
    sort_keys: Floats
    stops: Indices  # two routes' worth
    far: Indices
    candidates: Indices


class Best(NamedTuple):
    """The best plan of an annealing run. It is renewed by copying only the nodes that differ."""

    after: Indices  # per node, as is the next
    tag: Indices  # a customer's route, a terminal's vehicle type, or a reload's place
    differing: Indices
    size: Ints
    score: Floats
    current_score: Floats  # of the accepted plan


class State(NamedTuple):
    problem: Problem
    fleet: Fleet
    nearby: Neighbourhood
    settings: Settings
    plan: Plan
    penalties: Penalties
    rng: Rng
    scratch: Scratch
    best: Best


def new_scratch(plan: Plan) -> Scratch:
    size = len(plan.nodes) + 1
    removed, gaps, far, candidates = np.zeros((4, size), np.uint32)
    return Scratch(removed, gaps, np.zeros(size), np.zeros((2, size), np.uint32), far, candidates)


def new_best(plan: Plan) -> Best:
    after, tag, differing = np.zeros((3, len(plan.nodes)), np.uint32)
    return Best(after, tag, differing, np.zeros(1, np.int64), np.zeros(3), np.zeros(3))
