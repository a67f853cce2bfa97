format: 1
name: stored
instances:
  - p01
  - {file: tests/inputs/stops.csv, name: stops, best_known: 385.71, max_duration: 900, max_distance: 900,
     service_time: 1, speed: 2, round: false, decimal: point}
seeds: [1, 2]
solvers: [vdba, sisr, pyvrp, few-bats, outside]
iterations: 50
time_limit: 1
gaps_against: best_known
baselines: [GCA]
baseline_files: [examples/published.csv]
significance: 0.1
vdba: {bats: 30, max_trials: 2000, neighbours: 60, frequency_min: 0, frequency_max: 1, loudness_min: 0, loudness_max: 1,
       pulse_rate_min: 0, pulse_rate_max: 0.9, theta_factor: 2, alpha: 0.999, gamma: 0.001, flight_swaps: places,
       initial_loudness: uniform, trials_counted: all, insertion: random, initialisation: random, fitness: penalty,
       penalty: 10, neighbour_filter: false, priority_filter: false, flight: false}
sisr: {removed: 10, max_string: 10, neighbours: 20, start_temperature: 1.5, end_temperature: 0.03, population: 12}
pyvrp: {max_penalty: 100}
per_instance:
  p01: {iterations: 10, neighbours: 20}
variants:
  few-bats: {solver: vdba, parameters: {bats: 3}, iterations: 5, time_limit: 2}
  outside: {command: "solver {instance} {seed} {time} {output}", timeout: 5}
