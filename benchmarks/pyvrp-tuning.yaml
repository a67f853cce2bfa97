# Chooses PyVRP's setting for 5 s on Cordeau's instances. It trains on hard ones, where the settings differ most.
format: 1
reference: {folder: benchmarks/results, figures: []}
instances: [p09, p11, p22, pr05, pr10]
seeds: 1
time_limit: 5
gaps_against: best_known
baselines: []

sweeps:
  setting: {solver: pyvrp, grid: {history_length: [15, 50, 150], num_neighbours: [20, 50], max_penalty: [10, 100]}}
tuning: {instances: [p08, p10, p21, pr04, pr06, pr09], seeds: 1}
