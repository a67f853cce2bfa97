"""What solvers share: the driver, budgets, compilation, random numbers and geometry."""
