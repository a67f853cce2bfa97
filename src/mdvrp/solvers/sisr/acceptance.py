"""What a change gained, and the books that are kept when it is accepted: the plan's score, and the best plan."""

import math
from typing import NamedTuple

import numpy as np

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices, Problem
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.fleet import Fleet
from mdvrp.solvers.sisr.penalties import OVERLOAD, OVERTIME, Penalties, measure, priced
from mdvrp.solvers.sisr.routes import UNSERVED, Plan, Records, set_kind, total_route, wide
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.vehicles import best_kind

EXCESS, COST = 0, 1


class Best(NamedTuple):
    """The best plan of an annealing run. It is renewed by copying only the nodes that differ."""

    after: Indices  # per node
    kind: Indices  # per route
    differing: Indices
    size: Ints
    score: Floats  # how far it breaks the limits, and its cost
    current_score: Floats  # of the accepted plan


def new_best(plan: Plan) -> Best:
    after, kind, differing = (np.zeros(len(each), np.uint32) for each in (plan.nodes, plan.routes, plan.nodes))
    return Best(after, kind, differing, np.zeros(1, np.int64), np.zeros(2), np.zeros(2))


@inlined
def saved_so_far(
    problem: Problem, fleet: Fleet, rules: Rules | None, plan: Plan, penalties: Penalties, refits: bool
) -> float:
    """Since the plan was last accepted. If it refits, each route takes the cheapest vehicle for what is left."""
    saved = 0.0
    for entry in range(plan.changed_routes.size[0]):
        route = wide(plan.changed_routes.members[entry])
        measure(problem, fleet, rules, plan, route)
        if refits and plan.routes[route].stops:
            kind = best_kind(problem, fleet, rules, plan, penalties, route, -1, 0.0)[1]
            if kind != plan.routes[route].kind:
                set_kind(problem, plan, route, kind)
                measure(problem, fleet, rules, plan, route)
        saved += priced(penalties, plan.changed_routes.saved[entry]) - priced(penalties, plan.routes[route])
    return saved


@inlined
def judge_partial(problem: Problem, rules: Rules, plan: Plan, best: Best, allowance: float) -> float:
    """No limit may be broken, and whom the plan serves counts before its cost. Returns the allowance that is left."""
    for route in plan.changed_routes.members[: plan.changed_routes.size[0]]:
        if plan.routes[route].heavy + plan.routes[route].late > 0:
            return -1.0
    gained = 0.0
    for entry in range(plan.changed_nodes.size[0]):
        node = plan.changed_nodes.members[entry]
        change = int(plan.changed_nodes.saved[entry].route == UNSERVED) - int(plan.nodes[node].route == UNSERVED)
        if change:
            gained += change * rules.worth[node]
    if gained > 0:
        best.score[COST] = math.inf
    return gained if gained else allowance


@inlined
def accept(
    problem: Problem, fleet: Fleet, rules: Rules | None, plan: Plan, best: Best, penalties: Penalties, afresh: bool
) -> None:
    """Afresh, the routes are summed again, since a limit on a sum of distances must not meet rounding errors."""
    score, broken = best.current_score, penalties.broken_routes
    for entry in range(plan.changed_routes.size[0]):
        route = wide(plan.changed_routes.members[entry])
        if afresh:
            total_route(problem, plan, route)
            if rules is None:
                measure(problem, fleet, rules, plan, route)
        _count_route(penalties, score, plan.changed_routes.saved[entry], -1)
        _count_route(penalties, score, plan.routes[route], +1)
        plan.routes[route].noted = False
    for node in plan.changed_nodes.members[: plan.changed_nodes.size[0]]:
        plan.nodes[node].noted = False
        if not plan.nodes[node].differs:
            plan.nodes[node].differs, best.differing[best.size[0]] = True, node
            best.size[0] += 1
    plan.changed_nodes.size[0] = plan.changed_routes.size[0] = 0
    # The counts are exact, where the running sum may have drifted.
    score[EXCESS] = max(score[EXCESS], 1e-300) if broken[OVERLOAD] or broken[OVERTIME] else 0.0
    if (score[EXCESS], score[COST]) < (best.score[EXCESS], best.score[COST]):
        best.score[EXCESS], best.score[COST] = score[EXCESS], score[COST]
        for node in best.differing[: best.size[0]]:
            best.after[node], plan.nodes[node].differs = plan.nodes[node].after, False
            if node >= problem.customers:
                best.kind[node - problem.customers] = plan.routes[node - problem.customers].kind
        best.size[0] = 0


@inlined
def _count_route(penalties: Penalties, score: Floats, totals: Records, sign: int) -> None:
    penalties.broken_routes[OVERLOAD] += sign * (totals.heavy > 0)
    penalties.broken_routes[OVERTIME] += sign * (totals.late > 0)
    natural = penalties.natural_price
    score[EXCESS] += sign * (totals.heavy * natural[OVERLOAD] + totals.late * natural[OVERTIME])
    score[COST] += sign * totals.cost
