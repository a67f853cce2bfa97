from mdvrp.experiment.plan import package_hash
from mdvrp.report import catalogue
from mdvrp.workflow.receipts import receipt_path, run_name
from mdvrp.workflow.session import Session

session = Session(workflow)
experiment, layout = session.experiment, session.layout
ENVIRONMENT = session.environment
STAGES = ("collect", "tables", "figures", "route_maps", "report")
# The receipts are named too: Snakemake would not make a missing one again while the tables exist.
FINISHED = [*session.receipts, layout.report, *map(layout.done, STAGES), *([layout.tuned] if experiment.tuned else [])]


def outputs_of(stage, paths):
    """Snakemake deletes a job's old output before it starts, unless that is marked for update.

    When the job fails, it puts that output back with a new date. The missing marker then shows that it is stale.
    """
    return [*map(update, paths), touch(layout.done(stage))]


def python_of(wildcards, threads):
    """With `threads`, Snakemake takes the value as derived, and reruns nothing when Python moves."""
    return session.python


def task_of(wildcards):
    return session.tasks[wildcards.token]


def needs_of(wildcards):
    """Ancient, since the records, and not the dates of files, say whether a run is due."""
    return [ancient(path) for path in task_of(wildcards).needs]


def receipt_of(wildcards):
    return session.receipt_of(wildcards.variant, wildcards.instance, wildcards.seed)


wildcard_constraints:
    variant="[^/]+",
    instance="[^/]+",
    seed=r"\d+",
    token=r"\w+",


localrules:
    record,
    tune,
    verify,
    reference,
    collect,
    tables,
    figures,
    route_maps,
    report,


onstart:
    session.start()


onsuccess:
    session.succeed()


include: "solve.smk"
include: "analyse.smk"
include: "reference.smk"
