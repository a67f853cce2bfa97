"""From the records to one table of runs and one of traces. Any damaged record stops the analysis."""

import json
import subprocess
from pathlib import Path
from typing import Any

import pandas as pd

from mdvrp.analysis.convergence import RUN_KEY
from mdvrp.analysis.render import to_csv
from mdvrp.errors import InputError
from mdvrp.experiment.plan import Experiment
from mdvrp.experiment.records import read_record
from mdvrp.files import write_file


def collect(experiment: Experiment) -> None:
    layout = experiment.layout
    runs, traces, refusals = [], [], []
    machines: list[dict[str, Any]] = []
    for job, path in zip(experiment.jobs(), experiment.records(), strict=True):
        try:
            solution, report, failure, machine = read_record(Path(path), job, experiment.cases[job.instance].instance)
        except InputError as error:
            refusals.append(str(error))
            continue
        key = job.variant, job.instance, job.seed
        status = "failed" if failure else "feasible" if report.feasible else "infeasible"
        distance = report.distance if report.feasible else None
        runs.append(
            (*key, status, distance, solution.seconds, solution.iterations, failure or "; ".join(report.violations[:3]))
        )
        # The checked distance ends every trace, even that of a solver which keeps none.
        ending = [(solution.iterations, solution.seconds, distance)] if report.feasible else []
        traces += [(*key, *point) for point in (*solution.trace, *ending)]
        if machine not in machines:
            machines.append(machine)
    if refusals:
        raise InputError("\n".join(refusals))
    run_columns = [*RUN_KEY, "status", "distance", "seconds", "iterations", "problem"]
    write_file(Path(layout.runs), to_csv(pd.DataFrame(runs, columns=run_columns)))
    write_file(
        Path(layout.traces), to_csv(pd.DataFrame(traces, columns=[*RUN_KEY, "iteration", "seconds", "distance"]))
    )
    provenance = {"format": 1, "commit": _commit(), "machines": machines, "config": experiment.config}
    write_file(Path(layout.provenance), json.dumps(provenance, indent=1, ensure_ascii=False) + "\n")


def _commit() -> str:
    try:
        command = ["git", "describe", "--always", "--abbrev=12", "--exclude=*", "--dirty= with local changes"]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return "none: not a git checkout"
