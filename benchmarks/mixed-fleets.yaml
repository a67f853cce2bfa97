# Mixed fleets (Pessoa, Sadykov and Uchoa, 2018). PyVRP's setting is the best of pyvrp-tuning-30s.yaml.
format: 1
reference: {folder: benchmarks/results, figures: []}
instances:
  - data/Instances/HFVRP/X223-HVRP.vrp
  - data/Instances/HFVRP/X266-HD.vrp
  - data/Instances/HFVRP/X303-FSMFD.vrp
  - data/Instances/HFVRP/X344-FSMD.vrp
  - data/Instances/HFVRP/X439-FSMF.vrp
  - data/Instances/HFVRP/X524-HD.vrp
seeds: 1
solvers: [sisr, pyvrp, pyvrp-tuned]
time_limit: 30
gaps_against: best_known
baselines: []

variants:
  pyvrp-tuned: {solver: pyvrp, parameters: {history_length: 50, num_neighbours: 25, max_penalty: 1000}}
