"""What a change gained, and the books that are kept when it is accepted: the plan's score, and the best plan."""

from mdvrp.engine.jit import called, inlined
from mdvrp.solvers.sisr.cost import measure, penalised
from mdvrp.solvers.sisr.penalties import LOAD, TIME
from mdvrp.solvers.sisr.routes import Records, set_kind, terminal_of, total_route, undo, wide
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.segments import close_journal
from mdvrp.solvers.sisr.state import COST, EXCESS, MISSING, State
from mdvrp.solvers.sisr.stock import close_books, shortages
from mdvrp.solvers.sisr.unserved import prizes_gained
from mdvrp.solvers.sisr.vehicles import best_kind
from mdvrp.solvers.sisr.week import Week


@called
def measure_changes(state: State, rules: Rules | None, week: Week | None, refits: bool) -> None:
    """If it refits, each route takes the cheapest vehicle for what is left."""
    problem, plan = state.problem, state.plan
    for entry in range(plan.changed_routes.size[0]):
        route = wide(plan.changed_routes.members[entry])
        for turn in range(2):
            measure(state, rules, week, route, terminal_of(problem, route), terminal_of(problem, route))
            if turn or not refits or plan.routes[route].stops == 0:
                break
            kind = best_kind(state, rules, week, route, wide(0) - 1, 0.0)[1]
            if kind == plan.routes[route].kind:
                break
            set_kind(problem, state.fleet, plan, route, kind)


@inlined
def saved_so_far(state: State, week: Week | None) -> tuple[float, bool]:
    """On the routes, since the plan was last accepted. Also says whether the changed ones keep all limits."""
    plan, (shortage, earlier_shortage) = state.plan, shortages(week)
    cost, excess_load, time_warp, is_sound = 0.0, earlier_shortage - shortage, 0.0, shortage == 0
    for entry in range(plan.changed_routes.size[0]):
        earlier, now = plan.changed_routes.saved[entry], plan.routes[plan.changed_routes.members[entry]]
        cost += earlier.cost - now.cost
        excess_load += earlier.excess_load - now.excess_load
        time_warp += earlier.time_warp - now.time_warp
        is_sound = is_sound and now.excess_load + now.time_warp == 0
    return penalised(state.penalties, cost, excess_load, time_warp), is_sound


@called
def settle(state: State, rules: Rules | None, week: Week | None, is_accepted: bool, afresh: bool) -> None:
    """Accept the changes, or undo them. Afresh, the routes are summed again, so that rounding errors do not pile up."""
    if is_accepted:
        _count_changes(state, rules, week, afresh)
        _keep_if_best(state)
    else:
        undo(state.plan)
    close_journal(rules, is_accepted)
    close_books(week, is_accepted)


@inlined
def _count_changes(state: State, rules: Rules | None, week: Week | None, afresh: bool) -> None:
    plan, score, broken = state.plan, state.best.current_score, state.penalties.broken_routes
    for entry in range(plan.changed_routes.size[0]):
        route = wide(plan.changed_routes.members[entry])
        if afresh:
            total_route(state.problem, plan, route)
            if rules is None:
                measure(state, rules, week, route, route, route)
        _count_route(state, plan.changed_routes.saved[entry], -1.0)
        _count_route(state, plan.routes[route], 1.0)
        plan.routes[route].noted = False
    shortage, earlier_shortage = shortages(week)
    broken[LOAD] += int(shortage > 0) - int(earlier_shortage > 0)
    score[EXCESS] += (shortage - earlier_shortage) * state.penalties.natural_price[LOAD]
    score[COST] -= prizes_gained(state, rules)
    # The counts are exact, where the running sum may have drifted.
    score[EXCESS] = max(score[EXCESS], 1e-300) if broken[LOAD] or broken[TIME] else 0.0


@inlined
def _count_route(state: State, totals: Records, sign: float) -> None:
    penalties, score = state.penalties, state.best.current_score
    penalties.broken_routes[LOAD] += int(sign) * (totals.excess_load > 0)
    penalties.broken_routes[TIME] += int(sign) * (totals.time_warp > 0)
    natural = penalties.natural_price
    score[EXCESS] += sign * (totals.excess_load * natural[LOAD] + totals.time_warp * natural[TIME])
    score[COST] += sign * totals.cost


@inlined
def _keep_if_best(state: State) -> None:
    plan, best, score, customers = state.plan, state.best, state.best.current_score, state.problem.customers
    for node in plan.changed_nodes.members[: plan.changed_nodes.size[0]]:
        plan.nodes[node].noted = False
        if not plan.nodes[node].differs:
            plan.nodes[node].differs, best.differing[best.size[0]] = True, node
            best.size[0] += 1
    plan.changed_nodes.size[0] = plan.changed_routes.size[0] = 0
    if (score[EXCESS], score[MISSING], score[COST]) < (best.score[EXCESS], best.score[MISSING], best.score[COST]):
        best.score[EXCESS], best.score[MISSING], best.score[COST] = score[EXCESS], score[MISSING], score[COST]
        for index in range(best.size[0]):
            node = wide(best.differing[index])
            best.after[node], plan.nodes[node].differs = plan.nodes[node].after, False
            best.tag[node] = plan.nodes[node].route if node < customers else plan.nodes[node].place
            if 0 <= node - customers < len(plan.routes):
                best.tag[node] = plan.routes[node - customers].kind
        best.size[0] = 0
