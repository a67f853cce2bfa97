# The switches that leads-exploration.yaml found promising, on the reported seeds.
format: 1
reference: {figures: []}
instances: [p02, p04, p07, p14, p17]
seeds: 5
solvers: [vdba, one-priority, one-and-free, no-filters, strict-length]
baselines: []
clock: cpu

variants:
  one-priority: {solver: vdba, parameters: {priority_for: one}}
  one-and-free: {solver: vdba, parameters: {priority_for: one, neighbour_filter_within_depot: false}}
  no-filters: {solver: vdba, parameters: {neighbour_filter: false, priority_filter: false}}
  strict-length: {solver: vdba, parameters: {length_rule: strict}}
