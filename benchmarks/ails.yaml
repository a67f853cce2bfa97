# X instances (Uchoa and others, 2017) for 120 s, against AILS-II. ails must be on the PATH: see docs/experiments.md.
format: 1
reference: {folder: benchmarks/results, figures: []}
instances:
  - {file: data/Instances/CVRP/X-n261-k13.vrp, round: true}
  - {file: data/Instances/CVRP/X-n331-k15.vrp, round: true}
  - {file: data/Instances/CVRP/X-n401-k29.vrp, round: true}
  - {file: data/Instances/CVRP/X-n469-k138.vrp, round: true}
  - {file: data/Instances/CVRP/X-n573-k30.vrp, round: true}
  - {file: data/Instances/CVRP/X-n685-k75.vrp, round: true}
  - {file: data/Instances/CVRP/X-n783-k48.vrp, round: true}
  - {file: data/Instances/CVRP/X-n979-k58.vrp, round: true}
seeds: 1
solvers: [sisr, ails]
time_limit: 120
gaps_against: best_known
baselines: []

variants:
  ails: {command: "ails {instance} {output} {time}"}
