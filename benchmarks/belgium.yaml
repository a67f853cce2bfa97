# The Belgian instances (Arnold, Gendreau and Sörensen, 2019), at FILO2's time. filo2 must be on the PATH.
format: 1
reference: {folder: benchmarks/results, figures: [convergence]}
instances:
  - {file: data/Instances/CVRP/XXL/Antwerp2.vrp, round: true}
  - {file: data/Instances/CVRP/XXL/Brussels2.vrp, round: true}
  - {file: data/Instances/CVRP/XXL/Flanders1.vrp, round: true}
  - {file: data/Instances/CVRP/XXL/Ghent1.vrp, round: true}
  - {file: data/Instances/CVRP/XXL/Leuven1.vrp, round: true}
  - {file: data/Instances/CVRP/XXL/Leuven2.vrp, round: true}
seeds: 1
solvers: [filo2, sisr]
equal_time: true
gaps_against: best_known
baselines: []

variants:
  filo2: {command: "python examples/filo2.py {instance} {output} {seed} {iterations}", iterations: 60000, timeout: 1800}
