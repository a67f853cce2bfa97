# The paper's t-tests, and the tests that it lacks.


rule t_tests:
    """Tables 4 and 5: paired t-tests on the best and the mean gaps."""
    input:
        rules.comparison.output,
    output:
        tables("table4", "table5", "without_impossible"),
    log:
        layout.log("t_tests"),
    localrule: True
    conda:
        "../envs/mdvrp.yaml"
    params:
        **tracking("tables"),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs tables {log:q} {params.settings:q} {output:q}"


rule statistics:
    """Wilcoxon's and Friedman's tests, a sweep's effects, the verdicts on the paper's claims, and all other tables."""
    input:
        rules.comparison.output,
        pipeline.evidence,
        [layout.tuned] if experiment.tuned else [],
    output:
        tables(*pipeline.further_tables),
    log:
        layout.log("statistics"),
    localrule: True
    conda:
        "../envs/mdvrp.yaml"
    params:
        **tracking("tables"),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs tables {log:q} {params.settings:q} {output:q}"
