# What does each part of VDBA add? Each variant takes one part away.
format: 1
seeds: 5
solvers: [vdba, random-start, penalty-sum, no-neighbour-filter, no-priority-filter, no-flight]
baselines: []

# Each variant runs the paper's iterations, and runs on if the default took longer.
equal_time: true
clock: cpu

variants:
  random-start: {solver: vdba, parameters: {initialisation: random}}
  penalty-sum: {solver: vdba, parameters: {fitness: penalty}}
  no-neighbour-filter: {solver: vdba, parameters: {neighbour_filter: false}}
  no-priority-filter: {solver: vdba, parameters: {priority_filter: false}}
  no-flight: {solver: vdba, parameters: {flight: false}}
