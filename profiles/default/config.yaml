# Snakemake applies this profile by itself.
scheduler: greedy
show-failed-logs: true
# Every file is written atomically, so whatever a killed job left behind is whole, and need not be made again.
ignore-incomplete: true
