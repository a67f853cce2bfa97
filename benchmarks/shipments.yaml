# Shipments (Li and Lim, 2003), by distance alone. Gaps count from the best plan of the race.
format: 1
reference: {folder: benchmarks/results, figures: []}
instances:
  - data/LiLim/lc1_6_2.txt
  - data/LiLim/lc2_8_8.txt
  - data/LiLim/lr1_8_3.txt
  - data/LiLim/lr2_6_7.txt
  - data/LiLim/lr2_10_3.txt
  - data/LiLim/lrc2_6_8.txt
seeds: 1
solvers: [sisr, pyvrp, pyvrp-tuned, vroom]
time_limit: 20
gaps_against: best_known
baselines: []

variants:
  pyvrp-tuned: {solver: pyvrp, parameters: {history_length: 30, max_penalty: 100}}
