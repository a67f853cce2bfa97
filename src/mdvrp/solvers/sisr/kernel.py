"""The one entry to compiled code. Construction and annealing share most of their parts, which are so compiled once."""

from mdvrp.engine.jit import by_reference, compiled
from mdvrp.engine.problem import Indices
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.anneal import anneal
from mdvrp.solvers.sisr.construction import construct
from mdvrp.solvers.sisr.routes import FIRST_FREE
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.state import State
from mdvrp.solvers.sisr.week import Week

# The arguments of `construct` and of `anneal`.
Construction = tuple[Indices, Ints, bool, float]
Annealing = tuple[Indices, Floats, int, float, float, int]


@compiled
def work(state: State, rules: Rules | None, week: Week | None, building: Construction, cooling: Annealing) -> None:
    own, own_rules, own_week = by_reference(state), by_reference(rules), by_reference(week)
    own.plan.counters[FIRST_FREE] = 0
    construct(own, own_rules, own_week, building[0], building[1], building[2], building[3])
    anneal(own, own_rules, own_week, cooling[0], cooling[1], cooling[2], cooling[3], cooling[4], cooling[5])
