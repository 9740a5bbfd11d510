# A protein that is unstable alone, and that binding holds folded.
size: [7.2, 3.4]
file: protein.yaml
realization: 4           # as in figure 3
set: {landscape.fitness: three_state, landscape.fold_offset: 5, landscape.bind_offset: -10}

panels:
  - kind: energies
  - kind: accessible
