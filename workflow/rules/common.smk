# The experiment that the config describes, and what the other rules share.

from mdvrp.workflow.pipeline import Pipeline

pipeline = Pipeline(workflow)  # stops at a mistake in the config, and names its line
experiment, layout = pipeline.experiment, pipeline.experiment.layout
# With its defaults, and `seeds: 5` as a list. A user's own keys stay as Snakemake has read them.
config.update({**experiment.config, **({"custom": config["custom"]} if "custom" in config else {})})


def runs_of(part):
    """Solvers × instances × seeds. A sweep's settings count as solvers."""
    records = expand(
        part.layout.record("{variant}", "{instance}", "{seed}"),
        variant=part.variants,
        instance=part.cases,
        seed=part.seeds,
    )
    return records + pipeline.outdated(part)


def run_of(part, wildcards):
    if wildcards.variant == part.tuned:
        checkpoints.tune.get()  # its setting is known only then
        pipeline.adopt_winner()
    return pipeline.run(part, wildcards)


def inputs_of(part):
    """Most runs have none. One at equal time needs the first solver's record, and a tuned one the winner."""

    def inputs(wildcards):
        needed, settled = run_of(part, wildcards).inputs()
        return needed + [ancient(path) for path in settled]

    return inputs


def params_of(part):
    """`settings` stands for the instance's content, the seed, the budget and the parameters; `code` for the solver."""
    return {
        "settings": lambda wildcards: run_of(part, wildcards).settings,
        "code": lambda wildcards: run_of(part, wildcards).code,
        "task": lambda wildcards, threads: run_of(part, wildcards).task,
        "python": python_of,
    }


def tables(*names):
    """Each as CSV, Markdown and LaTeX. A table that this experiment would leave empty is not made."""
    return [report(path, category="Tables") if path.endswith(".csv") else path for path in pipeline.tables(*names)]


def figures(*names):
    return [report(path, category="Figures") if path.endswith(".png") else path for path in pipeline.figures(*names)]


def tracking(job):
    """A job's params. Snakemake sees neither imported code nor the config that a job reads, so these carry both."""
    return {
        "code": pipeline.code_of(job),
        "config": pipeline.config_of(job),
        "settings": lambda wildcards, threads: pipeline.settings,
        "python": python_of,
    }


def python_of(wildcards, threads):
    """A param that depends on `threads` is not tracked, so nothing is repeated when Python moves."""
    return pipeline.python


RECORDS = [path for part in experiment.parts for path in runs_of(part)] + [layout.tuned] * bool(experiment.tuned)
BOUNDS = [layout.bounds, *map(layout.bound, pipeline.to_prove)] if pipeline.to_prove else []
TABLES = [layout.runs] + BOUNDS + pipeline.tables()
FIGURES = pipeline.figures() + pipeline.route_maps()
REPORT = [layout.report, layout.provenance]
FINISHED = RECORDS + TABLES + FIGURES + REPORT


wildcard_constraints:
    seed=r"0|[1-9]\d*",


onstart:
    pipeline.start()


onsuccess:
    pipeline.end(succeeded=True)


onerror:
    pipeline.end(succeeded=False)
