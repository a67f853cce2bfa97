rule collect:
    """Check every record against its checksum, its settings and its instance."""
    input:
        session.receipts,
    output:
        outputs_of("collect", [layout.runs, layout.traces, layout.provenance]),
    log:
        layout.log("collect"),
    conda:
        ENVIRONMENT
    params:
        python=python_of,
        plan=lambda wildcards: session.plan,
        instances=session.instances,
        source=package_hash("experiment"),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs collect {log:q} {params.plan:q}"


rule tables:
    input:
        layout.runs,
        layout.traces,
        layout.done("collect"),
        session.published,
    output:
        outputs_of("tables", catalogue.table_files(experiment)),
    log:
        layout.log("tables"),
    conda:
        ENVIRONMENT
    params:
        python=python_of,
        plan=lambda wildcards: session.plan,
        source=package_hash("analysis", "paper", "report"),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs tables {log:q} {params.plan:q}"


rule figures:
    input:
        layout.runs,
        layout.table("table3"),
        layout.done("tables"),
    output:
        outputs_of("figures", catalogue.figure_files(experiment)),
    log:
        layout.log("figures"),
    conda:
        ENVIRONMENT
    params:
        python=python_of,
        plan=lambda wildcards: session.plan,
        source=package_hash("plots"),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs figures {log:q} {params.plan:q}"


rule route_maps:
    input:
        layout.runs,
        layout.done("collect"),
    output:
        outputs_of("route_maps", catalogue.route_map_files(experiment)),
    log:
        layout.log("route_maps"),
    conda:
        ENVIRONMENT
    params:
        python=python_of,
        plan=lambda wildcards: session.plan,
        source=package_hash("plots"),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs route_maps {log:q} {params.plan:q}"


rule report:
    input:
        catalogue.table_files(experiment),
        catalogue.figure_files(experiment),
        catalogue.route_map_files(experiment),
        layout.provenance,
    output:
        outputs_of("report", [layout.report]),
    log:
        layout.log("report"),
    conda:
        ENVIRONMENT
    params:
        python=python_of,
        plan=lambda wildcards: session.plan,
        source=package_hash("report"),
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs report {log:q} {params.plan:q}"
