# A table of genotypes, here a synthetic one: its paths and ruggedness, with error bars from its measurement errors.
realizations: 200        # each redraws the fitnesses within their errors
output: results/table.h5

landscape:
  model: table
  file: data/synthetic.csv
  error: error           # the column of standard errors; without this key, one realization is enough
paths:
  start: "0000"
  end: global_maximum
analysis:
  statistics: [partition_function, path_count, mean_length, entropy, maxima_count, roughness_to_slope, gamma]
