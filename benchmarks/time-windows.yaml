# Several depots with time windows (Vidal and others, 2013). PyVRP's setting is the best of pyvrp-tuning-30s.yaml.
format: 1
reference: {folder: benchmarks/results, figures: []}
instances:
  - data/Instances/MDVRPTW/PR12B.vrp
  - data/Instances/MDVRPTW/PR14A.vrp
  - data/Instances/MDVRPTW/PR16A.vrp
  - data/Instances/MDVRPTW/PR16B.vrp
  - data/Instances/MDVRPTW/PR18A.vrp
  - data/Instances/MDVRPTW/PR20B.vrp
seeds: 1
solvers: [sisr, pyvrp, pyvrp-tuned]
time_limit: 30
gaps_against: best_known
baselines: []

variants:
  pyvrp-tuned: {solver: pyvrp, parameters: {history_length: 15, num_neighbours: 50, max_penalty: 30}}
