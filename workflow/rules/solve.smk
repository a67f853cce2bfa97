# The seeded runs. `runs_of`, in common.smk, expands them.


rule solve:
    """One solver on one instance with one seed. The record holds its checked solution."""
    input:
        inputs_of(experiment),
    output:
        update(layout.record("{variant}", "{instance}", "{seed}")),  # the old record stays until the new one is whole
    log:
        layout.log("{variant}/{instance}/{seed}"),
    wildcard_constraints:
        variant=pipeline.one_of(experiment.variants),
        instance=pipeline.one_of(experiment.cases),
    conda:
        "../envs/mdvrp.yaml"
    priority: pipeline.turn_of
    params:
        **params_of(experiment),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs solve {log:q} {params.task:q}"


if experiment.training:

    use rule solve as train with:
        input:
            inputs_of(experiment.training),
        output:
            update(experiment.training.layout.record("{variant}", "{instance}", "{seed}")),
        log:
            experiment.training.layout.log("{variant}/{instance}/{seed}"),
        wildcard_constraints:
            variant=pipeline.one_of(experiment.training.variants),
            instance=pipeline.one_of(experiment.training.cases),
        params:
            **params_of(experiment.training),

    checkpoint tune:
        """Choose the best setting on the training runs."""
        input:
            runs_of(experiment.training),
        output:
            layout.tuned,
        log:
            layout.log("tune"),
        localrule: True
        conda:
            "../envs/mdvrp.yaml"
        params:
            **tracking("tune"),
        shell:
            "{params.python:q} -m mdvrp.workflow.jobs tune {log:q} {params.settings:q}"


rule outdated:
    """Snakemake compares params only for files that it made. This input stands in where another release made one."""
    output:
        touch(pipeline.marker("{run}")),
    localrule: True
