rule compile:
    """Fill the compile cache once, so that the runs do not each compile."""
    output:
        touch(layout.compiled("{solver}", "{source}")),
    log:
        layout.log("compile-{solver}-{source}"),
    conda:
        ENVIRONMENT
    priority: len(TURNS) + 1
    shell:
        "python -m mdvrp.cli.jobs compile {wildcards.solver:q} 2> {log:q}"


rule solve:
    """One run. Its parameters hold all that decides its result, and nothing else."""
    input:
        instance_files,
        compile_marker,
    output:
        update(layout.record("{variant}", "{instance}", "{seed}")),
    log:
        layout.log("{variant}/{instance}/{seed}"),
    conda:
        ENVIRONMENT
    priority: turn_of
    params:
        job=lambda wildcards: job_of(wildcards).to_json(),
    shell:
        "python -m mdvrp.cli.jobs solve {params.job:q} {output:q} 2> {log:q}"
