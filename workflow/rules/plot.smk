# The paper's figures, and ours. Each is a PNG and a PDF.


rule fig5:
    """Fig. 5: the best gap on each instance."""
    input:
        rules.comparison.output,
    output:
        figures("fig5", "fig5-linear"),
    log:
        layout.log("fig5"),
    localrule: True
    conda:
        "../envs/mdvrp.yaml"
    params:
        **tracking("figures"),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs figures {log:q} {params.settings:q} {output:q}"


rule fig6:
    """Fig. 6: the mean gap on each instance."""
    input:
        rules.comparison.output,
    output:
        figures("fig6", "fig6-linear"),
    log:
        layout.log("fig6"),
    localrule: True
    conda:
        "../envs/mdvrp.yaml"
    params:
        **tracking("figures"),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs figures {log:q} {params.settings:q} {output:q}"


rule charts:
    """Fig. 1, the spread over seeds, convergence, and all other figures."""
    input:
        rules.comparison.output,
        pipeline.evidence,
    output:
        figures(*pipeline.further_figures),
    log:
        layout.log("charts"),
    localrule: True
    conda:
        "../envs/mdvrp.yaml"
    params:
        **tracking("figures"),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs figures {log:q} {params.settings:q} {output:q}"


rule route_maps:
    """The best routes of each instance."""
    input:
        rules.collect.output,
    output:
        pipeline.route_maps(),
    log:
        layout.log("route_maps"),
    localrule: True
    conda:
        "../envs/mdvrp.yaml"
    params:
        **tracking("route_maps"),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs route_maps {log:q} {params.settings:q}"


rule figures:
    """Every figure."""
    input:
        FIGURES,
