# Made-up days with breaks, several windows and open routes. Write them first: python benchmarks/generate_days.py --seeds 1
format: 1
reference: {folder: benchmarks/results, figures: []}
instances:
  - {file: results/generated/week-250-1.xlsx, matrix: results/generated/roads-250-1.json}
  - {file: results/generated/week-1000-1.xlsx, matrix: results/generated/roads-1000-1.json}
seeds: 1
solvers: [sisr, vroom]
time_limit: 20
gaps_against: best_known
baselines: []
