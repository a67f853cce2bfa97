# Neither rule declares an output: Snakemake would take a committed one as up to date.


rule verify:
    """Fail unless every run has exactly the distance of the committed run."""
    input:
        session.receipts,
        layout.runs,
        layout.done("collect"),
    log:
        layout.log("verify"),
    conda:
        ENVIRONMENT
    params:
        python=python_of,
        plan=lambda wildcards: session.plan,
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs verify {log:q} {params.plan:q}"


rule reference:
    """Make this experiment's results the committed ones."""
    input:
        FINISHED,
    log:
        layout.log("reference"),
    conda:
        ENVIRONMENT
    params:
        python=python_of,
        plan=lambda wildcards: session.plan,
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs reference {log:q} {params.plan:q}"
