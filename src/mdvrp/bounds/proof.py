"""`mdvrp.bound`: from an instance to a proven lower bound, and the best plan that was seen on the way."""

import json
import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from decimal import ROUND_FLOOR, Context
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mdvrp.engine.budget import require_budget
from mdvrp.engine.feasibility import require_solvable
from mdvrp.errors import InfeasibleError, InputError
from mdvrp.model.check import check
from mdvrp.model.instance import Instance
from mdvrp.model.solution import Solution, route_of
from mdvrp.solvers.solving import solve

if TYPE_CHECKING:
    from mdvrp.bounds.relaxation import Path, Relaxation

DEFAULT_SECONDS = 60.0
POLL_SECONDS = 0.05
FORMAT = 1


@dataclass(frozen=True)
class Bound:
    """No plan that serves every customer costs less than `lower_bound`."""

    lower_bound: float
    optimal: bool  # no plan is cheaper than `solution`, to within a ten-millionth of its cost
    seconds: float
    format: int = FORMAT
    upper_bound: float | None = None  # the cost of `solution`
    dropped: tuple[str, ...] = ()  # rules that the bound leaves out, and that can only raise the cost
    stopped_by: str = ""  # "time limit", "interrupt" or "memory", unless the search came to its end
    solution: Solution | None = field(default=None, repr=False)  # checked; None if no feasible plan was found

    def to_json(self) -> str:
        return json.dumps({key: value for key, value in vars(self).items() if key != "solution"}, indent=1) + "\n"


class BoundProgress(NamedTuple):
    used: float  # of the time, from 0 to 1
    lower_bound: float
    upper_bound: float


class _Incumbent:
    """The best plan that the checker has passed."""

    def __init__(self, instance: Instance, problem: "Relaxation", first: Solution) -> None:
        self._instance, self._problem = instance, problem
        report = check(instance, first)
        self.solution = replace(first, distance=report.distance, cost=report.cost, feasible=True)
        self.cost = report.cost if report.feasible else math.inf
        node_of = {kind: problem.customers + number for number, kinds in enumerate(problem.types) for kind in kinds}
        ends = [node_of.get(route.vehicle_type) for route in report.routes]
        routes = zip(ends, report.routes, strict=True)
        self.paths = [(end, *route.places[1:-1], end) for end, route in routes if end is not None]

    def judge(self, paths: "list[Path]") -> float:
        instance, left, routes = self._instance, self._instance.vehicles.copy(), []
        for path in paths:
            kind = max(self._problem.types[path[0] - instance.customers], key=lambda each: left[each] > 0)
            left[kind] -= 1
            routes.append(route_of(instance, kind, path[1:-1]))
        report = check(instance, Solution(tuple(routes)))
        if report.feasible and report.cost < self.cost * (1 - 1e-12):
            self.cost, figures = report.cost, {"distance": report.distance, "cost": report.cost}
            self.solution = Solution(tuple(routes), solver="bound", rounded=instance.travel.rounded, feasible=True)
            self.solution = replace(self.solution, instance=instance.name, **figures)  # type: ignore[arg-type]
        return self.cost


def bound(
    instance: Instance,
    *,
    time_limit: float = DEFAULT_SECONDS,
    solution: Solution | None = None,
    progress: Callable[[BoundProgress], None] | None = None,
) -> Bound:
    """Raise a lower bound until it meets the best plan, `time_limit` seconds are used, or Ctrl-C is pressed.

    The first plan is `solution`, or else one that sisr finds in a part of that time.
    """
    from mdvrp.bounds.relaxation import relax  # here, so that `import mdvrp` does not wait for HiGHS
    from mdvrp.bounds.tree import Tree
    from mdvrp.bounds.warm_up import warm_up

    require_budget(None, time_limit)
    problem = relax(instance.anonymous())
    require_solvable(instance)
    if solution is not None:
        _require_whole_plan(instance, solution)
    warm_up()
    first = solution or solve(instance, time_limit=max(min(time_limit / 10, instance.customers**2 / 3000), 0.01))
    started = time.perf_counter() - (0.0 if solution else first.seconds or 0.0)
    best, halt, interrupted = _Incumbent(instance, problem, first), np.zeros(1, np.bool_), first is not solution and first.interrupted
    tree = Tree(problem, best.paths, best.judge, started + time_limit - time.perf_counter(), halt)
    with ThreadPoolExecutor(1) as pool:
        try:
            search = pool.submit(tree.run)
            while not interrupted and (left := tree.deadline - time.perf_counter()) > 0:
                if wait([search], min(POLL_SECONDS, left)).done:
                    break
                if progress is not None:
                    progress(BoundProgress(1 - left / time_limit, tree.lower_bound, tree.best_cost))
        except KeyboardInterrupt:
            interrupted = True
        finally:
            is_cut_short, halt[0] = not search.done(), True
    search.result()
    is_optimal = tree.is_optimal and math.isfinite(best.cost)
    cause = "memory" if tree.is_out_of_memory else ("interrupt" if interrupted else "time limit") * is_cut_short
    if math.isinf(best.cost) and tree.lower_bound > problem.dearest_plan():
        raise InfeasibleError("no set of routes keeps all limits with these vehicles.")
    return Bound(
        lower_bound=float(Context(prec=10, rounding=ROUND_FLOOR).create_decimal(tree.lower_bound)),
        optimal=is_optimal,
        seconds=round(time.perf_counter() - started, 3),
        upper_bound=best.cost if math.isfinite(best.cost) else None,
        dropped=problem.dropped,
        stopped_by="" if is_optimal else cause,
        solution=best.solution if math.isfinite(best.cost) else None,
    )


def _require_whole_plan(instance: Instance, solution: Solution) -> None:
    report = check(instance, solution)
    if report.violations:
        raise InputError(f"the plan gives no upper bound, since it is infeasible: {report.violations[0]}.")
    if report.unserved:
        raise InputError("the plan has unserved orders, which can lower the cost. A bound is for plans that serve all.")
