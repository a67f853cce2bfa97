# The paper's protocol with 40 seeds. The main report reads from it how often ten runs meet each claim.
format: 1
reference: {figures: []}
seeds: 40
