# The paper's protocol under the most literal reading of its text: do its conclusions survive?
format: 1
reference: {figures: []}
solvers: [most-literal]
baselines: []

variants:
  most-literal:
    solver: vdba
    parameters: {initial_loudness: uniform, trials_counted: all, insertion: random, length_rule: strict}
