# An idea against VDBA, each tuned with the same budget. The target `article` writes the experimental section.
format: 1
instances: [p03, p05, p06, p12]
seeds: 2
time_limit: 0.5
clock: cpu
gaps_against: best_known
baselines: []

solvers: [savings-tuned, bats-tuned, vdba]
sweeps:
  savings:
    python: "examples/savings.py:solve"
    ranges: {noise: {from: 0.03, to: 0.5, log: true}}
  bats:
    solver: vdba
    ranges:
      bats: {from: 2, to: 40, log: true}
      fitness: [lexicographic, penalty]
      penalty: {from: 10, to: 1000, log: true, when: {fitness: penalty}}
tuning:
  sweep: [savings, bats]
  runs: 16
  instances: [p01, p02]
  seeds: 2

names: {savings-tuned: Savings tuned, savings-default: Savings, bats-tuned: VDBA tuned, vdba: VDBA}
columns:
  table3: [instance, gap_avg]
figures: {width: 221pt, font_size: 8}
target_gap: 2
