# The paper's protocol under the most literal reading of its text: do its conclusions survive?
format: 1
solvers: [most-literal]
clock: cpu

variants:
  most-literal:
    solver: vdba
    parameters: {flight_swaps: places, initial_loudness: uniform, trials_counted: all, insertion: random}
