# How much do the results depend on how the paper's text is read? Each variant is set against the default.
format: 1
instances: [p01, p02, p03, p05, p12, p13, p14, p16]
seeds: [1, 2, 3, 4, 5]
solvers: [vdba, most-literal, swap-places, uniform-loudness, count-all-trials, random-insertion]
baselines: []

variants:
  most-literal:
    solver: vdba
    parameters: {flight_swaps: places, initial_loudness: uniform, trials_counted: all, insertion: random}
  swap-places: {solver: vdba, parameters: {flight_swaps: places}}
  uniform-loudness: {solver: vdba, parameters: {initial_loudness: uniform}}
  count-all-trials: {solver: vdba, parameters: {trials_counted: all}}
  random-insertion: {solver: vdba, parameters: {insertion: random}}
