# How much do VDBA's own parameters matter? The paper says that it tuned them, but does not show how.
format: 1
instances: [p01, p02, p03, p04, p05, p06, p07, p12, p15, p16, p18, p19]
seeds: 1
iterations: 100
baselines: []
clock: cpu

sweeps:
  parameters:
    solver: vdba
    samples: 50
    ranges:
      bats: {from: 10, to: 60, log: true}
      max_trials: {from: 500, to: 5000, log: true}
      alpha: [0.5, 1]
      gamma: {from: 0.0001, to: 0.1, log: true}
      theta_factor: {from: 1, to: 16, log: true}
      neighbours: [40, 120]

names: {alpha: α, gamma: γ, theta_factor: θ / w, max_trials: trials}
