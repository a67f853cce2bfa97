# X instances (Uchoa and others, 2017). sisr gets the time that FILO2 took. filo2 must be on the PATH.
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
solvers: [filo2, sisr]
equal_time: true
gaps_against: best_known
baselines: []

variants:
  filo2: {command: "python examples/filo2.py {instance} {output} {seed} {iterations}", iterations: 20000, timeout: 600}
