# sisr against PyVRP on generated instances. Write them first: python benchmarks/generate.py
format: 1
instances:
  - results/generated/uniform-short-1000.txt
  - results/generated/uniform-long-1000.txt
  - results/generated/clustered-short-1000.txt
  - results/generated/clustered-long-1000.txt
  - results/generated/uniform-short-5000.txt
  - results/generated/uniform-long-5000.txt
  - results/generated/clustered-short-5000.txt
  - results/generated/clustered-long-5000.txt
seeds: [1]
solvers: [sisr, pyvrp, pyvrp-tuned]
time_limit: 60
gaps_against: best_known
baselines: []

# Distances here are longer than in the benchmarks, and max_penalty=10 leaves some plans overloaded.
variants:
  pyvrp-tuned: {solver: pyvrp, parameters: {max_penalty: 100}}
