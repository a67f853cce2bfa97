# 1,000 customers with time windows (Gehring and Homberger, 1999).
format: 1
reference: {folder: benchmarks/results, figures: []}
instances:
  - {file: data/Instances/VRPTW/C1_10_2.vrp, rounding: dimacs}
  - {file: data/Instances/VRPTW/C2_10_6.vrp, rounding: dimacs}
  - {file: data/Instances/VRPTW/R1_10_6.vrp, rounding: dimacs}
  - {file: data/Instances/VRPTW/R2_10_2.vrp, rounding: dimacs}
  - {file: data/Instances/VRPTW/RC1_10_2.vrp, rounding: dimacs}
  - {file: data/Instances/VRPTW/RC2_10_6.vrp, rounding: dimacs}
seeds: 1
solvers: [sisr, pyvrp, pyvrp-tuned]
time_limit: 20
gaps_against: best_known
baselines: []

variants:
  pyvrp-tuned: {solver: pyvrp, parameters: {history_length: 30, max_penalty: 100}}
