# Two ideas against VDBA, with tables and figures for examples/article.tex.
format: 1
instances: [p01, p02, p03, p12]
seeds: 2
solvers: [vdba, or-opt, savings]
time_limit: 0.5
gaps_against: best_known
baselines: []

variants:
  or-opt: {python: "examples/vdba_or_opt.py:solve"}
  savings: {python: "examples/savings.py:solve", parameters: {noise: 0.05}}
# The same reach of the neighbour filter as VDBA has from the paper's Table 1.
per_instance:
  p01: {or-opt: {neighbours: 40}}
  p02: {or-opt: {neighbours: 40}}
  p03: {or-opt: {neighbours: 45}}
  p12: {or-opt: {neighbours: 50}}

names: {vdba: VDBA, or-opt: VDBA+Or, savings: Savings}
columns:
  table3: [instance, gap_avg]
figures: {width: 221pt, font_size: 8}
target_gap: 2
