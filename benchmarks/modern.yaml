# sisr and PyVRP, for the same time on one core each. PyVRP's setting is the best of pyvrp-tuning.yaml.
format: 1
reference: {folder: benchmarks/results, figures: [convergence]}
instances: [p01, p02, p03, p04, p05, p06, p07, p08, p09, p10, p11, p12, p13, p14, p15, p16, p17,
            p18, p19, p20, p21, p22, p23, pr01, pr02, pr03, pr04, pr05, pr06, pr07, pr08, pr09, pr10]
seeds: 1
solvers: [sisr, pyvrp]
time_limit: 5
gaps_against: best_known
baselines: []

pyvrp: {history_length: 150, num_neighbours: 20, max_penalty: 10}
