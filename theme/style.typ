// The look of the PDF under both engines, in fonts that every Typst carries.
// Quarto's output dictates the figure kinds and the names `appendices`, `part` and `…-numbering`.

#let accent = rgb("#14506b")
#let muted = rgb("#56626b")
#let hairline = 0.4pt + rgb("#c9d1d6")
#let hues = (
  note: rgb("#0072b2"), tip: rgb("#00785a"), warning: rgb("#a86400"), important: rgb("#b23c17"),
  replication: accent, extension: rgb("#8a4a78"),
)
#let text-width = 160mm
#let figures = figure.where(kind: "quarto-float-fig")
#let tables = figure.where(kind: "quarto-float-tbl")
#let in-appendix = state("in-appendix", false)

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
  if chapter == 0 { str(count) } else { numbering(chapter-pattern(place), chapter, count) }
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
    else if element.level > 1 [Section]
    else if in-appendix.at(element.location()) [Appendix]
    else [Chapter]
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
  // There is too little prose here for a figure to float through.
  show figures: set figure(placement: none)
  show figures: set block(spacing: 1.6em)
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

#let ruled(it) = {
  let columns = it.columns.len()
  set text(size: if columns > 6 { calc.min(8.5pt, 90pt / columns) } else { 9.5pt }, number-width: "tabular")
  set par(justify: false, leading: 0.5em)
  block(stroke: (y: 0.8pt + accent), align(top + left, it))
}

#let house-style(title, body) = {
  set document(title: title, date: none)
  set page(paper: "a4", margin: (x: (210mm - text-width) / 2, top: 25mm, bottom: 24mm))
  set text(font: ("Libertinus Serif", "New Computer Modern Math"), size: 11pt, lang: "en", region: "gb")
  set par(justify: true, leading: 0.64em, spacing: 1.1em)
  set list(indent: 0.6em, spacing: 0.85em)
  set enum(indent: 0.6em, spacing: 0.85em)
  show heading: set text(fill: accent, hyphenate: false)
  show heading: set par(justify: false)
  show heading: set block(above: 1.7em, below: 0.9em)
  show link: set text(fill: accent)
  show link: it => {
    let found = if type(it.dest) == label { query(it.dest).find(target => target.func() == figure) }
    if found == none { it } else { link(printed-at(found), it.body) }
  }
  show ref: it => if it.element == none { it } else { link(printed-at(it.element), name-of(it.element)) }
  show raw: set text(font: "DejaVu Sans Mono", hyphenate: false)
  show raw.where(block: true): set block(width: 100%, fill: luma(246), inset: 8pt, radius: 2pt)
  show raw.where(block: true): set par(justify: false, leading: 0.55em)
  show raw.where(block: true, lang: "python"): set text(size: 6.9pt)
  show math.equation.where(block: true): shrink-to-fit
  set math.mat(column-gap: 0.9em)

  set table(inset: 0.48em, stroke: (_, row) => if row > 0 { (top: hairline) })
  set table.hline(stroke: 0.5pt + accent)
  set table.cell(breakable: false)
  show table.cell.where(y: 0): set text(weight: "bold")
  show table: it => align(center, ruled(it))

  // In the book, figures and tables float and long tables break, so that no page is left half empty.
  // They float to the foot of a page, which keeps each after the text that introduces it.
  set figure(numbering: float-numbering, gap: 0.8em)
  set place(clearance: 1.8em)
  show tables: set figure.caption(position: top)
  show tables: set block(breakable: true)
  show tables: it => {
    let height = measure(it.body, width: text-width).height
    // Only chapters have enough prose to flow around a table; elsewhere it stays under its heading.
    if height < 13cm and counter(heading).get().first() > 0 and not in-appendix.get() {
      place(bottom, float: true, block(width: 100%, it))
    } else {
      block(breakable: height > 7cm, width: 100%, inset: (y: 0.5em), it)
    }
  }
  show figure.caption: it => block(width: 100%, sticky: it.position == top, breakable: false, {
    set align(left)
    set text(size: 10pt)
    set par(leading: 0.55em)
    [#metadata(none)<caption>]
    text(weight: "bold", fill: accent)[#it.supplement~#context it.counter.display(it.numbering).]
    h(0.5em, weak: true)
    it.body
  })

  show <refs>: set par(hanging-indent: 1.5em, justify: false)
  show <refs>: set text(size: 10.5pt)
  // Pandoc curls the mark that opens a title but not the one that closes it, which Typst would then misjudge.
  show <refs>: set smartquote(quotes: (single: ("’", "’"), double: auto))
  body
}

#let report(title: none, body) = house-style(title, {
  set page(numbering: "1")
  block(below: 1.6em, width: 100%, inset: (bottom: 12pt), stroke: (bottom: 0.8pt + accent), {
    set par(justify: false)
    text(size: 22pt, fill: accent, weight: "bold", hyphenate: false, title)
  })
  body
})

// The book's own pages

#let first-sentence(caption) = {
  let pieces(it) = if it.has("children") { it.children.map(pieces).flatten() } else { (it,) }
  let all = pieces(caption)
  let plain = all.map(it => if it == [ ] { " " } else if it.has("text") { it.text } else { "*" })
  let stops = plain.join(default: "").matches(regex("(\b(?:al|cf|vs|e\.g|i\.e|Fig|Eq|pp?))?[.?!]( +[^ a-z])"))
  let stop = stops.find(it => it.captures.first() == none)
  if stop == none { return caption }
  let remaining = stop.start + 1
  for (piece, words) in all.zip(plain) {
    if words.len() >= remaining {
      words.slice(0, remaining)
      break
    }
    piece
    remaining -= words.len()
  }
}

#let entry-line(it, number, words, width) = link(printed-at(it.element), {
  let place = printed-at(it.element)
  set text(fill: black)
  set par(justify: false, leading: 0.5em)
  grid(
    columns: (width, 1fr, 2.2em), align: (top, top, bottom + right),
    number, [#words #box(width: 1fr, text(fill: muted, it.fill))], numbering(place.page-numbering(), ..counter(page).at(place)),
  )
})

#let outline-line(it) = {
  let element = it.element
  if is-subfloat(element) { return }
  if element.func() == figure {
    let words = first-sentence(element.caption.body)
    block(spacing: 0.75em, breakable: false, text(size: 10.5pt, entry-line(it, number-of(element), words, 2.8em)))
  } else if is-divider(element) {
    block(above: 2em, below: 0pt, sticky: true, text(fill: accent, tracking: 0.08em, smallcaps(element.body)))
  } else {
    let number = if element.numbering != none { number-of(element) }
    if it.level == 1 {
      block(above: 1.2em, strong(entry-line(it, number, element.body, 1.6em)))
    } else if not in-appendix.at(element.location()) {
      block(above: 0.62em, inset: (left: 1.6em), entry-line(it, number, element.body, 2.5em))
    }
  }
}

#let chapter-opening(it) = {
  for counted in (figures, tables, math.equation) { counter(counted).update(0) }
  // As a float, the title stays above any figure that rises to the top of its page.
  place(top, float: true, clearance: 22pt, block(
    width: 100%, inset: (top: 3mm, bottom: 12pt), stroke: (bottom: 0.8pt + accent),
    {
      if it.numbering != none {
        block(below: 14pt, text(size: 12pt, weight: "regular", fill: muted, tracking: 0.1em, smallcaps(name-of(it))))
      }
      text(size: 25pt, it.body)
    },
  ))
}

#let running-head = context {
  let begun = query(heading.where(level: 1)).filter(it => it.location().page() <= here().page())
  let chapter = begun.at(-1, default: none)
  if chapter != none and chapter.location().page() < here().page() {
    set text(size: 9.5pt, fill: muted)
    emph(chapter.body)
    h(1fr)
    if chapter.numbering != none { smallcaps(name-of(chapter)) }
  }
}

#let title-page(title, subtitle, author) = page(align(center, {
  set par(justify: false, leading: 0.5em)
  set text(hyphenate: false)
  v(2fr)
  line(length: 100%, stroke: 1.2pt + accent)
  v(8mm)
  block(width: 85%, text(size: 32pt, weight: "bold", fill: accent, title))
  v(4mm)
  text(size: 15pt, style: "italic", subtitle)
  v(8mm)
  line(length: 100%, stroke: 0.5pt + accent)
  v(2fr)
  text(size: 14pt, author)
  v(2fr)
}))

#let thesis(title: none, subtitle: none, author: none, body) = house-style(title, {
  show heading.where(level: 2): set text(size: 15pt)
  show heading.where(level: 3): set text(size: 12pt)
  show heading: it => if it.level > 1 {
    block(sticky: true, { if it.numbering != none { number-of(it) + h(0.7em) }; it.body })
  } else {
    pagebreak(weak: true)
    if is-part(it) { block(inset: (top: 70mm, bottom: 1em), text(size: 30pt, it.body)) }
    if not is-divider(it) { chapter-opening(it) }
  }
  show outline.entry: outline-line
  show figures: set figure(placement: bottom)
  // A sub-figure stays inside its parent.
  show figures: it => { show figures: set figure(placement: none); it }

  title-page(title, subtitle, author)
  set page(numbering: "i", header: running-head)
  outline(title: [Contents], depth: 2)
  outline(title: [List of figures], target: figures)
  outline(title: [List of tables], target: tables)

  set page(numbering: "1")
  counter(page).update(1)
  set heading(numbering: "1.1")
  body
})
