# Second trips, with goods that are ready later (Yang, 2023 and 2024).
format: 1
reference: {folder: benchmarks/results, figures: []}
instances:
  - {file: data/Instances/MTVRPTWR/C2_2_03R0.75.vrp, rounding: dimacs}
  - {file: data/Instances/MTVRPTWR/C2_2_07R0.25.vrp, rounding: dimacs}
  - {file: data/Instances/MTVRPTWR/R2_2_03R0.25.vrp, rounding: dimacs}
  - {file: data/Instances/MTVRPTWR/R2_2_07R0.5.vrp, rounding: dimacs}
  - {file: data/Instances/MTVRPTWR/RC2_2_03R0.5.vrp, rounding: dimacs}
  - {file: data/Instances/MTVRPTWR/RC2_2_07R0.75.vrp, rounding: dimacs}
seeds: 1
solvers: [sisr, pyvrp, pyvrp-tuned]
time_limit: 20
gaps_against: best_known
baselines: []

variants:
  pyvrp-tuned: {solver: pyvrp, parameters: {history_length: 30, max_penalty: 100}}
