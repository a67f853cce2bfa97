# 2.4 s for each customer, which is the budget that PyVRP's defaults are made for.
format: 1
reference: {folder: benchmarks/results, figures: []}
instances:
  - p07
  - data/Instances/HFVRP/X115-HVRP.vrp
  - {file: data/Instances/CVRP/X-n200-k36.vrp, round: true}
seeds: 1
solvers: [sisr, pyvrp]
gaps_against: best_known
baselines: []

per_instance:
  p07: {time_limit: 240}
  X115-HVRP: {time_limit: 274}
  X-n200-k36: {time_limit: 478}
