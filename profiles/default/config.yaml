# Snakemake applies this profile by itself.
scheduler: greedy
# Progress, without a list of files for each job. A job that fails says why by itself.
quiet: [rules, host]
# Every file is written atomically, so whatever a killed job left behind is whole, and need not be made again.
ignore-incomplete: true

# These lines give a syntax error in a --configfile its line number, which Snakemake leaves out.
__use_yte__: true
__definitions__:
  - from mdvrp.workflow import check_config_files
show-failed-logs: ?check_config_files()
