// The pages of a book and of an article: titles, front matter, lists, heads and feet.

#import "style.typ": *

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
    block(spacing: 0.75em, breakable: false, text(size: 0.955em, entry-line(it, number-of(element), words, 2.8em)))
  } else if is-divider(element) {
    block(above: 2em, below: 0pt, sticky: true, text(fill: accent, tracking: 0.08em, smallcaps(element.body)))
  } else {
    let number = if element.numbering != none { number-of(element) }
    if it.level == 1 {
      block(above: 1.2em, sticky: true, strong(entry-line(it, number, element.body, 1.6em)))
    } else if not in-appendix.at(element.location()) {
      let indent = 1.6em + (it.level - 2) * 2.5em
      block(above: 0.62em, inset: (left: indent), entry-line(it, number, element.body, 0.9em + it.level * 0.8em))
    }
  }
}

#let chapter-opening(it) = {
  for counted in (figures, tables, math.equation) { counter(counted).update(0) }
  // As a float, the title has the same gap beneath it whatever follows.
  place(top, float: true, clearance: 22pt, block(
    width: 100%, inset: (top: 3mm, bottom: 12pt), stroke: (bottom: 0.8pt + accent),
    {
      set par(leading: 0.5em)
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

// The PDF's metadata take only strings.
#let as-string(it) = {
  if it.has("text") { it.text }
  else if it.has("body") { as-string(it.body) }
  else if it.has("children") { it.children.map(as-string).join(default: "") }
  else if it.func() == smartquote { "’" }
  else { " " }
}

#let imprint-line(imprint) = {
  let cite = context for place in query(<sec-cite>) { link(place.location(), place.body) }
  (imprint.version, imprint.date, imprint.licence, if imprint.citable { cite } else []).filter(it => it != []).join[ · ]
}

#let running-foot(imprint) = context if page.numbering != none {
  set par.line(numbering: none)
  if imprint != none and imprint.everywhere { text(size: 8pt, fill: muted, imprint-line(imprint)) }
  h(1fr)
  counter(page).display()
}

#let byline(authors) = for author in authors {
  block(above: 1.5em, below: 0.7em, text(size: 1.25em, author.name))
  for affiliation in author.affiliations { block(spacing: 0.6em, affiliation) }
}

#let title-page(title, subtitle, authors, date, imprint) = page(numbering: none, header: none, align(center, {
  set par(justify: false, leading: 0.5em, spacing: 1.1em)
  set text(hyphenate: false)
  v(2fr)
  line(length: 100%, stroke: 1.2pt + accent)
  v(8mm)
  block(width: 85%, text(size: 2.9em, weight: "bold", fill: accent, title))
  v(4mm)
  text(size: 1.36em, style: "italic", subtitle)
  v(8mm)
  line(length: 100%, stroke: 0.5pt + accent)
  v(2fr)
  byline(authors)
  block(above: 2em, if date == none and imprint != none { imprint.date } else { date })
  v(2fr)
  if imprint != none { text(size: 0.86em, fill: muted, imprint-line(imprint)) }
}))

// What a book and an article have in common. `look` is for `house-style`.
#let manuscript(title, authors, body, imprint: none, keywords: (), words: (:), ..look) = house-style(title, ..look, {
  set document(author: authors.map(it => as-string(it.name)), keywords: keywords.map(as-string))
  set document(date: imprint.released) if imprint != none
  set page(footer: running-foot(imprint))
  terms.update(usual => usual + words)
  body
})

#let with-line-numbers(wanted, body) = {
  set par.line(numbering: n => text(size: 7pt, weight: "regular", style: "normal", fill: muted, str(n))) if wanted
  body
}

#let thesis(
  body, title: none, subtitle: none, authors: (), date: none, abstract: none, front: none, imprint: none,
  depth: 2, lists: ("contents", "figures", "tables"), line-numbers: false, size: 11pt, ..rest,
) = manuscript(title, authors, imprint: imprint, size: size, ..rest, {
  set document(description: as-string(abstract)) if abstract != none
  show heading.where(level: 2): set text(size: 1.36 * size)
  show heading.where(level: 3): set text(size: 1.09 * size)
  show heading: it => if it.level > 1 {
    block(sticky: true, { if it.numbering != none { number-of(it) + h(0.7em) }; it.body })
  } else {
    pagebreak(weak: true)
    if is-part(it) { block(inset: (top: 70mm, bottom: 1em), text(size: 30pt, it.body)) }
    if not is-divider(it) { chapter-opening(it) }
  }
  show outline.entry: outline-line

  set page(numbering: "i", header: running-head)
  title-page(title, subtitle, authors, date, imprint)
  if abstract != none { context heading(terms.get().abstract); abstract }
  front
  for (name, target) in (contents: heading, figures: figures, tables: tables) {
    if name in lists { context outline(title: terms.get().at(name), target: target, depth: depth) }
  }

  set page(numbering: "1")
  counter(page).update(1)
  set heading(numbering: "1.1")
  with-line-numbers(line-numbers, body)
})

// One chapter on its own has no front matter and no lists.
#let article(
  body, title: none, subtitle: none, authors: (), date: none, abstract: none, front: none, imprint: none,
  depth: none, lists: (), line-numbers: false, size: 11pt, ..rest,
) = manuscript(title, authors, imprint: imprint, size: size, ..rest, {
  in-article.update(true)
  set page(numbering: "1")
  show heading.where(level: 1): set text(size: 1.36 * size)
  show heading.where(level: 2): set text(size: 1.09 * size)
  block(width: 100%, inset: (bottom: 12pt), below: 1.4em, stroke: (bottom: 0.8pt + accent), {
    set par(justify: false, leading: 0.5em)
    block(text(size: 2.1em, fill: accent, weight: "bold", hyphenate: false, title))
    if subtitle != none { block(text(size: 1.2em, style: "italic", subtitle)) }
    byline(authors)
    block(above: 0.9em, if date == none and imprint != none { text(fill: muted, imprint-line(imprint)) } else { date })
  })
  show: with-line-numbers.with(line-numbers)
  if abstract != none { context heading(level: 2, outlined: false, terms.get().abstract); abstract }
  set heading(numbering: "1.1")
  body
})
