# Lower bounds against sisr's plans. Write the instances first: python benchmarks/generate.py --sizes 60 100 150
format: 1
reference: {folder: benchmarks/results, figures: []}
instances:
  - results/generated/uniform-short-60.txt
  - results/generated/uniform-short-100.txt
  - results/generated/uniform-short-150.txt
  - results/generated/clustered-short-60.txt
  - results/generated/clustered-short-100.txt
  - results/generated/clustered-short-150.txt
  - results/generated/uniform-long-60.txt
  - results/generated/uniform-long-150.txt
seeds: 1
solvers: [sisr]
time_limit: 5
bounds: {time_limit: 60}
gaps_against: bound
baselines: []
