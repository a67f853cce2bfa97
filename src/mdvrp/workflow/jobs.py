"""The workflow's jobs, as `python -m mdvrp.workflow.jobs NAME LOG ...`. Not a public interface.

Each job imports only what it needs, since a run should not wait for pandas or Matplotlib.
"""

import json
import sys
import traceback
import warnings
from contextlib import redirect_stderr, suppress
from importlib import import_module
from io import StringIO
from pathlib import Path

from mdvrp.errors import InputError, InputNote
from mdvrp.experiment.job import Job
from mdvrp.experiment.layout import Layout
from mdvrp.experiment.plan import Experiment
from mdvrp.experiment.run import run_job
from mdvrp.experiment.store import Shelf, survey
from mdvrp.experiment.tuning import settle
from mdvrp.files import read_text, write_file
from mdvrp.guard import guarded, tell
from mdvrp.workflow.receipts import write_receipt

STAGES = {
    "tune": "mdvrp.experiment.tuning:write_winner",
    "collect": "mdvrp.experiment.collect:collect",
    "tables": "mdvrp.report.tables:write_tables",
    "figures": "mdvrp.report.drawings:write_figures",
    "route_maps": "mdvrp.report.drawings:write_route_maps",
    "report": "mdvrp.report.page:write_report",
    "verify": "mdvrp.workflow.reference:verify",
    "reference": "mdvrp.workflow.reference:refresh",
}


def _experiment(plan: str) -> Experiment:
    experiment = Experiment(json.loads(read_text(Path(plan))))
    settle(experiment, required=True)
    return experiment


def _solve(argument: str, receipt: str) -> None:
    task, is_due = json.loads(argument), True
    if "plan" in task:  # a tuned run: its setting was not known when it was planned, and may have stayed the same
        experiment = _experiment(task["plan"])
        job, layout = experiment.job(*task["key"]), experiment.layout
        is_due = job.equal_time is not None or Path(receipt).exists() or survey(experiment, job)[job.key].state.is_due
    else:
        job, layout = Job(**task["job"]), Layout(task["experiment"])
    shelf = Shelf(layout)
    if is_due:
        seconds = shelf.get((job.equal_time, job.instance, job.seed)).document()["seconds"] if job.equal_time else None
        run_job(job, Path(layout.record(*job.key)), seconds)
    write_receipt(Path(receipt), shelf.get(job.key).data)


def run(name: str, argument: str, receipt: str = "") -> int:
    warnings.filterwarnings("ignore", category=InputNote)  # the user was told when the workflow started
    if name == "solve":
        _solve(argument, receipt)
    else:
        module, function = STAGES[name].split(":")
        getattr(import_module(module), function)(_experiment(argument))
    return 0


def main(name: str, log: str, *arguments: str) -> int:
    """A failed job shows its log by itself, since the default profile keeps Snakemake quiet about single jobs."""
    status = 1
    with redirect_stderr(StringIO()) as said:
        try:
            status = guarded(lambda: run(name, *arguments))
        except Exception:
            traceback.print_exc()
    with suppress(InputError):
        write_file(Path(log), said.getvalue())
    if status:
        tell(f"{said.getvalue()}The job {name} failed. Its log is {log}")
    return status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
