import os
import sys
from pathlib import Path

from mdvrp.errors import InfeasibleError, InputError
from mdvrp.experiment.config import load_config
from mdvrp.experiment.plan import Experiment, package_hash

# Jobs use the Python that runs Snakemake, whether or not its environment is activated.
os.environ.update(PATH=os.pathsep.join([os.path.dirname(sys.executable), *os.get_exec_path()]))
ENVIRONMENT = os.path.join(workflow.basedir, "environment.yml")
STAGES = ("collect", "tables", "figures", "route_maps", "report")

try:
    experiment = Experiment(*load_config(Path(workflow.basedir), workflow.overwrite_configfiles, config))
except (InputError, InfeasibleError) as error:
    print(f"error: {error}", file=sys.stderr, flush=True)
    # Snakemake would add a traceback to any exception, SystemExit included.
    os._exit(2)
layout = experiment.layout
# The records are named too: Snakemake would not make a deleted one again while the tables exist.
FINISHED = [*experiment.records(), layout.report, *map(layout.done, STAGES)]
# Solvers take turns on each instance and seed, so that a slow spell of the machine hits all alike.
TURNS = {(job.variant, job.instance, job.seed): turn for turn, job in enumerate(experiment.jobs(), start=1)}


wildcard_constraints:
    solver=r"\w+",
    source=r"\w+",
    variant="[^/]+",
    instance="[^/]+",
    seed=r"\d+",


def job_of(wildcards):
    return experiment.job(wildcards.variant, wildcards.instance, int(wildcards.seed))


def turn_of(wildcards):
    return TURNS[wildcards.variant, wildcards.instance, int(wildcards.seed)]


def instance_files(wildcards):
    return experiment.cases[wildcards.instance].files


def compile_marker(wildcards):
    """Ancient, since a fresh compilation changes no result."""
    marker = experiment.compile_marker(wildcards.variant)
    return [ancient(marker)] if marker else []


def outputs_of(stage, paths):
    """Snakemake deletes a job's old output before it starts, unless that is marked for update.

    When the job fails, it puts that output back with a new date. The missing marker then shows that it is stale.
    """
    return [*map(update, paths), touch(layout.done(stage))]
