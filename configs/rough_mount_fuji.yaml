# Rough Mount Fuji landscapes: from a House of Cards to a smooth peak as the slope grows.
realizations: 1000
output: results/rough_mount_fuji.h5

landscape:
  model: rough_mount_fuji    # noise, less slope times the distance to the peak
  sites: 8
  noise: {distribution: normal, mean: 0, sd: 1}
  peak: BBBBBBBB
paths:
  start: AAAAAAAA
  end: local_maxima
analysis:
  statistics: [mean_length, entropy, maxima_count, global_maximum_commitment, epistasis_sign, epistasis_reciprocal]

sweep:
  - landscape.slope: {first: 0.125, last: 4, count: 6, spacing: log}
