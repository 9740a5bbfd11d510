# One protein, whose energies stay the same while a figure changes its offsets.
seed: 0

landscape:
  model: protein
  fold_offset: -9
  bind_offset: -11
paths:
  start: previous_optimum
  end: local_maxima
