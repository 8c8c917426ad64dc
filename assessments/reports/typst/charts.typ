// Charts as vectors, in greys that survive a photocopier.

#let short(number) = str(calc.round(number, digits: calc.max(0, 2 - calc.floor(calc.log(calc.max(number, 1e-9))))))
#let shades = (
  "Delays": 88%, "Dead time": 72%, "Diagnosis": 20%, "Action": 45%, "Process reaction": 95%,
  "Alarm": 72%, "Operator": 20%, "Response": 45%, "Hidden": 92%,
)

// Rows of (label, start, size), with a dashed line at the limit.
#let bars(rows, limit, limit-label) = layout(area => {
  set text(size: 7.5pt)
  let end = 1.02 * calc.max(limit, ..rows.values().map(row => row.last().at(1) + row.last().at(2)))
  let (left, pitch) = (15mm, 6.5mm)
  let scale = (area.width - left) / end
  box(width: 100%, height: 4mm + pitch * rows.len(), {
    for (at, (name, segments)) in rows.pairs().enumerate() {
      let top = 4mm + at * pitch
      place(dy: top + 1.6mm, name)
      for (label, start, size) in segments {
        let shade = shades.at(label)
        place(dx: left + start * scale, dy: top, box(
          width: size * scale, height: 5.2mm, fill: luma(shade), stroke: 0.4pt,
          if size * scale > 2mm * short(size).len() { align(center + horizon, text(fill: if shade < 50% { white } else { black }, short(size))) },
        ))
      }
    }
    place(dx: left + limit * scale, line(angle: 90deg, length: 4mm + pitch * rows.len(), stroke: (dash: "dashed")))
    if limit > end / 2 { place(box(width: left + limit * scale - 1mm, align(right, limit-label))) } else { place(dx: left + limit * scale + 1mm, limit-label) }
  })
  v(-2mm)
  h(left)
  for label in rows.values().map(row => row.map(segment => segment.first())).flatten().dedup() {
    box[#box(width: 2.2mm, height: 2.2mm, fill: luma(shades.at(label)), stroke: 0.4pt) #label#h(2.5mm)]
  }
})

// The operator's PFD, on a log scale, against the available time.
#let time-curve(drawn) = layout(area => {
  set text(size: 7.5pt)
  let (left, height, end) = (8mm, 30mm, drawn.available_min.last())
  let x(minutes) = left + (area.width - left - 2mm) * minutes / end
  let y(pfd) = 2mm - height * calc.log(pfd) / 2
  box(width: 100%, height: height + 9mm, {
    for pfd in (1, 0.1, 0.01) {
      place(dy: y(pfd) - 1mm, str(pfd))
      place(line(start: (left, y(pfd)), end: (x(end), y(pfd)), stroke: 0.3pt + gray))
    }
    let step = calc.pow(10.0, calc.floor(calc.log(end / 2)))
    if end / step > 8 { step *= 2.5 }
    for tick in range(int(end / step) + 1) {
      place(dx: x(tick * step) - 5mm, dy: y(0.01) + 1mm, box(width: 10mm, align(center, str(tick * step))))
    }
    place(dy: y(0.01) + 4.5mm, box(width: 100%, align(center)[Available time (min). ● this claim; dashed: left for the operator]))
    let points = drawn.available_min.zip(drawn.operator_pfd).map(((minutes, pfd)) => (x(minutes), y(pfd)))
    place(curve(stroke: 1pt, curve.move(points.first()), ..points.map(curve.line)))
    if drawn.allowed_pfd != none and drawn.allowed_pfd >= 0.01 {
      place(line(start: (left, y(drawn.allowed_pfd)), end: (x(end), y(drawn.allowed_pfd)), stroke: (thickness: 0.6pt, dash: "dashed")))
    }
    place(dx: x(drawn.point.first()) - 1.1mm, dy: y(drawn.point.last()) - 1.1mm, circle(radius: 1.1mm, fill: black))
  })
})
