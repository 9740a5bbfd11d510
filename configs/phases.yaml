# The paper's phase sweep: a protein adapts to a new binding target, from the binding phase to the folding phase.
seed: 0
realizations: 5000       # landscapes at each sweep point
require: path            # redraw a landscape whose start is already a local maximum; `draws` counts the attempts
output: results/phases.h5

landscape:
  model: protein
  sites: 5               # residues at the binding interface
  alphabet: 8            # a reduced alphabet of amino acids
  beta: 1.7              # mol/kcal at room temperature; energies are in kcal/mol
  fold_energies: {distribution: normal, mean: 1.25, sd: 1.6}
  bind_energies: {distribution: exponential, min: 1, mean: 2}    # but 0 for one letter at each site
dynamics:
  model: sswm            # every beneficial mutation is equally likely, and no other fixes
paths:
  start: previous_optimum    # the best sequence for the previous target
  end: local_maxima
analysis:
  statistics: [default]  # try [default, divergence]

sweep:                   # keys within one entry move together, here on fold_offset + bind_offset = -20
  - landscape.fold_offset: {first: -17, last: -3, count: 15}
    landscape.bind_offset: {first: -3, last: -17, count: 15}
