// The look of every PDF under both engines. pages.typ adds the pages of a book or an article.
// Quarto's output dictates the figure kinds and the names `appendices`, `part` and `…-numbering`.

#let accent = rgb("#14506b")
#let muted = rgb("#56626b")
#let hairline = 0.4pt + rgb("#c9d1d6")
#let hues = (
  note: rgb("#0072b2"), tip: rgb("#00785a"), warning: rgb("#a86400"), important: rgb("#b23c17"),
  replication: accent, extension: rgb("#8a4a78"),
)
#let figures = figure.where(kind: "quarto-float-fig")
#let tables = figure.where(kind: "quarto-float-tbl")
#let in-appendix = state("in-appendix", false)
#let in-article = state("in-article", false)
#let terms = state("terms", (
  contents: [Contents], figures: [List of figures], tables: [List of tables], abstract: [Abstract],
  chapter: [Chapter], section: [Section], appendix: [Appendix],
))

#let horizontalrule = line(length: 100%, stroke: hairline)

#let tag(kind, body) = box(
  fill: hues.at(kind).lighten(88%), radius: 2pt, inset: (x: 4pt), outset: (y: 3pt),
  text(size: 0.72em, weight: "bold", tracking: 0.05em, fill: hues.at(kind), upper(body)),
)

#let overturned(body) = highlight(fill: rgb("#ffe3d6"), strike(stroke: 0.6pt + hues.important, body))

#let notice(kind, title, body) = block(
  width: 100%, inset: (x: 11pt, y: 10pt), spacing: 1.3em,
  fill: hues.at(kind).lighten(95%), stroke: (left: 2pt + hues.at(kind)),
  {
    set text(size: 0.95em)
    block(sticky: true, below: 0.8em, text(weight: "bold", fill: hues.at(kind), title))
    body
  },
)

// Numbering

#let chapter-pattern(place) = if in-appendix.at(place) { "A.1" } else { "1.1" }

#let within-chapter(place, count) = {
  let chapter = counter(heading).at(place).first()
  if chapter == 0 or in-article.get() { str(count) } else { numbering(chapter-pattern(place), chapter, count) }
}

#let float-numbering(count) = within-chapter(here(), count)
#let is-subfloat(it) = it.func() == figure and type(it.kind) == str and it.kind.starts-with("quarto-float") and it.numbering != float-numbering

#let number-of(element) = {
  let place = element.location()
  if element.func() == heading {
    numbering(chapter-pattern(place), ..counter(heading).at(place))
  } else if is-subfloat(element) {
    let letter = numbering("a", counter("quartosubfloatcounter").at(place).first() + 1)
    within-chapter(place, element.counter.at(place).first() - 1) + letter
  } else {
    let counted = if element.func() == figure { element.counter } else { counter(math.equation) }
    within-chapter(place, counted.at(place).first())
  }
}

#let name-of(element) = {
  let noun = if element.func() != heading { element.supplement }
    else if element.level > 1 or in-article.get() { terms.get().section }
    else if in-appendix.at(element.location()) { terms.get().appendix }
    else { terms.get().chapter }
  [#noun~#number-of(element)]
}

// A float's own location is where it was written, which may be pages before where it is printed.
#let printed-at(element) = if element.func() != figure { element.location() } else {
  query(selector(<caption>).after(element.location())).at(0, default: element).location()
}

#let equation-numbering(count) = [(#within-chapter(here(), count))]

// An equation with a `\tag` of its own takes no number from the others.
#let tagged(label, equation) = {
  set math.equation(numbering: _ => label)
  equation
  counter(math.equation).update(count => count - 1)
}

#let callout-numbering = float-numbering
#let subfloat-numbering(parent, count) = within-chapter(here(), parent) + numbering("a", count)

#let part(title) = [#heading(level: 1, numbering: none, title)<part>]

#let appendices(..options, body) = {
  in-appendix.update(true)
  counter(heading).update(0)
  body
}

// The "Appendices" heading belongs in the contents but gets no page of its own.
#let is-part(it) = it.at("label", default: none) == <part>
#let is-divider(it) = is-part(it) or (in-appendix.at(it.location()) and counter(heading).at(it.location()).first() == 0)

// Shared by the book and reports

#let shrink-to-fit(it) = layout(room => {
  let needed = measure(math.equation(math.display(it.body))).width
  let free = room.width - if it.numbering == none { 0pt } else { 64pt }
  if needed > free { text(size: 1em * (free / needed), it) } else { it }
})

// A figure or table stands where it is written. If it does not fit there, it opens the next page, and the text
// that follows fills the gap. It cannot leave this block, which ends with its section at the latest.
#let floating(float, following) = layout(room => {
  let is-short = measure(float, width: room.width).height < 0.75 * room.height
  if is-short { place(top, float: true, block(width: 100%, float)) } else { float }
  following
})

#let ruled(it, size) = {
  let columns = it.columns.len()
  set text(size: if columns > 6 { calc.min(0.77 * size, 90pt / columns) } else { 0.865 * size }, number-width: "tabular")
  set par(justify: false, leading: 0.5em)
  block(stroke: (y: 0.8pt + accent), align(top + left, it))
}

// The default fonts are those that every Typst carries.
#let house-style(
  title, body, paper: "a4", margin: (x: 25mm, top: 25mm, bottom: 24mm), font: "Libertinus Serif", size: 11pt,
  code-font: "DejaVu Sans Mono", math-font: "New Computer Modern Math", stretch: 1, lang: "en", region: "gb",
) = {
  let extra = (stretch - 1) * 1.1em  // So 2 gives a word processor's double spacing.
  set document(title: title, date: none)
  set page(paper: (letter: "us-letter", legal: "us-legal").at(lower(paper), default: lower(paper)), margin: margin)
  set text(font: (font, "Libertinus Serif", "New Computer Modern Math"), size: size, lang: lang, region: region)
  set par(justify: true, leading: 0.64em + extra, spacing: 1.1em + extra)
  set list(indent: 0.6em, spacing: 0.85em + extra)
  set enum(indent: 0.6em, spacing: 0.85em + extra)
  show math.equation: set text(font: math-font)
  show heading: set text(fill: accent, hyphenate: false)
  show heading: set par(justify: false)
  show heading: set block(above: 1.7em + extra / 2, below: 0.9em + extra / 2)
  show link: set text(fill: accent)
  show link: it => {
    let found = if type(it.dest) == label { query(it.dest).find(target => target.func() == figure) }
    if found == none { it } else { link(printed-at(found), it.body) }
  }
  show ref: it => if it.element == none { it } else { link(printed-at(it.element), name-of(it.element)) }
  show raw: set text(font: code-font, hyphenate: false)
  show raw.where(block: true): set block(width: 100%, fill: luma(246), inset: 8pt, radius: 2pt)
  show raw.where(block: true): set par(justify: false, leading: 0.55em)
  show raw.where(block: true, lang: "python"): set text(size: 6.9pt)
  show math.equation.where(block: true): shrink-to-fit
  set math.mat(column-gap: 0.9em)

  set table(inset: 0.48em, stroke: (_, row) => if row > 0 { (top: hairline) })
  set table.hline(stroke: 0.5pt + accent)
  set table.cell(breakable: false)
  show table.cell.where(y: 0): set text(weight: "bold")
  show table: it => align(center, ruled(it, size))

  set figure(numbering: float-numbering, gap: 0.8em)
  set place(clearance: 1.6em)
  show figure: set par.line(numbering: none)
  show figures: set block(spacing: 1.6em)
  show tables: set figure.caption(position: top)
  show tables: set block(breakable: true)
  show tables: it => block(breakable: measure(it.body, width: 160mm).height > 7cm, width: 100%, inset: (top: 0.4em), it)
  show figure.caption: it => block(width: 100%, sticky: it.position == top, breakable: false, {
    set align(left)
    set text(size: 0.91 * size)
    set par(leading: 0.55em)
    [#metadata(none)<caption>]
    text(weight: "bold", fill: accent)[#it.supplement~#context it.counter.display(it.numbering).]
    h(0.5em, weak: true)
    it.body
  })

  show <refs>: set par(hanging-indent: 1.5em, justify: false)
  show <refs>: set text(size: 0.955 * size)
  // Pandoc curls the mark that opens a title but not the one that closes it, which Typst would then misjudge.
  show <refs>: set smartquote(quotes: (single: ("’", "’"), double: auto))
  body
}

#let report(title: none, body) = house-style(title, {
  set page(numbering: "1")
  show table: it => context block(breakable: measure(it, width: 160mm).height > 9cm, width: 100%, it)
  block(below: 1.6em, width: 100%, inset: (bottom: 12pt), stroke: (bottom: 0.8pt + accent), {
    set par(justify: false)
    text(size: 22pt, fill: accent, weight: "bold", hyphenate: false, title)
  })
  body
})
