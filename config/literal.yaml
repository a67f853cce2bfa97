# The paper's protocol under the most literal readings of its text: do its conclusions survive?
format: 1
reference: {figures: []}
solvers: [most-literal, literal-but-length, first-success]
baselines: []
clock: cpu

variants:
  most-literal:
    solver: vdba
    parameters: {flight_swaps: places, initial_loudness: uniform, trials_counted: all, insertion: random, length_rule: strict}
  literal-but-length:
    solver: vdba
    parameters: {flight_swaps: places, initial_loudness: uniform, trials_counted: all, insertion: random}
  first-success:
    solver: vdba
    parameters:
      {flight_swaps: places, initial_loudness: uniform, trials_counted: all, insertion: random, phase_ends: at_first_success}
