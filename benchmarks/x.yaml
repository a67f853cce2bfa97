# The X instances (Uchoa and others, 2017). sisr gets the time that FILO2 took. filo2 must be on the PATH.
format: 1
reference: {folder: benchmarks/results, figures: []}
instances:
  - {file: data/Instances/CVRP/X-n157-k13.vrp, round: true}
  - {file: data/Instances/CVRP/X-n200-k36.vrp, round: true}
  - {file: data/Instances/CVRP/X-n256-k16.vrp, round: true}
  - {file: data/Instances/CVRP/X-n322-k28.vrp, round: true}
  - {file: data/Instances/CVRP/X-n376-k94.vrp, round: true}
  - {file: data/Instances/CVRP/X-n420-k130.vrp, round: true}
  - {file: data/Instances/CVRP/X-n480-k70.vrp, round: true}
  - {file: data/Instances/CVRP/X-n513-k21.vrp, round: true}
  - {file: data/Instances/CVRP/X-n586-k159.vrp, round: true}
  - {file: data/Instances/CVRP/X-n670-k130.vrp, round: true}
  - {file: data/Instances/CVRP/X-n716-k35.vrp, round: true}
  - {file: data/Instances/CVRP/X-n801-k40.vrp, round: true}
  - {file: data/Instances/CVRP/X-n876-k59.vrp, round: true}
  - {file: data/Instances/CVRP/X-n936-k151.vrp, round: true}
  - {file: data/Instances/CVRP/X-n1001-k43.vrp, round: true}
seeds: 1
solvers: [filo2, sisr]
equal_time: true
gaps_against: best_known
baselines: []

variants:
  filo2: {command: "python examples/filo2.py {instance} {output} {seed} {iterations}", iterations: 20000, timeout: 600}
