# The same network by the paper's recursion, which fits an exponential tail to its last steps.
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
  method: recursion
  cutoff: 200            # 25 steps per site
  window: 40             # 5 steps per site
