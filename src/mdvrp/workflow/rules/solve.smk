RUN = run_name("{variant}", "{instance}", "{seed}", "{token}")


rule solve:
    """One run. It writes its record, and the receipt that stands for it: see workflow/receipts.py."""
    input:
        needs_of,
    output:
        receipt_path(layout, RUN),
    log:
        layout.log(RUN),
    conda:
        ENVIRONMENT
    priority: lambda wildcards: session.turns[wildcards.token]
    params:
        python=python_of,
        task=lambda wildcards: task_of(wildcards).argument,
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs solve {log:q} {params.task:q} {output:q}"


rule record:
    """Lets a single record be asked for by its path."""
    input:
        receipt_of,
    output:
        update(touch(layout.record("{variant}", "{instance}", "{seed}"))),
    log:
        layout.log("{variant}/{instance}/{seed}"),


rule tune:
    """Choose the best setting on the training runs."""
    input:
        session.training_receipts,
    output:
        outputs_of("tune", [layout.tuned]),
    log:
        layout.log("tune"),
    conda:
        ENVIRONMENT
    params:
        python=python_of,
        plan=lambda wildcards: session.plan,
    shell:
        "{params.python:q} -m mdvrp.workflow.jobs tune {log:q} {params.plan:q}"
