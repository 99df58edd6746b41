project:
  type: book
  execute-dir: project
  pre-render: theme/pre_render.py
  post-render: theme/post_render.py

book:
  title: Mechanistic models of small-scale fisheries
  subtitle: An independent, executable replication of Wulfing (2023)
  author: The smallfisheries contributors
  output-file: smallfisheries
  # The title page takes an affiliation too (author: [{name: …, affiliation: …}]), and a `date`.
  abstract: >
    Wulfing (2023) models two small-scale fisheries: octopus under seasonal closures, as a stage matrix, and
    two stocks joined by the movement of fish and the spread of opinion. We rebuild both from the printed data
    and equations, recompute their published claims, and test the conclusions against sampling error, simulated
    surveys and a global analysis of sensitivity.
  search: true
  back-to-top-navigation: true
  chapters:
    - index.qmd
    - chapters/introduction.qmd
    - chapters/octopus.qmd
    - chapters/counts.qmd
    - chapters/two-patch.qmd
    - chapters/open-questions.qmd
    - chapters/conclusion.qmd
    - chapters/references.qmd
  appendices:
    - chapters/ledger.qmd
    - chapters/data.qmd
    - chapters/two-patch-details.qmd
    - chapters/derivation.qmd
    - chapters/scenarios.qmd
    - chapters/rerun.qmd

bibliography: references.bib
lang: en-GB
language:
  en: {toc-title-document: Contents, crossref-lof-title: List of figures, crossref-lot-title: List of tables}
callout-icon: false
# With this engine each chapter runs once, in a Jupyter kernel, and only if it is out of date.
engines:
  - path: theme/engine.js  # needs Quarto 1.9+, which `make book` gets
execute:
  warning: false

filters:
  - at: pre-ast
    path: theme/tested.lua
  - at: pre-ast
    path: theme/shared.lua
  - at: pre-ast
    path: theme/edition.lua
  - at: pre-ast
    path: theme/typst.lua
  - at: pre-ast
    path: theme/floats.lua
  - at: post-render
    path: theme/front.lua
  - at: post-render
    path: theme/quarto.lua
  - at: post-render
    path: theme/word.lua

# What `make article` tells a reader who has only the one chapter.
article-note: This article is part of an independent replication of @wulfing2023, which we call *the thesis*.

# For `--to docx`. Listed under `format`, it would be part of every build.
reference-doc: theme/word.docx
toc: false

format:
  html:
    theme:
      light: theme/quarto.scss
      dark: [theme/quarto.scss, theme/dark.scss]
    respect-user-color-scheme: true
    lightbox: true
    html-math-method: katex
    toc: true
    toc-location: right-body  # The one in the body shows on a phone.
    code-fold: true
    code-summary: " "  # filled in afterwards; Quarto would parse the word anew for each cell, which is slow
    crossrefs-hover: false
  typst:
    template: theme/quarto.typ
    # papersize: a4
    # margin: {x: 25mm, top: 25mm, bottom: 24mm}
    # mainfont: Libertinus Serif
    # fontsize: 11pt
    # linestretch: 1
    # line-numbers: false
    toc: true
    toc-depth: 2
    lof: true
    lot: true
    imprint-on-every-page: true
    acknowledgements: >
      The models are the work of Sophie Wulfing, with Easton R. White, Ahilya Sudarshan Kadba and Mez
      Baker-Médard. They printed their data and published their code, and so made this replication possible.
      They had no part in it, and its faults are ours. The octopus were counted by @raberinary2012.
    keep-typ: true  # for the post-render script to check
    fig-format: png  # The engine hands over SVG where a figure has it.
    citeproc: true
    link-citations: true
    syntax-highlighting: idiomatic
    echo: false
