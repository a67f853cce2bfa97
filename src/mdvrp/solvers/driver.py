"""Runs any solver: budget, trace, progress, Ctrl-C, several seeds at once, and the final check."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import asdict, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from mdvrp.check import check
from mdvrp.errors import InputError
from mdvrp.instance import Instance
from mdvrp.solution import Route, Solution, TracePoint, thin_trace
from mdvrp.solvers.feasibility import require_solvable
from mdvrp.solvers.parameters import Parameters, require_number
from mdvrp.solvers.registry import DEFAULT_SOLVER, Solver, find_solver
from mdvrp.solvers.search import Budget, Routes, Search

MAX_JOBS = 256
POLL_SECONDS = 0.05


class Progress(NamedTuple):
    used: float  # of the budget, from 0 to 1
    distance: float  # infinite until a feasible solution is found


def solve(
    instance: Instance,
    solver: str = DEFAULT_SOLVER,
    *,
    seed: int = 1,
    iterations: int | None = None,
    time_limit: float | None = None,
    jobs: int = 1,
    initial: Solution | None = None,
    progress: Callable[[Progress], None] | None = None,
    **parameters: Any,
) -> Solution:
    """Search until `iterations` or `time_limit` seconds are used, or Ctrl-C is pressed.

    Returns the best solution, checked; if none was feasible, the best attempt with `feasible=False`.
    `jobs` runs that many seeds at once, counting from `seed`. Other keywords are the solver's parameters.
    """
    chosen = find_solver(solver)
    settings = chosen.parameters.from_mapping(parameters)
    require_budget(iterations, time_limit)
    require_number("seed", seed, 0, math.inf, whole=True)
    require_number("jobs", jobs, 1, MAX_JOBS, whole=True)
    if initial is not None and not chosen.takes_initial:
        raise InputError(f"{solver} cannot start from an earlier solution. Use {DEFAULT_SOLVER}.")
    require_solvable(instance)
    prepare(solver)
    if iterations is None and time_limit is None:
        iterations = chosen.module().default_iterations(instance)
    start = None if initial is None else _known_routes(instance, initial)
    budget = Budget(iterations, time_limit)
    runs = [_Run(instance, chosen, settings, int(seed) + job, budget, start) for job in range(jobs)]
    interrupted = _supervise(runs, budget, progress)
    best = min((run.solution() for run in runs), key=lambda found: (not found.feasible, found.distance))
    return replace(best, interrupted=interrupted)


def require_budget(iterations: int | None, time_limit: float | None) -> None:
    if iterations is not None:
        require_number("iterations", iterations, 1, 1e15, whole=True)
    if time_limit is not None:
        require_number("the time limit", time_limit, 0.001, 1e9, whole=False)


@cache
def prepare(solver: str) -> None:
    """Compile a solver, or load it from the cache, so that no run's clock pays for that."""
    two, one = np.ones(2), np.ones(1)
    toy = Instance("", (1, 2), (3,), two, two, one, 9 * one, 99 * one, 99 * one, np.eye(3, 2))
    chosen = find_solver(solver)
    _Run(toy, chosen, chosen.parameters(), 1, Budget(2, None), None).execute()


class _Run:
    """One seed. Compiled code releases the interpreter lock, so each run has a thread and a core."""

    def __init__(
        self, instance: Instance, solver: Solver, settings: Parameters, seed: int, budget: Budget, start: Routes | None
    ) -> None:
        self.instance, self.solver, self.settings, self.seed = instance, solver, settings, seed
        self.budget, self.start = budget, start
        self.trace: list[TracePoint] = []
        self.progress = Progress(0.0, math.inf)

    def execute(self) -> None:
        anonymous = replace(self.instance, name="")
        search: Search = self.solver.module().start(anonymous, self.settings, self.seed, self.budget, self.start)
        while True:
            if search.best_distance() < self.progress.distance:
                self.trace.append(TracePoint(search.iterations, self.budget.seconds(), search.best_distance()))
            self.progress = Progress(
                self.budget.used(search.iterations), min(search.best_distance(), self.progress.distance)
            )
            if self.progress.used >= 1:
                break
            search.advance()
        self.routes, self.iterations, self.seconds = search.best_routes(), search.iterations, self.budget.seconds()

    def solution(self) -> Solution:
        instance = self.instance
        routes = tuple(
            Route(instance.depot_ids[depot], tuple(instance.customer_ids[place] for place in places))
            for depot, places in sorted(self.routes)
        )
        report = check(instance, Solution(routes))
        return Solution(
            routes,
            distance=report.distance,
            feasible=report.feasible,
            instance=instance.name,
            solver=self.solver.name,
            seed=self.seed,
            seconds=self.seconds,
            iterations=self.iterations,
            rounded=instance.rounded,
            parameters=asdict(self.settings),
            trace=thin_trace(self.trace),
        )


def _supervise(runs: list[_Run], budget: Budget, progress: Callable[[Progress], None] | None) -> bool:
    """Wait for the runs, and halt them at the time limit or on Ctrl-C. Returns whether it was Ctrl-C."""
    interrupted = False
    with ThreadPoolExecutor(len(runs)) as pool:
        futures = [pool.submit(run.execute) for run in runs]
        try:
            while wait(futures, POLL_SECONDS).not_done and budget.used(0) < 1:
                if progress is not None:
                    progress(Progress(*map(min, zip(*(run.progress for run in runs), strict=True))))
        except KeyboardInterrupt:
            interrupted = True
        finally:
            budget.halt[0] = True
    for future in futures:
        future.result()
    return interrupted


def _known_routes(instance: Instance, plan: Solution) -> Routes:
    """An earlier plan may name customers and depots that have since gone, and those are left out."""
    waiting, depots = instance.customer_places(), instance.depot_numbers()
    routes = [
        (depots[str(depot)], [waiting.pop(str(label)) for label in customers if str(label) in waiting])
        for depot, customers in plan.routes
        if str(depot) in depots
    ]
    if len(waiting) == instance.customers:
        raise InputError("the initial solution has no depot and customer in common with the instance.")
    return routes
