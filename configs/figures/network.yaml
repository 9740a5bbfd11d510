# The exact distribution of path lengths in one neutral network.
require: path

landscape:
  model: neutral
  sites: 8
  p: 0.9
paths:
  start: AAAAAAAA
  end: BBBBBBBB
analysis:
  statistics: [mean_length, mean_time, entropy, length_distribution, time_by_length]
  lengths: 960
