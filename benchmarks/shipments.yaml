# Shipments (Li and Lim, 2003), by distance alone. Gaps count from the best plan of the race.
format: 1
reference: {folder: benchmarks/results, figures: []}
instances:
  - data/LiLim/lc1_4_3.txt
  - data/LiLim/lc2_4_7.txt
  - data/LiLim/lr1_4_7.txt
  - data/LiLim/lr2_4_3.txt
  - data/LiLim/lrc1_4_3.txt
  - data/LiLim/lrc2_4_7.txt
seeds: 1
solvers: [sisr, pyvrp, pyvrp-tuned, vroom]
time_limit: 20
gaps_against: best_known
baselines: []

variants:
  pyvrp-tuned: {solver: pyvrp, parameters: {history_length: 30, max_penalty: 100}}
