"""Which of its depot's vehicle types a route should take."""

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Problem, overload
from mdvrp.solvers.sisr.fleet import Fleet, strain
from mdvrp.solvers.sisr.penalties import OVERLOAD, Penalties
from mdvrp.solvers.sisr.routes import Plan, wide
from mdvrp.solvers.sisr.rules import Rules, admits_route, excess_load


@inlined
def heavy_with(
    problem: Problem, fleet: Fleet, rules: Rules | None, plan: Plan, route: int, kind: int, customer: int
) -> float:
    """A negative customer is none."""
    if rules is None:
        load = plan.routes[route].load + (problem.demand[customer] if customer >= 0 else 0.0)
        return strain(overload(problem, kind, load), fleet.load_strain)
    return strain(excess_load(problem, rules, route, kind, customer, -1), fleet.load_strain)


@inlined
def admits(rules: Rules | None, kind: int, customer: int) -> bool:
    if rules is None:
        return True
    return customer < 0 or bool(rules.admits[rules.group[customer], kind])


@inlined
def may_drive(problem: Problem, rules: Rules | None, plan: Plan, route: int, kind: int) -> bool:
    if rules is None:
        return True
    return admits_route(problem, rules, plan, route, kind)


@inlined
def best_kind(
    problem: Problem,
    fleet: Fleet,
    rules: Rules | None,
    plan: Plan,
    penalties: Penalties,
    route: int,
    customer: int,
    to_beat: float,
) -> tuple[float, int]:
    """The idle type that adds least to the cost for the route's load and the customer's, and what it adds.

    If none adds less than `to_beat`, that is returned with the route's own type.
    """
    totals = plan.routes[route]
    own, price = totals.kind, penalties.price[OVERLOAD]
    best, best_type = to_beat, wide(own)
    for kind in range(wide(fleet.choices[own, 0]), wide(fleet.choices[own, 1])):
        added = fleet.fixed[kind] - fleet.fixed[own] + (fleet.rate[kind] - fleet.rate[own]) * totals.length
        if added - price * totals.heavy < best and kind != own and plan.in_use[kind] < fleet.available[kind]:
            added += price * (heavy_with(problem, fleet, rules, plan, route, kind, customer) - totals.heavy)
            if added < best and admits(rules, kind, customer) and may_drive(problem, rules, plan, route, kind):
                best, best_type = added, kind
    return best, best_type
