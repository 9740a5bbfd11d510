# Additive landscapes: one peak, and more paths to it as the alphabet grows.
realizations: 1000
output: results/additive.h5

landscape:
  model: additive        # a sum of one independent value for each site's letter
  sites: 5
  values: {distribution: uniform, min: 0, max: 1}
paths:
  start: random
  end: local_maxima
analysis:
  statistics: [mean_length, mean_time, entropy, accessible_fraction, maxima_count]

sweep:
  - landscape.alphabet: [2, 4, 8]
