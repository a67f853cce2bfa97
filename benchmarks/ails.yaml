# Six X instances for 120 s, against AILS-II. ails must be on the PATH: see docs/experiments.md.
format: 1
reference: {folder: benchmarks/results, figures: []}
instances:
  - {file: data/Instances/CVRP/X-n322-k28.vrp, round: true}
  - {file: data/Instances/CVRP/X-n420-k130.vrp, round: true}
  - {file: data/Instances/CVRP/X-n513-k21.vrp, round: true}
  - {file: data/Instances/CVRP/X-n670-k130.vrp, round: true}
  - {file: data/Instances/CVRP/X-n801-k40.vrp, round: true}
  - {file: data/Instances/CVRP/X-n1001-k43.vrp, round: true}
seeds: 1
solvers: [sisr, ails]
time_limit: 120
gaps_against: best_known
baselines: []

variants:
  ails: {command: "ails {instance} {output} {time}"}
