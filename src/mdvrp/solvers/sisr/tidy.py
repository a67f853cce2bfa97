"""After a ruin or a move, takes out of a route what may not stay in it."""

from mdvrp.engine.jit import inlined
from mdvrp.engine.rng import below
from mdvrp.solvers.sisr.cost import depot_of
from mdvrp.solvers.sisr.routes import link, remove_after, terminal_of, total_route, wide
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.state import State
from mdvrp.solvers.sisr.stock import draw
from mdvrp.solvers.sisr.vehicles import admits
from mdvrp.solvers.sisr.week import Week

# A reload of a ruined route moves to another of its vehicle's depots once in so many times.
MOVE_RELOAD_ONE_IN = 12


@inlined
def tidy(state: State, rules: Rules | None, week: Week | None, count: int, stirs: bool) -> int:
    """All changed routes. Returns how many customers have then been removed. If it stirs, reloads may move."""
    if rules is None:
        return count
    for entry in range(
        state.plan.changed_routes.size[0]
        if week is not None or len(rules.admits) > 1 or not rules.admits[0].all()
        else 0
    ):
        route = wide(state.plan.changed_routes.members[entry])
        if week is not None:
            _mend_reloads(state, week, route, stirs)
        count = _eject_misfits(state, rules, week, route, count)
        if week is not None:
            _drop_empty_trips(state, route)
    if week is not None:
        for index in range(count):
            draw(rules, week, state.plan, wide(state.scratch.removed[index]), wide(0) - 1)
    return count


@inlined
def _mend_reloads(state: State, week: Week, route: int, stirs: bool) -> None:
    """Drop those past the vehicle's limit, move the others to depots that it may use, and note each customer's trip."""
    problem, plan, depots = state.problem, state.plan, week.reloads_at.shape[1]
    node = trip = terminal_of(problem, route)
    kind = wide(plan.routes[route].kind)
    left = week.max_reloads[kind]
    for _ in range(plan.routes[route].stops):
        stop = wide(plan.nodes[node].after)
        if stop < problem.customers:
            node, week.trip_of[stop] = stop, trip
        elif left == 0 or plan.nodes[stop].after >= problem.customers:
            remove_after(problem, plan, node, state.scratch.stops[0][:1])
        else:
            depot = own = depot_of(state, route, stop)
            if stirs and depots > 1 and below(state.rng, MOVE_RELOAD_ONE_IN) == 0:
                depot = below(state.rng, depots)
            for _ in range(depots):
                depot = depot if week.reloads_at[kind, depot] else (depot + 1) % depots
            if depot != own:
                link(problem, plan, node, stop)  # which notes it before it changes
                plan.nodes[stop].place = plan.nodes[stop].entry = problem.customers + depot
                link(problem, plan, node, stop)
                link(problem, plan, stop, wide(plan.nodes[stop].after))
                total_route(problem, plan, route)
            node, trip, left = stop, stop, left - 1


@inlined
def _fits(state: State, rules: Rules, week: Week | None, route: int, customer: int) -> bool:
    kind = wide(state.plan.routes[route].kind)
    if week is None:
        return admits(rules, kind, customer)
    trip, partner = wide(week.trip_of[customer]), customer
    if week.partner[customer] >= 0:
        partner = wide(week.partner[customer])
        if state.plan.nodes[partner].route != route or week.trip_of[partner] != trip:
            return False
    depot = depot_of(state, route, trip)
    is_loaded = week.sources[rules.group[customer], depot] and week.sources[rules.group[partner], depot]
    return is_loaded and admits(rules, kind, customer) and admits(rules, kind, partner)


@inlined
def _eject_misfits(state: State, rules: Rules, week: Week | None, route: int, count: int) -> int:
    """Those that the vehicle or the depot may not serve, and halves of shipments."""
    problem, plan, node = state.problem, state.plan, terminal_of(state.problem, route)
    for _ in range(plan.routes[route].stops):
        stop = wide(plan.nodes[node].after)
        if stop >= problem.customers or _fits(state, rules, week, route, stop):
            node = stop
        else:
            remove_after(problem, plan, node, state.scratch.removed[count : count + 1])
            count += 1
    return count


@inlined
def _drop_empty_trips(state: State, route: int) -> None:
    """An empty first trip stays if it leads to another depot."""
    problem, nodes, node = state.problem, state.plan.nodes, terminal_of(state.problem, route)
    home = problem.home[state.plan.routes[route].kind]
    for _ in range(state.plan.routes[route].stops):
        stop = wide(nodes[node].after)
        is_reload = stop >= problem.customers
        stays_home = node >= problem.customers and nodes[stop].place == nodes[node].place == home
        if is_reload and (nodes[stop].after >= problem.customers or stays_home):
            remove_after(problem, state.plan, node, state.scratch.stops[0][:1])
        else:
            node = stop
