# The sweep of ../phases.yaml with more draws, for the chance that the start is already a local maximum.
seed: 0
realizations: 20000      # each takes at least one draw
require: path

landscape:
  model: protein
paths:
  start: previous_optimum
  end: local_maxima
analysis:
  statistics: [draws]

sweep:
  - landscape.fold_offset: {first: -17, last: -3, count: 15}
    landscape.bind_offset: {first: -3, last: -17, count: 15}
