# VDBA with the budget of modern.yaml. Its neighbour range is Table 1's, or the instance's best in vdba-range.yaml.
format: 1
reference: {folder: benchmarks/results, figures: []}
instances: [p01, p02, p03, p04, p05, p06, p07, p08, p09, p10, p11, p12, p13, p14, p15, p16, p17,
            p18, p19, p20, p21, p22, p23, pr01, pr02, pr03, pr04, pr05, pr06, pr07, pr08, pr09, pr10]
seeds: 1
solvers: [vdba]
time_limit: 5
gaps_against: best_known
baselines: []

per_instance:
  p08: {neighbours: 150}
  p09: {neighbours: 150}
  p10: {neighbours: 150}
  p11: {neighbours: 100}
  p21: {neighbours: 60}
  p22: {neighbours: 60}
  p23: {neighbours: 60}
  pr03: {neighbours: 100}
  pr04: {neighbours: 220}
  pr05: {neighbours: 220}
  pr06: {neighbours: 100}
  pr08: {neighbours: 100}
  pr09: {neighbours: 150}
  pr10: {neighbours: 220}
