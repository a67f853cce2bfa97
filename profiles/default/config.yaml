# Snakemake applies this profile by itself.
scheduler: greedy
# Progress, without a list of files for each job. A job that fails says why by itself.
quiet: [rules, host]
# Every file is written atomically, so whatever a killed job left behind is whole, and need not be made again.
ignore-incomplete: true
