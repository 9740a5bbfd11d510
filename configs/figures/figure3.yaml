# One protein in the binding phase, the crossover and the folding phase.
size: [7.2, 5.8]
columns: 3
file: protein.yaml
realization: 4           # the first whose paths reach more than a few sequences in the folding phase

panels:
  - kind: energies
    title: binding phase
    set: &binding {landscape.fold_offset: -17, landscape.bind_offset: -3}
  - kind: energies
    title: crossover
    set: &crossover {landscape.fold_offset: -9, landscape.bind_offset: -11}
  - kind: energies
    title: folding phase
    set: &folding {landscape.fold_offset: -3, landscape.bind_offset: -17}
  - {kind: accessible, set: *binding}
  - {kind: accessible, set: *crossover}
  - {kind: accessible, set: *folding}
