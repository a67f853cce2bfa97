"""A plan to start from: lay given routes, and insert the other customers one by one."""

import math

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices
from mdvrp.model.travel import Ints
from mdvrp.solvers.sisr.acceptance import measure_changes, saved_so_far, settle
from mdvrp.solvers.sisr.candidates import far_routes
from mdvrp.solvers.sisr.parameters import SOFT
from mdvrp.solvers.sisr.recreate import DEAREST, recreate
from mdvrp.solvers.sisr.routes import UNSERVED, free_route, set_kind, wide, write_route
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.state import State
from mdvrp.solvers.sisr.tidy import tidy
from mdvrp.solvers.sisr.week import Week


@inlined
def construct(
    state: State, rules: Rules | None, week: Week | None, nodes: Indices, routes: Ints, only_sound: bool, hope: float
) -> None:
    """Each row of `routes` is a vehicle type and a number of the nodes. Those left over are inserted, if unserved."""
    problem, plan, start, is_hard = state.problem, state.plan, 0, state.settings.mode != SOFT
    for row in range(len(routes)):
        route, stops = free_route(plan), nodes[start : start + routes[row, 1]]
        set_kind(problem, state.fleet, plan, route, routes[row, 0])
        write_route(problem, plan, route, stops, stops[:0])
        tidy(state, rules, week, wide(0), row < 0)
        measure_changes(state, rules, week, row < 0)
        settle(state, rules, week, saved_so_far(state, week)[1] or not (only_sound or is_hard), state.fleet.has_range)
        start += len(stops)
    for customer in nodes[start:]:
        if plan.nodes[customer].route == UNSERVED:
            far = far_routes(state, rules, wide(customer), start >= 0)
            state.scratch.removed[0] = customer
            recreate(state, rules, week, far, wide(1), math.inf, DEAREST if is_hard else math.inf, hope)
            is_kept = saved_so_far(state, week)[1] or not is_hard
            settle(state, rules, week, is_kept, state.fleet.has_range)
