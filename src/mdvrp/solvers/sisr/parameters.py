from mdvrp.solvers.parameters import Parameters as SisrParameters
