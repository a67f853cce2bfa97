"""Runs one job, checks its solution, and returns its record."""

import os
import sys
import time
from dataclasses import replace
from datetime import UTC, datetime
from typing import NamedTuple

from mdvrp.io.formats.json_solution import to_document
from mdvrp.model.check import check
from mdvrp.model.instance import Instance
from mdvrp.model.solution import Solution
from mdvrp.solvers.process import processor_seconds
from mdvrp.solvers.protocol import Outcome, Request, Solver
from mdvrp.solvers.solving import run_checked
from mdvrp.study.experiment.job import Job
from mdvrp.study.experiment.machine import describe_machine
from mdvrp.study.experiment.records import Document, record_text

# A run that got less than this share of a core until its wall-time limit is not fit for a comparison.
LEAST_SHARE = 0.5
# Under a shorter limit, waiting for a process to start can look the same.
SHORTEST_JUDGED_LIMIT = 1.0


class Timed(NamedTuple):
    """The times cover the solver's child processes, and its start and its check too."""

    outcome: Outcome
    wall_seconds: float
    cpu_seconds: float
    is_starved: bool


def run_job(job: Job, solver: Solver, instance: Instance, equal_time: float | None = None) -> str:
    """The text of the run's record. `equal_time` is the time of the run that `job.timed_by` names."""
    started = datetime.now(UTC).isoformat(timespec="seconds")
    request = Request(job.seed, job.iterations, job.time_limit, job.parameters, file=job.file, clock=job.clock)
    # A solver that cannot run on past its iterations gets the equal time as its whole budget.
    takes_time = equal_time is not None and "equal_time" not in solver.extras
    request = replace(request, time_limit=equal_time) if takes_time else replace(request, equal_time=equal_time)
    # At equal time, the first solver's run has no limit. If it were slowed, the others would get too much time.
    times_others = job.owner is not None and job.time_limit is None and job.timed_by is None
    solver.prepare(job.parameters, instance)
    timed = _timed(solver, instance, request, times_others)
    if timed.is_starved:
        print("The run got too little processor time, and is repeated once.", file=sys.stderr)
        timed = _timed(solver, instance, request, times_others)

    outcome = timed.outcome
    at_equal_time = replace(outcome.solutions[0], trace=()) if takes_time else outcome.at_equal_time
    (solution,), failure = outcome.solutions, outcome.failure
    if solver.is_users and failure is None and not solution.feasible:
        violations = check(instance, Solution(solution.routes)).violations
        failure = f"returned an invalid solution: {'; '.join(violations[:3])}"

    facts: Document = {"failure": failure, "started": started, "machine": describe_machine(solver.package)}
    facts |= {"wall_seconds": timed.wall_seconds, "cpu_seconds": timed.cpu_seconds, "starved": timed.is_starved}
    if outcome.log is not None:
        facts["log"] = outcome.log
        print(outcome.log, file=sys.stderr)
    if failure:
        print(f"The solver {failure}", file=sys.stderr)
    if at_equal_time is not None:
        facts["equal_time"] = {"allowed": equal_time, **to_document(replace(at_equal_time, parameters={}))}
    return record_text(job, solution, facts)


def _timed(solver: Solver, instance: Instance, request: Request, times_others: bool) -> Timed:
    wall_before, cpu_before = time.perf_counter(), processor_seconds()
    outcome = run_checked(solver, instance, request)
    wall, cpu = time.perf_counter() - wall_before, processor_seconds() - cpu_before
    (solution,) = outcome.solutions
    if solution.interrupted:
        raise KeyboardInterrupt  # a run cut short must leave no record
    is_starved = _wall_time_matters(outcome, request, times_others) and cpu < LEAST_SHARE * wall
    return Timed(outcome, round(wall, 4), round(cpu, 4), is_starved)


def _wall_time_matters(outcome: Outcome, request: Request, times_others: bool) -> bool:
    if request.clock != "wall" or outcome.failure or os.name == "nt":  # Windows does not tell a child's processor time
        return False
    seconds = (outcome.at_equal_time or outcome.solutions[0]).seconds or 0.0
    limit = seconds if times_others else request.time_limit or request.equal_time or 0.0
    return limit >= SHORTEST_JUDGED_LIMIT and seconds >= 0.9 * limit
