# Customers with prizes (PyVRP's authors, on Gehring and Homberger's instances).
format: 1
reference: {folder: benchmarks/results, figures: []}
instances:
  - {file: data/Instances/PCVRPTW/C1_10_3.vrp, rounding: dimacs}
  - {file: data/Instances/PCVRPTW/C2_10_6.vrp, rounding: dimacs}
  - {file: data/Instances/PCVRPTW/R1_10_6.vrp, rounding: dimacs}
  - {file: data/Instances/PCVRPTW/R2_10_2.vrp, rounding: dimacs}
  - {file: data/Instances/PCVRPTW/RC1_10_2.vrp, rounding: dimacs}
  - {file: data/Instances/PCVRPTW/RC2_10_6.vrp, rounding: dimacs}
seeds: 1
solvers: [sisr, pyvrp, pyvrp-tuned]
time_limit: 20
gaps_against: best_known
baselines: []

variants:
  pyvrp-tuned: {solver: pyvrp, parameters: {history_length: 30, max_penalty: 100}}
