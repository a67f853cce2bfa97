"""Runs config/config.yaml, or the experiment that --configfile lays over it."""

from mdvrp.workflow import RULES


include: RULES


rule all:
    default_target: True
    input:
        FINISHED,
