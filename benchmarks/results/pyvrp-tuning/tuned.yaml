# The best setting on the training runs. Use it with --configfile.
format: 1
solvers: [setting-tuned]
time_limit: 5
variants:
  setting-tuned:
    solver: pyvrp
    parameters: {history_length: 150, num_neighbours: 20, max_penalty: 10}
