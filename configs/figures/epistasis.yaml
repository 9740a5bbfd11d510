# Four invented landscapes of two sites and two letters, for pathens to classify.
landscape:
  model: table
paths:
  start: AA
  end: BB
analysis:
  statistics: [epistasis_none, epistasis_magnitude, epistasis_sign, epistasis_reciprocal, path_count, maxima_count]

sweep:
  - landscape.file: [epistasis/square1.csv, epistasis/square2.csv, epistasis/square3.csv, epistasis/square4.csv]
