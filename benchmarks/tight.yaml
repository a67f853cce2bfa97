# A made-up day around a plan that needs every vehicle. Write it first: python benchmarks/generate_days.py --seeds 1
format: 1
reference: {folder: benchmarks/results, figures: []}
instances:
  - results/generated/tight-1000-1.csv
seeds: 5
solvers: [sisr]
time_limit: 30
gaps_against: best_known
baselines: []
