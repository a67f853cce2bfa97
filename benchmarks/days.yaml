# Made-up days with windows, skills and a mixed fleet. Write them first: python benchmarks/generate_days.py --seeds 1
# PyVRP's setting is the best of pyvrp-tuning-30s.yaml.
format: 1
reference: {folder: benchmarks/results, figures: []}
instances:
  - {file: results/generated/day-250-1.xlsx, matrix: results/generated/roads-250-1.json}
  - {file: results/generated/day-1000-1.xlsx, matrix: results/generated/roads-1000-1.json}
seeds: 2
solvers: [sisr, pyvrp, pyvrp-tuned]
time_limit: 30
gaps_against: best_known
baselines: []

variants:
  pyvrp-tuned: {solver: pyvrp, parameters: {history_length: 50, num_neighbours: 25, max_penalty: 30}}
