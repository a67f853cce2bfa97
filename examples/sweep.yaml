# Which parameters matter? A grid of six settings, on tuning seeds.
format: 1
instances: [p01, p02, p03]
seeds: [1001]
iterations: 20
baselines: []

sweeps:
  size: {solver: vdba, grid: {bats: [10, 30], max_trials: [200, 1000, 4000]}}
