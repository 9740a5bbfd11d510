# A quick look: protein adaptation in the binding phase, the crossover and the folding phase.
seed: 0
realizations: 500        # landscapes at each sweep point
require: path            # redraw a landscape whose start is already a local maximum
output: results/demo.h5

landscape:
  model: protein         # 5 sites of 8 letters, with the paper's energy distributions
paths:
  start: previous_optimum
  end: local_maxima
analysis:
  statistics: [mean_length, mean_time, entropy, maxima_count]

sweep:                   # keys within one entry move together
  - landscape.fold_offset: [-17, -9, -3]
    landscape.bind_offset: [-3, -11, -17]
