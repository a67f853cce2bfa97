# The lower bounds of instances/lower-bounds.csv. The target `bounds` makes that file, in results/bounds/, and no run.
format: 1
instances: [p01, p02, p03, p04, p05, p06, p07, p08, p09, p10, p11, p12, p13, p14, p15, p16, p17,
            p18, p19, p20, p21, p22, p23, pr01, pr02, pr03, pr04, pr05, pr06, pr07, pr08, pr09, pr10]
bounds: {time_limit: 120}

seeds: 1
solvers: [sisr]
time_limit: 5
gaps_against: bound
baselines: []
