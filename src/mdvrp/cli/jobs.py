"""The workflow's jobs, as `python -m mdvrp.cli.jobs NAME ...`. Not a public interface.

Each job imports only what it needs, since a run should not wait for pandas or Matplotlib.
"""

import json
import sys
import time
from importlib import import_module
from pathlib import Path

from mdvrp.cli.guard import guarded, tell

_STAGES = {
    "collect": "mdvrp.experiment.collect:collect",
    "tables": "mdvrp.experiment.study:write_tables",
    "figures": "mdvrp.experiment.drawings:write_figures",
    "route_maps": "mdvrp.experiment.drawings:write_route_maps",
    "report": "mdvrp.report.page:write_report",
    "verify": "mdvrp.experiment.reference:verify",
    "reference": "mdvrp.experiment.reference:refresh",
}


def run(name: str, argument: str, output: str = "") -> int:
    if name == "compile":
        from mdvrp.solvers.driver import prepare

        started = time.perf_counter()
        prepare(argument)
        tell(f"{argument} was ready after {time.perf_counter() - started:.1f} s.")
    elif name == "solve":
        from mdvrp.experiment.job import Job
        from mdvrp.experiment.run import run_job

        run_job(Job(**json.loads(argument)), Path(output))
    else:
        from mdvrp.experiment.plan import Experiment

        module, function = _STAGES[name].split(":")
        getattr(import_module(module), function)(Experiment(json.loads(argument)))
    return 0


if __name__ == "__main__":
    sys.exit(guarded(lambda: run(*sys.argv[1:])))
