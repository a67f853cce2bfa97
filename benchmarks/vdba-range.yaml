# Chooses the neighbour range of VDBA on the instances that Table 1 lacks, but for the three with under 100 customers.
format: 1
reference: {folder: benchmarks/results, figures: []}
instances: [p08, p09, p10, p11, p21, p22, p23, pr03, pr04, pr05, pr06, pr08, pr09, pr10]
seeds: [1001]
solvers: [range-60, range-100, range-150, range-220]
time_limit: 5
gaps_against: best_known
baselines: []

variants:
  range-60: {solver: vdba, parameters: {neighbours: 60}}
  range-100: {solver: vdba, parameters: {neighbours: 100}}
  range-150: {solver: vdba, parameters: {neighbours: 150}}
  range-220: {solver: vdba, parameters: {neighbours: 220}}
