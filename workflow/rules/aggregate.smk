# From the records to the paper's Tables 1 to 3.


rule collect:
    """Check every record against its checksum, its settings and its instance, and list the runs."""
    input:
        runs_of(experiment),
        BOUNDS,
    output:
        layout.runs,
        layout.traces,
        layout.collected,
    log:
        layout.log("collect"),
    localrule: True
    conda:
        "../envs/mdvrp.yaml"
    params:
        **tracking("collect"),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs collect {log:q} {params.settings:q}"


rule table1:
    """Table 1: the best and the mean run on each instance, and their gaps."""
    input:
        rules.collect.output,
        pipeline.published,
    output:
        tables("table1", "runs"),
    log:
        layout.log("table1"),
    localrule: True
    conda:
        "../envs/mdvrp.yaml"
    params:
        **tracking("tables"),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs tables {log:q} {params.settings:q} {output:q}"


rule comparison:
    """Tables 2 and 3: our parameters and gaps beside the published ones."""
    input:
        rules.table1.output,
        pipeline.published,
    output:
        tables("table2", "table3", "comparison"),
    log:
        layout.log("comparison"),
    localrule: True
    conda:
        "../envs/mdvrp.yaml"
    params:
        **tracking("tables"),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs tables {log:q} {params.settings:q} {output:q}"


rule tables:
    """Every table."""
    input:
        TABLES,
