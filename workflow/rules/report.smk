# What a reader opens, and the committed run.


rule provenance:
    """The commit, the config, the versions and the hardware."""
    input:
        layout.collected,
    output:
        layout.provenance,
    log:
        layout.log("provenance"),
    localrule: True
    conda:
        "../envs/mdvrp.yaml"
    params:
        **tracking("provenance"),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs provenance {log:q} {params.settings:q}"


rule report:
    """One page that opens offline."""
    input:
        TABLES,
        FIGURES,
        layout.provenance,
        pipeline.evidence,
    output:
        report(layout.report, category="Report"),
    log:
        layout.log("report"),
    localrule: True
    conda:
        "../envs/mdvrp.yaml"
    params:
        **tracking("report"),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs report {log:q} {params.settings:q}"


rule article:
    """The reproduction as a short PDF. It needs LaTeX."""
    input:
        TABLES,
        FIGURES,
        layout.provenance,
        pipeline.evidence,
    output:
        layout.article("tex"),
        layout.article("pdf"),
    log:
        layout.log("article"),
    localrule: True
    conda:
        "../envs/mdvrp.yaml"
    params:
        **tracking("article"),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs article {log:q} {params.settings:q}"


# These two declare no output, since Snakemake would take a committed one as up to date.
rule verify:
    """Fail unless every run has exactly the distance of the committed run."""
    input:
        RECORDS,
        rules.collect.output,
    log:
        layout.log("verify"),
    localrule: True
    conda:
        "../envs/mdvrp.yaml"
    params:
        **tracking("verify"),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs verify {log:q} {params.settings:q}"


rule reference:
    """Make this experiment's results the committed ones."""
    input:
        FINISHED,
    log:
        layout.log("reference"),
    localrule: True
    conda:
        "../envs/mdvrp.yaml"
    params:
        **tracking("reference"),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs reference {log:q} {params.settings:q}"
