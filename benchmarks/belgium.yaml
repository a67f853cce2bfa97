# Two Belgian instances (Arnold, Gendreau and Sörensen, 2019) for 120 s, against AILS-II. ails must be on the PATH.
format: 1
reference: {folder: benchmarks/results, figures: [convergence]}
instances:
  - {file: data/Instances/CVRP/XXL/Leuven2.vrp, round: true}
  - {file: data/Instances/CVRP/XXL/Ghent1.vrp, round: true}
seeds: 1
solvers: [sisr, ails]
time_limit: 120
gaps_against: best_known
baselines: []

variants:
  ails: {command: "ails {instance} {output} {time}"}
