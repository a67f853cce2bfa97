# Mixed fleets (Pessoa, Sadykov and Uchoa, 2018). PyVRP's setting is the best of pyvrp-tuning-30s.yaml.
format: 1
reference: {folder: benchmarks/results, figures: []}
instances:
  - data/Instances/HFVRP/X115-HVRP.vrp
  - data/Instances/HFVRP/X139-HD.vrp
  - data/Instances/HFVRP/X176-FSMFD.vrp
  - data/Instances/HFVRP/X204-FSMD.vrp
  - data/Instances/HFVRP/X256-FSMF.vrp
  - data/Instances/HFVRP/X289-HVRP.vrp
  - data/Instances/HFVRP/X359-HD.vrp
  - data/Instances/HFVRP/X401-FSMFD.vrp
  - data/Instances/HFVRP/X480-FSMD.vrp
  - data/Instances/HFVRP/X586-FSMF.vrp
seeds: 1
solvers: [sisr, pyvrp, pyvrp-tuned]
time_limit: 30
gaps_against: best_known
baselines: []

variants:
  pyvrp-tuned: {solver: pyvrp, parameters: {history_length: 50, num_neighbours: 25, max_penalty: 1000}}
