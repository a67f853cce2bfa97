rule collect:
    """Check every record against its checksum, its settings and its instance."""
    input:
        experiment.records(),
    output:
        outputs_of("collect", [layout.runs, layout.traces, layout.provenance]),
    log:
        layout.log("collect"),
    conda:
        ENVIRONMENT
    params:
        config=lambda wildcards: experiment.to_json(),
        source=package_hash("experiment"),
    shell:
        "python -m mdvrp.cli.jobs collect {params.config:q} 2> {log:q}"


rule tables:
    input:
        layout.runs,
        layout.traces,
        layout.done("collect"),
        experiment.published_files(),
        [other.table("variants") for other in layout.others()],
    output:
        outputs_of("tables", layout.table_files()),
    log:
        layout.log("tables"),
    conda:
        ENVIRONMENT
    params:
        config=lambda wildcards: experiment.to_json(),
        source=package_hash("analysis"),
    shell:
        "python -m mdvrp.cli.jobs tables {params.config:q} 2> {log:q}"


rule figures:
    input:
        layout.runs,
        layout.table("table3"),
        layout.done("tables"),
    output:
        outputs_of("figures", layout.figure_files()),
    log:
        layout.log("figures"),
    conda:
        ENVIRONMENT
    params:
        config=lambda wildcards: experiment.to_json(),
        source=package_hash("plots"),
    shell:
        "python -m mdvrp.cli.jobs figures {params.config:q} 2> {log:q}"


rule route_maps:
    input:
        layout.runs,
        layout.done("collect"),
    output:
        outputs_of("route_maps", layout.route_map_files(experiment.cases)),
    log:
        layout.log("route_maps"),
    conda:
        ENVIRONMENT
    params:
        config=lambda wildcards: experiment.to_json(),
        source=package_hash("plots"),
    shell:
        "python -m mdvrp.cli.jobs route_maps {params.config:q} 2> {log:q}"


rule report:
    input:
        layout.table_files(),
        layout.figure_files(),
        layout.route_map_files(experiment.cases),
        layout.provenance,
        [other.figure("convergence") for other in layout.others()],
    output:
        outputs_of("report", [layout.report]),
    log:
        layout.log("report"),
    conda:
        ENVIRONMENT
    params:
        config=lambda wildcards: experiment.to_json(),
        source=package_hash("report"),
    shell:
        "python -m mdvrp.cli.jobs report {params.config:q} 2> {log:q}"
