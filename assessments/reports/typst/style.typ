// What every page shares. Colour only ever adds to a word and a shape, so a photocopy loses nothing.

#let input = json(bytes(sys.inputs.content))
#let margins = (x: 16mm, top: 14mm, bottom: 18mm)
#let quiet = luma(30%)
#let hairline = 0.3pt + luma(65%)
#let tones = (bad: rgb("#9b1c1c"), warn: rgb("#7a4b00"), open: rgb("#1f3f73"), good: black, quiet: luma(45%))
#let washes = (bad: rgb("#fbeeee"), warn: rgb("#fcf5e6"), open: rgb("#eef2f9"), good: luma(96%), quiet: white)

// A long word keeps whole if a line can hold it, and else breaks anywhere. Scripts that join or shape their letters are left alone.
#let breaking(body) = {
  show regex("[[\p{Latin}\p{Greek}\p{Cyrillic}\p{Common}]&&\S]{14,}"): word => {
    let pieces = word.text.clusters().chunks(3).map(piece => piece.join()).intersperse(box()).join()
    if word.text.len() > 90 { pieces } else { box(pieces) }
  }
  body
}

#let badge(tone, words) = {
  let colour = tones.at(tone)
  let framed(..style, body) = box(inset: (x: 2pt), outset: (y: 1.6pt), radius: 1pt, ..style, strong(body))
  if tone == "bad" { framed(fill: colour, text(fill: white, words)) }
  else if tone == "warn" { framed(stroke: 0.6pt + colour, text(fill: colour, words)) }
  else if tone == "open" { framed(stroke: (paint: colour, thickness: 0.6pt, dash: "densely-dashed"), text(fill: colour, words)) }
  else { text(fill: colour, words) }
}
