"""From an instance to a checked solution, with any solver."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from mdvrp.engine.budget import require_budget
from mdvrp.engine.driver import Progress
from mdvrp.engine.feasibility import require_solvable
from mdvrp.engine.parameters import require_number
from mdvrp.model.check import check
from mdvrp.model.instance import Instance
from mdvrp.model.solution import Solution
from mdvrp.solvers.protocol import Outcome, Request, Solver
from mdvrp.solvers.registry import DEFAULT_SOLVER, find_solver

MAX_JOBS = 256


def solve(
    instance: Instance,
    solver: str = DEFAULT_SOLVER,
    *,
    seed: int = 1,
    iterations: int | None = None,
    time_limit: float | None = None,
    jobs: int = 1,
    initial: Solution | None = None,
    operator: Callable[..., Any] | None = None,
    progress: Callable[[Progress], None] | None = None,
    **parameters: Any,
) -> Solution:
    """Search until `iterations` or `time_limit` seconds are used, or Ctrl-C is pressed.

    Returns the best solution, checked; if none was feasible, the best attempt with `feasible=False`.
    `jobs` runs that many seeds at once, counting from `seed`. Other keywords are the solver's parameters.
    """
    chosen = find_solver(solver)
    settings = chosen.settings(parameters)
    require_budget(iterations, time_limit)
    require_number("seed", seed, 0, math.inf, whole=True)
    require_number("jobs", jobs, 1, MAX_JOBS, whole=True)
    request = Request(
        int(seed), iterations, time_limit, settings, progress, jobs=jobs, initial=initial, operator=operator
    )
    solutions = run_checked(chosen, instance, request).solutions
    return min(solutions, key=lambda found: (not found.feasible, found.cost))


def run_checked(solver: Solver, instance: Instance, request: Request) -> Outcome:
    """Whatever the solver claims, distance, cost and feasibility are the checker's."""
    solver.require_extras(request)
    solver.require_budget(request.iterations, request.time_limit, request.parameters)
    solver.require_support(instance)
    require_solvable(instance)

    def checked(found: Solution, seed: int) -> Solution:
        report = check(instance, Solution(found.routes))
        return replace(
            found,
            distance=report.distance if found.routes else None,
            cost=report.cost if found.routes else None,
            feasible=report.feasible,
            instance=instance.name,
            solver=solver.name,
            seed=seed,
            rounded=instance.travel.rounded,
            parameters=request.parameters,
        )

    outcome = solver.run(instance.anonymous(), request)
    return outcome._replace(
        solutions=[checked(found, seed) for seed, found in enumerate(outcome.solutions, start=request.seed)],
        at_equal_time=outcome.at_equal_time and checked(outcome.at_equal_time, request.seed),
    )
