// Draws what `plots.py` lays out.
#import "style.typ": *

#let hatching = tiling(size: (3pt, 3pt), {
  place(rect(width: 100%, height: 100%, fill: white))
  place(line(start: (0%, 100%), end: (100%, 0%), stroke: 0.4pt))
})
#let dotting = tiling(size: (3pt, 3pt), {
  place(rect(width: 100%, height: 100%, fill: white))
  place(dx: 1pt, dy: 1pt, circle(radius: 0.45pt, fill: black))
})
#let fills = (white: white, light: luma(87%), mid: luma(62%), dark: luma(18%), hatched: hatching, dotted: dotting)
#let pens = (solid: 1pt, dashed: (thickness: 0.8pt, dash: "dashed"))
#let dot(fill) = circle(radius: 1mm, fill: fills.at(fill), stroke: 0.6pt)
#let pointer = polygon(fill: black, (1.1mm, 0mm), (2.2mm, 2.2mm), (0mm, 2.2mm))

#let key(style) = {
  if style.kind == "bar" { box(width: 2.6mm, height: 2mm, fill: fills.at(style.fill), stroke: 0.4pt) }
  else if style.kind == "dot" { box(dot(style.fill)) }
  else if style.kind == "pointer" { box(pointer) }
  else { box(height: 0.9mm, line(length: 5mm, stroke: pens.at(style.pen))) }
}

#let area(drawn, width, height) = {
  let at((x, y)) = (x * width, (1 - y) * height)
  for (y, words) in drawn.y_ticks {
    let top = (1 - y) * height
    if drawn.ruled { place(dy: top, line(length: width, stroke: hairline)) }
    place(dx: -drawn.margin * 1mm, dy: top - 3mm, box(width: (drawn.margin - 1.2) * 1mm, height: 6mm, align(right + horizon, words)))
  }
  for (x, words) in drawn.x_ticks {
    place(dx: x * width, dy: height, line(angle: 90deg, length: 0.8mm, stroke: 0.4pt))
    place(dx: x * width - 10mm, dy: height + 1.5mm, box(width: 20mm, align(center, words)))
  }
  place(curve(stroke: 0.5pt, curve.line((0pt, height)), curve.line((width, height))))
  for shape in drawn.shapes {
    if shape.kind == "bar" {
      let (x, y, across, up) = shape.box
      let fits = shape.text != "" and across * width > 1.5mm * shape.text.len() + 0.6mm
      let words = if fits { align(center + horizon, text(fill: if shape.fill == "dark" { white } else { black }, shape.text)) }
      if fits and shape.fill == "hatched" { words = highlight(fill: white, words) }
      place(dx: x * width, dy: (1 - y) * height, box(width: across * width, height: up * height, fill: fills.at(shape.fill), stroke: 0.4pt, words))
    } else if shape.kind == "line" {
      let points = shape.points.map(at)
      let path = (curve.move(points.first()), ..points.slice(1).map(curve.line))
      if shape.pen != "solid" { place(curve(stroke: 0.8pt + white, ..path)) } // so that it shows over a dark bar
      place(curve(stroke: pens.at(shape.pen), ..path))
    } else if shape.kind == "pointer" {
      let (x, y) = at(shape.at)
      place(dx: x - 1.1mm, dy: y - 1.1mm, pointer)
    } else if shape.kind == "callout" {
      let (x, y) = at(shape.at)
      let is-right = x > width / 2
      let words = strong(if is-right [#shape.text ↑] else [↑ #shape.text])
      let side = if is-right { right } else { left }
      place(dx: if is-right { x - 59.2mm } else { x - 0.8mm }, dy: y - 2mm, box(width: 60mm, height: 4mm, align(side + horizon, words)))
    } else {
      let (x, y) = at(shape.at)
      place(dx: x - 1mm, dy: y - 1mm, dot(shape.fill))
    }
  }
}

#let plot(drawn, width) = block(breakable: false, width: width, above: 3mm, {
  set text(size: 7.5pt)
  let margin = drawn.margin * 1mm
  let height = drawn.height * 1mm
  block(below: 2mm, text(size: 9pt, strong(drawn.title)) + if drawn.x_label != "" { h(1.5mm) + text(fill: quiet, drawn.x_label) })
  block(height: height + 4mm, below: 1.2mm, inset: (left: margin), pdf.artifact(area(drawn, width - margin - 2mm, height)))
  drawn.legend.map(((name, style)) => box[#key(style) #name]).join(h(2.6mm, weak: true))
})
