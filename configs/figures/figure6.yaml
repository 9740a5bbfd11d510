# The phase diagram over the whole plane of the two offsets.
size: [9.6, 5.2]
columns: 3
file: ../../results/figures/plane.h5
per_site: true

panels:
  - statistics: [maxima_count]
  - statistics: [{name: maxima_bind_distance, label: distance of maxima to best binder}]
  - statistics: [{name: maxima_fold_distance, label: distance of maxima to best folder}]
  - statistics: [mean_length]
  - statistics: [entropy]
  - statistics: [{name: failure_probability, label: probability of no adaptation}]
