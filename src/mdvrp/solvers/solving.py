"""From an instance to a checked solution, with any solver."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from mdvrp.engine.budget import require_budget
from mdvrp.engine.driver import Progress
from mdvrp.engine.feasibility import require_solvable
from mdvrp.engine.jit import announcing
from mdvrp.engine.obstacles import obstacles
from mdvrp.engine.parameters import require_number
from mdvrp.guard import tell
from mdvrp.model.aliases import with_own_ids
from mdvrp.model.check import check
from mdvrp.model.instance import Instance
from mdvrp.model.replanning import following_on
from mdvrp.model.solution import Solution
from mdvrp.solvers.protocol import Outcome, Request, Solver
from mdvrp.solvers.registry import DEFAULT_SOLVER, find_solver

MAX_JOBS = 256
COMPILING = "Compiling the solver for this kind of problem. That takes up to a minute, and is needed only once."


def solve(
    instance: Instance,
    solver: str = DEFAULT_SOLVER,
    *,
    seed: int = 1,
    iterations: int | None = None,
    time_limit: float | None = None,
    jobs: int = 1,
    threads: int = 1,
    allow_unserved: bool = False,
    initial: Solution | None = None,
    operator: Callable[..., Any] | None = None,
    progress: Callable[[Progress], None] | None = None,
    **parameters: Any,
) -> Solution:
    """Search until `iterations` or `time_limit` seconds are used, or Ctrl-C is pressed.

    Returns the best solution, checked; if none was feasible, the best attempt with `feasible=False`.
    `jobs` runs that many seeds at once, counting from `seed`, and `threads` puts that many cores on each.
    With `allow_unserved`, a plan may leave customers out. Other keywords are the solver's parameters.
    """
    chosen = find_solver(solver)
    settings = chosen.settings(parameters)
    require_budget(iterations, time_limit)
    require_number("seed", seed, 0, math.inf, whole=True)
    require_number("jobs", jobs, 1, MAX_JOBS, whole=True)
    require_number("threads", threads, 1, MAX_JOBS, whole=True)
    request = Request(int(seed), iterations, time_limit, settings, progress, jobs=jobs, threads=int(threads))
    initial = initial and with_own_ids(instance, initial)
    request = replace(request, allow_unserved=bool(allow_unserved), initial=initial, operator=operator)
    with announcing(lambda: tell(COMPILING)):
        solutions = run_checked(chosen, instance, request).solutions
    worth = dict(zip(instance.customer_ids, instance.worths(), strict=True)) if allow_unserved else {}
    best = min(
        solutions, key=lambda found: (not found.feasible, sum(map(worth.__getitem__, found.unserved)), found.cost)
    )
    return best if initial is None else following_on(instance, initial, best)


def run_checked(solver: Solver, instance: Instance, request: Request) -> Outcome:
    """Whatever the solver claims, distance, cost and feasibility are the checker's."""
    solver.require_extras(request)
    solver.require_budget(request.iterations, request.time_limit, request.parameters)
    solver.require_support(instance)
    servable = instance
    if not request.allow_unserved:
        require_solvable(instance)
    elif hopeless := [place for place, _ in obstacles(instance)]:
        servable = instance.renumbered(np.delete(np.arange(instance.customers), hopeless))

    def checked(found: Solution, seed: int) -> Solution:
        report = check(instance, Solution(found.routes), allow_unserved=request.allow_unserved)
        return replace(
            found,
            distance=report.distance if found.routes or report.feasible else None,
            cost=report.cost if found.routes or report.feasible else None,
            unserved=report.unserved if request.allow_unserved else (),
            feasible=report.feasible,
            instance=instance.name,
            solver=solver.name,
            seed=seed,
            rounded=instance.travel.rounded,
            parameters=request.parameters,
        )

    nothing = Outcome([Solution((), seconds=0.0, iterations=0)])
    outcome = solver.run(servable.anonymous(), request) if servable.customers else nothing
    return outcome._replace(
        solutions=[checked(found, seed) for seed, found in enumerate(outcome.solutions, start=request.seed)],
        at_equal_time=outcome.at_equal_time and checked(outcome.at_equal_time, request.seed),
    )
