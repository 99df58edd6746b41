# `quarto render --profile examiner --to typst` writes _examiner/smallfisheries.pdf, to be read with a pen.
project:
  output-dir: _examiner

format:
  typst:
    margin: {left: 35mm, right: 25mm}
    fontsize: 12pt
    linestretch: 2
    line-numbers: true
    imprint-on-every-page: false
