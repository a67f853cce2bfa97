# How much do the results depend on how the paper's text is read? Each variant is set against the default.
format: 1
seeds: 5
solvers: [vdba, swap-places, uniform-loudness, count-all-trials, random-insertion]
baselines: []

# Each variant runs the paper's iterations, and runs on if the default took longer.
equal_time: true
clock: cpu

variants:
  swap-places: {solver: vdba, parameters: {flight_swaps: places}}
  uniform-loudness: {solver: vdba, parameters: {initial_loudness: uniform}}
  count-all-trials: {solver: vdba, parameters: {trials_counted: all}}
  random-insertion: {solver: vdba, parameters: {insertion: random}}
