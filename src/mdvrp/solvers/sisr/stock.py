"""What the plan draws from each depot. It is the one limit that binds all routes together."""

from mdvrp.engine.jit import inlined
from mdvrp.solvers.sisr.routes import Plan, note, wide
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.week import Week

NOW, ACCEPTED = 0, 1


@inlined
def draw(rules: Rules, week: Week, plan: Plan, customer: int, depot: int) -> None:
    """The customer's goods now come from that depot, or from none if it is negative."""
    earlier = wide(plan.nodes[customer].source) - 1
    if week.has_stock and earlier != depot:
        note(plan.changed_nodes, plan.nodes, customer)
        plan.nodes[customer].source = depot + 1
        for load in range(week.stock.shape[1]):
            if earlier >= 0:
                week.drawn[NOW, earlier, load] -= rules.delivery[customer, load]
            if depot >= 0:
                week.drawn[NOW, depot, load] += rules.delivery[customer, load]


@inlined
def added_shortage(rules: Rules, week: Week, depot: int, customer: int) -> float:
    added = 0.0
    for load in range(week.stock.shape[1] if week.has_stock else 0):
        left = max(week.stock[depot, load] - week.drawn[NOW, depot, load], 0.0)
        added += max(rules.delivery[customer, load] - left, 0.0)
    return added


@inlined
def shortages(week: Week | None) -> tuple[float, float]:
    """Now, and in the accepted plan."""
    if week is None:
        return 0.0, 0.0
    now = accepted = 0.0
    for depot in range(len(week.stock) if week.has_stock else 0):
        for load in range(week.stock.shape[1]):
            now += max(week.drawn[NOW, depot, load] - week.stock[depot, load], 0.0)
            accepted += max(week.drawn[ACCEPTED, depot, load] - week.stock[depot, load], 0.0)
    return now, accepted


@inlined
def close_books(week: Week | None, is_kept: bool) -> None:
    if week is None:
        return
    source, target = (NOW, ACCEPTED) if is_kept else (ACCEPTED, NOW)
    for depot in range(len(week.stock) if week.has_stock else 0):
        for load in range(week.stock.shape[1]):
            week.drawn[target, depot, load] = week.drawn[source, depot, load]
