# Chooses the savings algorithm's noise on two instances, and measures that choice on three others.
format: 1
instances: [p03, p05, p06]
seeds: 2
iterations: 30
baselines: []

sweeps:
  savings: {python: "examples/savings.py:solve", grid: {noise: [0.01, 0.05, 0.3]}}
tuning:
  instances: [p01, p02]
  seeds: [1001]
