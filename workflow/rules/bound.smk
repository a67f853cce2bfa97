# Proven lower bounds. Those of Cordeau's instances are in instances/lower-bounds.csv, and cost nothing.


rule bound:
    """Branch-cut-and-price on one instance."""
    output:
        layout.bound("{instance}"),
    log:
        layout.log("lower-bounds/{instance}"),
    wildcard_constraints:
        instance=pipeline.one_of(experiment.cases),
    conda:
        "../envs/mdvrp.yaml"
    params:
        problem=pipeline.settings_of_bound,
        settings=lambda wildcards, threads: pipeline.settings,
        python=python_of,
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs bound {log:q} {params.settings:q} {wildcards.instance:q}"


rule bounds:
    """Lists them. Beside the instances, this file spares every later experiment the work."""
    input:
        expand(layout.bound("{instance}"), instance=pipeline.to_prove),
    output:
        layout.bounds,
    log:
        layout.log("bounds"),
    localrule: True
    conda:
        "../envs/mdvrp.yaml"
    params:
        **tracking("bounds"),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs bounds {log:q} {params.settings:q}"
