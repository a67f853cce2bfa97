# Chooses PyVRP's setting for x.yaml, at about the time that FILO2 takes there.
format: 1
reference: {folder: benchmarks/results, figures: []}
instances:
  - {file: data/Instances/CVRP/X-n480-k70.vrp, round: true}
  - {file: data/Instances/CVRP/X-n716-k35.vrp, round: true}
seeds: 1
time_limit: 15
gaps_against: best_known
baselines: []

sweeps:
  setting: {solver: pyvrp, grid: {history_length: [15, 50], num_neighbours: [20, 50], max_penalty: [100, 100000]}}
tuning:
  instances:
    - {file: data/Instances/CVRP/X-n322-k28.vrp, round: true}
    - {file: data/Instances/CVRP/X-n586-k159.vrp, round: true}
    - {file: data/Instances/CVRP/X-n876-k59.vrp, round: true}
  seeds: 1
