# A network of rates: the chance of having crossed a barrier, as a function of time.
output: results/barrier.h5

landscape:
  model: network
  file: data/barrier.csv
paths:
  start: well
  end: product           # walks that fall into the trap are no paths, so Z stays below 1
analysis:
  statistics: [partition_function, mean_length, mean_duration]

sweep:
  - paths.deadline: {first: 1e4, last: 1e8, count: 5, spacing: log}
