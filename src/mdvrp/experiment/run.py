"""Runs one job, checks its solution, and writes its record."""

import sys
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from mdvrp.check import check
from mdvrp.experiment.job import Job
from mdvrp.experiment.machine import describe_machine
from mdvrp.experiment.records import write_record
from mdvrp.solution import Solution
from mdvrp.solvers.driver import solve


def run_job(job: Job, path: Path) -> None:
    instance = job.read_instance()
    started = datetime.now(UTC).isoformat(timespec="seconds")
    failure, log = None, {}
    if job.solver == "command":
        from mdvrp.experiment.external import run_command

        found, seconds, failure, log["log"] = run_command(job, instance)
        print(log["log"], file=sys.stderr)
        solution = Solution((), seconds=seconds) if found is None else Solution(found.routes, seconds=seconds)
    elif job.solver == "pyvrp":
        from mdvrp.experiment.pyvrp_peer import solve_with_pyvrp

        solution = solve_with_pyvrp(instance, job.seed, job.iterations, job.time_limit, **job.parameters)
    else:
        budget: dict[str, Any] = {"iterations": job.iterations, "time_limit": job.time_limit}
        solution = solve(instance, job.solver, seed=job.seed, **budget, **job.parameters)
        if solution.interrupted:
            raise KeyboardInterrupt  # a run cut short must leave no record

    report = check(instance, solution)
    if job.solver == "command" and failure is None and not report.feasible:
        failure = f"returned an invalid solution: {'; '.join(report.violations[:3])}"
    if failure:
        print(f"The solver {failure}", file=sys.stderr)
    solution = replace(
        solution,
        distance=report.distance if solution.routes else None,
        feasible=report.feasible,
        instance=job.instance,
        solver=job.solver,
        seed=job.seed,
        rounded=instance.rounded,
    )
    write_record(path, job, solution, failure=failure, started=started, machine=describe_machine(), **log)
