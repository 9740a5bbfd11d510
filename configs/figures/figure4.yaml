# The protein's phase sweep.
size: [7.2, 7.0]
file: ../../results/figures/phases.h5
per_site: true

panels:
  - statistics:
      - {name: maxima_count, label: number of local maxima}
      - {name: maxima_fold_distance, label: their distance to the best folder}
      - {name: maxima_bind_distance, label: their distance to the best binder}
  - statistics:
      - {name: accessible_fraction, label: accessible fraction of sequences}
      - accessible_maxima_fraction
      - global_maximum_wins
      - {name: failure_probability, file: ../../results/figures/no_adaptation.h5, label: no adaptation}
  - statistics:
      - {name: mean_length, label: mean length}
      - {name: length_sd, label: s.d. of length}
      - {name: end_distance, label: start to end}
      - {name: max_length, label: longest path}
    log: true
  - statistics: [mean_time, entropy]
