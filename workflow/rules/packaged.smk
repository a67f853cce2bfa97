# What `include: RULES` brings to a Snakefile of version 1.1 or 1.2: the same rules, from the package.


include: "common.smk"
include: "solve.smk"
include: "bound.smk"
include: "aggregate.smk"
include: "test.smk"
include: "plot.smk"
include: "report.smk"
