# The protein's phase diagram over the whole plane of its two offsets.
seed: 0
realizations: 250
require: path

landscape:
  model: protein
paths:
  start: previous_optimum
  end: local_maxima
analysis:
  statistics: [default]

sweep:                   # separate entries are crossed
  - landscape.fold_offset: {first: -20, last: 4, count: 25}
  - landscape.bind_offset: {first: -20, last: 4, count: 25}
