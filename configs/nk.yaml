# NK landscapes: adaptive walks get shorter as each site interacts with more partners.
realizations: 1000
output: results/nk.h5

landscape:
  model: nk
  sites: 10
  alphabet: 2
  values: {distribution: uniform, min: 0, max: 1}    # each site's contribution
paths:
  start: random          # one genotype, drawn for each realization
  end: local_maxima
analysis:
  statistics: [mean_length, entropy, maxima_count, global_maximum_commitment, roughness_to_slope, gamma]

sweep:
  - landscape.partners: [0, 1, 2, 4, 9]    # K: 0 is additive, and sites - 1 is a House of Cards
