# sisr on the paper's 16 instances and ten seeds, for 5 seconds a run.
format: 1
solvers: [sisr]
time_limit: 5
gaps_against: best_known
