# Neither rule declares an output: Snakemake would take a committed one as up to date.


rule verify:
    """Fail unless every run has exactly the distance of the committed run."""
    input:
        experiment.records(),
        layout.runs,
        layout.done("collect"),
    log:
        layout.log("verify"),
    conda:
        ENVIRONMENT
    params:
        config=lambda wildcards: experiment.to_json(),
    shell:
        "python -m mdvrp.cli.jobs verify {params.config:q} 2> {log:q}"


rule reference:
    """Make this experiment's results the committed ones."""
    input:
        FINISHED,
    log:
        layout.log("reference"),
    conda:
        ENVIRONMENT
    params:
        config=lambda wildcards: experiment.to_json(),
    shell:
        "python -m mdvrp.cli.jobs reference {params.config:q} 2> {log:q}"
