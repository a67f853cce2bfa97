# A small experiment, to see that everything works. It writes to results/quick/ and figures/quick/.
format: 1
instances: [p01, p02, p03, p12]
seeds: [1, 2, 3]
