# Chooses PyVRP's setting for each of time-windows.yaml, mixed-fleets.yaml and days.yaml, on a seed that they do not use.
# Write the days first: python benchmarks/generate_days.py --seeds 1001
format: 1
reference: {folder: benchmarks/results, figures: []}
instances:
  - data/Instances/MDVRPTW/PR13A.vrp
  - data/Instances/MDVRPTW/PR19B.vrp
  - data/Instances/HFVRP/X289-HVRP.vrp
  - data/Instances/HFVRP/X401-FSMFD.vrp
  - {file: results/generated/day-250-1001.xlsx, matrix: results/generated/roads-250-1001.json}
  - {file: results/generated/day-1000-1001.xlsx, matrix: results/generated/roads-1000-1001.json}
seeds: [1001]
solvers: [short, shorter, cheap, cheaper, wide]
time_limit: 30
clock: cpu
gaps_against: best_known
baselines: []

variants:
  short: {solver: pyvrp, parameters: {history_length: 50, num_neighbours: 25}}
  cheap: {solver: pyvrp, parameters: {history_length: 50, num_neighbours: 25, max_penalty: 1000}}
  cheaper: {solver: pyvrp, parameters: {history_length: 50, num_neighbours: 25, max_penalty: 30}}
  shorter: {solver: pyvrp, parameters: {history_length: 15, num_neighbours: 25, max_penalty: 1000}}
  wide: {solver: pyvrp, parameters: {history_length: 15, num_neighbours: 50, max_penalty: 30}}
