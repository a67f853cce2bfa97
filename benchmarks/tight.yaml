# Made-up days, each around a plan that needs every vehicle. Write them first:
# python benchmarks/generate_days.py --sizes 1000 --seeds 1 2 3 4 5 6 7 8 9 10
format: 1
reference: {folder: benchmarks/results, figures: []}
instances:
  - results/generated/tight-1000-1.csv
  - results/generated/tight-1000-2.csv
  - results/generated/tight-1000-3.csv
  - results/generated/tight-1000-4.csv
  - results/generated/tight-1000-5.csv
  - results/generated/tight-1000-6.csv
  - results/generated/tight-1000-7.csv
  - results/generated/tight-1000-8.csv
  - results/generated/tight-1000-9.csv
  - results/generated/tight-1000-10.csv
seeds: 1
solvers: [sisr]
time_limit: 30
gaps_against: best_known
baselines: []
