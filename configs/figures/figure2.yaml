# Paths across neutral networks.
size: [7.2, 5.8]
file: ../../results/figures/neutral.h5
kind: histogram
per_site: true
log: true

panels:
  - title: one network, p = 0.9
    kind: curves
    log: false
    statistics:
      - {name: length_distribution, file: ../../results/figures/network.h5, label: exact}
      - {name: length_distribution, file: ../../results/figures/network_recursion.h5, label: recursion}
  - statistics: [mean_time]
  - statistics:
      - {name: mean_length, label: mean}
      - {name: length_sd, label: s.d.}
  - statistics: [entropy]
