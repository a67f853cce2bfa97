"""The jobs that fill the store: `python -m mdvrp.workflow.jobs solve|bound KEY OUTPUT LOG`.

For a run of adaptive tuning, the job is `trial`, and a description in JSON takes the place of the key.

They are no scripts in workflow/scripts/, since Snakemake repeats a script's jobs whenever its file has a new date.
"""

import gc
import json
import sys
from pathlib import Path

from mdvrp.bounds.proof import bound as prove
from mdvrp.engine.source import hash_files
from mdvrp.errors import InputError
from mdvrp.files import read_bytes, write_file
from mdvrp.study.experiment.job import RunName, digest
from mdvrp.study.experiment.lower_bounds import seconds_of
from mdvrp.study.experiment.records import read_record
from mdvrp.study.experiment.run import run_job
from mdvrp.study.experiment.store import Store
from mdvrp.workflow.snapshot import Snapshot, Task, load_snapshot
from mdvrp.workflow.step import logging_to


def solve(key: str, output: Path) -> None:
    snapshot = load_snapshot()
    if key not in snapshot.tasks:
        raise InputError(f"{output}: this experiment has no such run.")
    record = _record_of(snapshot.tasks[key], snapshot)
    # When a cluster's group of jobs fails, Snakemake deletes the outputs of those that had finished too.
    copy = Path(snapshot.experiment.layout.journal, f"{key}.json")
    copy.parent.mkdir(parents=True, exist_ok=True)
    write_file(copy, record)
    if output.is_file():  # it was forced, and the earlier record stays under another name
        earlier = read_bytes(output)
        write_file(output.with_stem(f"{key}-{digest(earlier.hex())}"), earlier)
    write_file(output, record)


def trial(order: str, output: Path) -> None:
    """One run of adaptive tuning. It was not planned, so `order` describes it."""
    snapshot = load_snapshot()
    training, wanted = snapshot.experiment.training, json.loads(order)
    assert training is not None
    variant = training.sweeps[wanted["sweep"]].variant_for(wanted["setting"])
    training.add(variant)
    name = RunName(variant.label, wanted["instance"], wanted["seed"])
    run = Store(training.settings.rerun).run_of(training, name)
    write_file(output, _record_of(Task(training, name, run), snapshot))


def _record_of(task: Task, snapshot: Snapshot) -> str:
    part, name, run = task
    print(f"{name.variant} on {name.instance}, seed {name.seed}", file=sys.stderr)
    solver = part.variants[name.variant].solver
    if not part.code[solver].is_unchanged():
        raise InputError(
            f"the code of {name.variant} is not what it was when the workflow started. Start the workflow again. "
            "If it uses conda, first delete .snakemake/conda, which holds a copy of the code."
        )
    if solver.name == "command" and hash_files([Path(run.job.file)]) != snapshot.file_hashes[run.job.file]:
        raise InputError(f"{run.job.file} is not what it was when the workflow started. Start the workflow again.")
    equal_time = read_record(run.timed_by).seconds if run.timed_by else None
    return run_job(run.job, solver, part.cases[name.instance].instance, equal_time)


def bound(key: str, output: Path) -> None:
    snapshot = load_snapshot()
    experiment, instances = snapshot.experiment, {own: name for name, own in snapshot.bounds.items()}
    if key not in instances:
        raise InputError(f"{output}: this experiment has no such bound.")
    proof = prove(experiment.cases[instances[key]].instance, time_limit=seconds_of(experiment))
    if proof.stopped_by == "interrupt":
        raise KeyboardInterrupt  # a bound cut short must not pass for one that had its time
    write_file(output, proof.to_json())


def main(job: str, key: str, output: str, log: str) -> None:
    with logging_to(log, job):
        {"solve": solve, "bound": bound, "trial": trial}[job](key, Path(output))


if __name__ == "__main__":
    # Most of a short job is importing and exiting, and a third of that is the collector visiting what was imported.
    gc.set_threshold(200_000)
    main(*sys.argv[1:])
    gc.freeze()
