// Sets the blocks of `blocks.py`. Every word in them is a string, and so is never read as markup.
#import "style.typ": *
#import "plot.typ": plot

#set page(paper: input.paper, margin: margins)
#set text(size: if input.roomy { 10.3pt } else { 9.5pt }, number-width: "tabular", hyphenate: false)
#set par(leading: 0.52em, spacing: 0.85em, linebreaks: "simple")
#set block(spacing: if input.roomy { 3mm } else { 2.2mm })
#let chapter-title(words) = block(above: 7mm, below: 3mm, sticky: true, text(size: 15pt, weight: "bold", words))
#show heading.where(level: 1): it => chapter-title(it.body)
#show heading.where(level: 2): it => block(above: 5mm, below: 2.6mm, sticky: true, text(size: 12.5pt, it.body))
#show: breaking

#let text-width = (a4: 210mm, us-letter: 215.9mm).at(input.paper) - 2 * margins.x

// `input.pages` counts from the end of this part, which is the report's front.
#let page-link(anchor, shown) = context {
  let number = if anchor in input.pages { counter(page).final().first() + input.pages.at(anchor) } else { locate(label(anchor)).page() }
  link("page:" + str(number), shown(str(number)))
}

#let cell(value) = {
  if type(value) == str { value }
  else if value.kind == "badge" { badge(value.tone, value.text) }
  else if value.kind == "link" { page-link(value.anchor, _ => value.text) }
  else { page-link(value.anchor, number => number) }
}

#let note(words) = block(text(size: 0.9em, fill: quiet, words))

#let rows(it) = {
  set text(size: if it.dense { 8pt } else { 8.8pt })
  set par(leading: 0.4em)
  // Numbers keep clear of the text in the next column.
  let inset(column) = (left: 1.5pt, right: if column.right { 8pt } else { 3pt }, y: if it.dense { 2.3pt } else { 3.2pt })
  let band(words) = table.cell(colspan: it.columns.len(), fill: luma(92%), inset: (left: 1.5pt, y: 2.8pt), strong(words))
  let row(cells) = if type(cells) == str { table.header(level: 2, repeat: false, band(cells)) } else { cells.map(cell) }
  table(
    columns: it.columns.map(column => if column.width == none { 1fr } else { column.width * 1mm }),
    align: it.columns.map(column => if column.right { right } else { left }),
    inset: it.columns.map(inset),
    stroke: (bottom: hairline, rest: none),
    table.header(..it.columns.map(column => table.cell(align: bottom, strong(column.label))), table.hline(stroke: 0.7pt)),
    ..it.rows.map(row).flatten(),
  )
  if it.foot != "" { note(it.foot) }
}

#let answer(it) = block(
  width: 100%, inset: (x: 3.5mm, y: 2.6mm), fill: washes.at(it.tone),
  stroke: (left: (if it.tone == "good" { 1pt } else { 4pt }) + tones.at(it.tone)),
  {
    block(text(size: 1.27em, weight: "bold", fill: tones.at(it.tone), it.text))
    if it.lines.len() == 1 { block(it.lines.first()) } else if it.lines.len() > 1 { list(..it.lines) }
    if it.foot != "" { note(it.foot) }
  },
)

#let tiles(it) = grid(columns: (1fr,) * it.tiles.len(), gutter: 2.5mm, ..it.tiles.map(tile => block(
  width: 100%, inset: (x: 2.5mm, y: 2.4mm), stroke: (top: 2pt + tones.at(tile.tone), rest: hairline),
  block(below: 2mm, text(size: 20pt, weight: "bold", fill: tones.at(tile.tone), str(tile.count))) + tile.text,
)))

#let facts(it) = if it.pairs.len() > 0 {
  set text(size: 0.92em)
  set par(leading: 0.42em)
  block(above: 1.8mm, grid(
    columns: (8.2em, 1fr), column-gutter: 2mm, row-gutter: if input.roomy { 2.4mm } else { 1.5mm },
    ..it.pairs.map(((name, value)) => (text(fill: quiet, name), value)).flatten(),
  ))
}

#let figures(it) = {
  set text(size: 0.92em)
  grid(
    columns: (1fr,) * it.across, column-gutter: 5mm, inset: (y: 0.9mm), stroke: (bottom: hairline),
    ..it.pairs.map(((name, value)) => text(fill: quiet, name) + [ ] + h(1fr) + value),
  )
}

#let contents = for entry in input.contents {
  let words = if entry.level == 1 { entry.text } else { h(5mm) + entry.text }
  block(spacing: 2mm, page-link(entry.anchor, number => [#words #box(width: 1fr, repeat(gap: 2pt)[.]) #number]))
}

#let sign-off(it) = block(breakable: false, note(it.text) + table(
  columns: (26mm, 1fr, 1fr, 1fr, 26mm), rows: (auto, 10mm), align: horizon, stroke: 0.4pt,
  ..("", "Name", "Position", "Signature", "Date").map(strong),
  ..it.roles.map(role => (role, "", "", "", "")).flatten(),
))

// Scales the content down in steps of 5%, to no less than half, until it fits one page.
#let one-page(setter) = {
  layout(area => {
    let at(size) = block(width: area.width / size, setter(area.width / size))
    let sizes = range(20, 9, step: -1).map(step => step / 20)
    let size = sizes.find(size => measure(at(size)).height * size <= area.height)
    if size in (1, none) { at(1) } else { scale(size * 100%, reflow: true, box(at(size))) }
  })
  pagebreak(weak: true)
}

#let set-block(it, width) = {
  let kind = it.kind
  if it.at("new_page", default: false) { pagebreak(weak: true) }
  if kind == "heading" {
    [#heading(level: it.level, it.text)#label(it.anchor)]
  } else if kind == "title" {
    block(below: 3.2mm, text(size: 21pt, weight: "bold", it.text))
    block(text(size: 13pt, it.subject))
    note(it.lines.join("\n"))
    line(length: 100%, stroke: 0.8pt)
  } else if kind == "caption" {
    let words = text(size: 1.08em, strong(it.text)) + h(2mm) + text(size: 0.92em, fill: quiet, it.aside)
    block(above: if input.roomy { 6mm } else { 3.6mm }, below: 0.6em, sticky: true, words)
  } else if kind == "items" {
    let entries = it.items.map(((opening, words)) => if opening == "" { words } else [*#opening* #words])
    if it.numbered { enum(spacing: 2.6mm, ..entries) } else { list(spacing: 1.8mm, ..entries) }
  } else if kind == "beside" {
    let each = (width - 6mm * (it.columns.len() - 1)) / it.columns.len()
    let columns = it.columns.map(column => column.map(inner => set-block(inner, each)).join())
    block(above: 4mm, breakable: false, grid(columns: (each,) * columns.len(), column-gutter: 6mm, ..columns))
  }
  else if kind == "one-page" { one-page(width => it.blocks.map(inner => set-block(inner, width)).join()) }
  else if kind == "text" { block(it.text) }
  else if kind == "note" { note(it.text) }
  else if kind == "warning" { block(width: 100%, inset: 2mm, stroke: 0.8pt, strong(it.text)) }
  else if kind == "formulas" { text(size: 0.92em, enum(..it.lines)) }
  else if kind == "table" { rows(it) }
  else if kind == "answer" { answer(it) }
  else if kind == "tiles" { tiles(it) }
  else if kind == "facts" { facts(it) }
  else if kind == "figures" { figures(it) }
  else if kind == "plot" { plot(it, width) }
  else if kind == "contents" { chapter-title[Contents] + contents }
  else if kind == "sign-off" { sign-off(it) }
  else { panic("unknown block", kind) }
}

#for it in input.blocks { set-block(it, text-width) }
