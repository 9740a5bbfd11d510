# The paper's neutral networks: random walks between opposite corners of a hypercube with lethal genotypes.
seed: 0
realizations: 10000      # networks at each sweep point
require: path            # redraw a network in which start and end are not connected
output: results/neutral.h5

landscape:
  model: neutral         # each genotype is viable with probability p; the start and the end always are
  sites: 8
dynamics:
  model: neutral         # the same rate to every viable neighbour
paths:
  start: AAAAAAAA
  end: BBBBBBBB
analysis:
  statistics: [default]  # try [default, length_distribution]

sweep:
  - landscape.p: [0.1, 0.9]
