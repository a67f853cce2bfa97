# The best setting on the training runs. Use it with --configfile.
format: 1
solvers: [setting-tuned]
time_limit: 15
variants:
  setting-tuned:
    solver: pyvrp
    parameters: {history_length: 50, num_neighbours: 20, max_penalty: 100000}
