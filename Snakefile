"""Runs config/config.yaml, or the experiment that --configfile lays over it."""


include: "workflow/rules/common.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/analyse.smk"
include: "workflow/rules/reference.smk"


localrules:
    all,
    verify,
    reference,
    collect,
    tables,
    figures,
    route_maps,
    report,


rule all:
    default_target: True
    input:
        FINISHED,
