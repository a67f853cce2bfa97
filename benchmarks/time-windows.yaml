# Several depots with time windows (Vidal and others, 2013). PyVRP's setting is the best of pyvrp-tuning-30s.yaml.
format: 1
reference: {folder: benchmarks/results, figures: []}
instances:
  - data/Instances/MDVRPTW/PR11A.vrp
  - data/Instances/MDVRPTW/PR11B.vrp
  - data/Instances/MDVRPTW/PR13A.vrp
  - data/Instances/MDVRPTW/PR13B.vrp
  - data/Instances/MDVRPTW/PR15A.vrp
  - data/Instances/MDVRPTW/PR15B.vrp
  - data/Instances/MDVRPTW/PR17A.vrp
  - data/Instances/MDVRPTW/PR17B.vrp
  - data/Instances/MDVRPTW/PR19A.vrp
  - data/Instances/MDVRPTW/PR19B.vrp
  - data/Instances/MDVRPTW/PR21A.vrp
  - data/Instances/MDVRPTW/PR21B.vrp
  - data/Instances/MDVRPTW/PR23A.vrp
  - data/Instances/MDVRPTW/PR23B.vrp
seeds: 1
solvers: [sisr, pyvrp, pyvrp-tuned]
time_limit: 30
gaps_against: best_known
baselines: []

variants:
  pyvrp-tuned: {solver: pyvrp, parameters: {history_length: 15, num_neighbours: 50, max_penalty: 30}}
