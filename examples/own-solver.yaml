# An outside solver and published figures beside sisr.
format: 1
instances: [p01, p02, p03]
seeds: [1, 2]
solvers: [sisr, nearest-neighbour]
time_limit: 1
baselines: []
baseline_files: [examples/published.csv]

variants:
  nearest-neighbour:
    command: python examples/nearest_neighbour.py {instance} {seed} {output}
