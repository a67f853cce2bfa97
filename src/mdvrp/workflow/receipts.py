"""What Snakemake sees of a run: a receipt, not the record.

Snakemake deletes the outputs of a group of jobs that fails, and repeats a job whose rule was reworded. A record
must survive both. So a run's output is a small file that stands for its record, and is written again from it.
"""

import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from mdvrp.experiment.job import Job, digest
from mdvrp.experiment.layout import Layout
from mdvrp.experiment.plan import Experiment, package_hash
from mdvrp.experiment.store import Standing


class Task(NamedTuple):
    job: Job
    argument: str  # for `jobs.py solve`
    receipt: str
    needs: list[str]


def run_name(variant: str, instance: str, seed: int | str, token: str) -> str:
    return f"{variant}/{instance}/{seed}.{token}"


def receipt_path(layout: Layout, run: str) -> str:
    return f"{layout.results}/logs/{run}.ran"


def tasks_of(experiment: Experiment, plan: str) -> Iterator[tuple[str, Task]]:
    """By token. A token covers all that Snakemake compares, so it never finds a reason of its own for a rerun."""
    rules = package_hash("workflow/rules")
    for part in experiment.parts:
        receipts: dict[tuple[str, str, int], str] = {}
        for job in part.jobs():
            needs = [receipts[job.equal_time, job.instance, job.seed]] if job.equal_time else []
            if job.variant == part.tuned:
                argument = json.dumps({"plan": plan, "key": job.key})
                needs.append(experiment.layout.done("tune"))
            else:
                argument = json.dumps({"experiment": part.layout.name, "job": vars(job)}, sort_keys=True)
            token = digest([argument, needs, rules])
            receipts[job.key] = receipt_path(experiment.layout, run_name(*job.key, token))
            yield token, Task(job, argument, receipts[job.key], needs)


def write_receipt(path: Path, record: bytes) -> None:
    """Its content follows the record's, so an edited record is analysed, and refused, again."""
    content = hashlib.sha256(record).hexdigest().encode()
    if not path.is_file() or path.read_bytes() != content:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def reconcile(task: Task, standing: Standing) -> None:
    if standing.stored is None or standing.state.is_due:
        Path(task.receipt).unlink(missing_ok=True)
    else:
        write_receipt(Path(task.receipt), standing.stored.data)


def remove_others(layout: Layout, tasks: list[Task]) -> None:
    wanted = {Path(task.receipt) for task in tasks}
    for path in set(Path(layout.results, "logs").glob("*/*/*.ran")) - wanted:
        path.unlink(missing_ok=True)
