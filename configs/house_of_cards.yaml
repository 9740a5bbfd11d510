# House of Cards landscapes: on average, one direct path from the antipode to the global maximum is accessible.
realizations: 1000
output: results/house_of_cards.h5

landscape:
  model: house_of_cards  # an independent fitness for each genotype
  values: {distribution: uniform, min: 0, max: 1}
dynamics:
  moves: forward         # no site mutates twice
paths:
  start: antipode
  end: global_maximum
analysis:
  statistics: [path_count, partition_function, maxima_count]

sweep:
  - landscape.sites: [3, 5, 7]
