# The four kinds of epistasis. The panels have no titles here: pathens classifies each square and writes its own.
size: [7.2, 2.7]
columns: 4
file: epistasis.yaml
kind: profile

panels:
  - set: {landscape.file: epistasis/square1.csv}
  - set: {landscape.file: epistasis/square2.csv}
  - set: {landscape.file: epistasis/square3.csv}
  - set: {landscape.file: epistasis/square4.csv}
