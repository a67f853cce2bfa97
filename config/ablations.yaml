# What does each part of VDBA add? Each variant takes one part away.
format: 1
instances: [p01, p02, p03, p05, p12, p13, p14, p16]
seeds: [1, 2, 3, 4, 5]
solvers: [vdba, random-start, penalty-sum, no-neighbour-filter, no-priority-filter, no-flight]
baselines: []

variants:
  random-start: {solver: vdba, parameters: {initialisation: random}}
  penalty-sum: {solver: vdba, parameters: {fitness: penalty}}
  no-neighbour-filter: {solver: vdba, parameters: {neighbour_filter: false}}
  no-priority-filter: {solver: vdba, parameters: {priority_filter: false}}
  no-flight: {solver: vdba, parameters: {flight: false}}
