# Which switches move VDBA toward the paper's figures? On tuning seeds; leads.yaml confirms the promising ones.
format: 1
reference: {figures: []}
instances: [p02, p04, p07, p12, p14, p16, p17, p19, p20]
seeds: 1001-1003
solvers: [vdba, one-priority, free-within-depot, one-and-free, no-filters, strict-length]
baselines: []
clock: cpu

variants:
  one-priority: {solver: vdba, parameters: {priority_for: one}}
  free-within-depot: {solver: vdba, parameters: {neighbour_filter_within_depot: false}}
  one-and-free: {solver: vdba, parameters: {priority_for: one, neighbour_filter_within_depot: false}}
  no-filters: {solver: vdba, parameters: {neighbour_filter: false, priority_filter: false}}
  strict-length: {solver: vdba, parameters: {length_rule: strict}}
