#let manual = json(bytes(sys.inputs.content))

#set document(title: "Response manual: " + manual.console)
#set page(paper: "a4", margin: (x: 18mm, y: 20mm), footer: context {
  set text(size: 8pt)
  [#manual.site, #manual.console. Printed #manual.made. The guide on screen may be newer.]
  h(1fr)
  [Page #counter(page).display("1 of 1", both: true)]
})
#set text(size: 12pt, number-width: "tabular")
#show heading.where(level: 1): set text(size: 22pt)

#let or-none(lines) = if lines.len() == 0 [_Nothing is on record._] else { list(..lines) }
#let step(number, title, body, weight: 0.5pt) = table(
  columns: 1fr, inset: 3mm, stroke: (x, y) => (x: weight, top: if y == 0 { weight }, bottom: weight),
  fill: (x, y) => if y == 0 { luma(232) },
  table.header(strong[#number. #title]), body,
)

#text(size: 24pt, weight: "bold")[Response manual: #manual.console]

#manual.site. What to do when an alarm sounds, from the revisions that were approved at #manual.made.

#{
  set text(size: 10pt)
  columns(3, gutter: 8mm, outline(title: none, depth: 1))
}

#if manual.unapproved.len() > 0 [
  #heading(level: 2, outlined: false, bookmarked: true)[Alarms without a guide]
  These have no approved revision.

  #text(size: 10pt, manual.unapproved.join(", "))
]

#for guide in manual.guides [
  #pagebreak()
  = #guide.name
  #text(size: 15pt, guide.description)

  #(
    [Priority *#guide.priority*],
    if guide.setpoint != "" [Setpoint *#guide.setpoint #guide.units*],
    if guide.time_to_respond_min != none [Respond within *#guide.time_to_respond_min min*],
    if guide.process_safety_time_min != none [The hazard can come in *#guide.process_safety_time_min min*],
  ).filter(fact => fact != none).map(box).join([#h(5mm) ])

  #for bypass in guide.bypasses {
    block(width: 100%, inset: 3mm, stroke: (thickness: 1.6pt, dash: "dashed"))[
      *#bypass.sentence* \
      Do not count on it to annunciate while it is bypassed. Meanwhile: #bypass.compensating_measures
    ]
  }

  #guide.by_design.join(" ")

  #step(1, [Act now], weight: 1.6pt)[
    #set text(size: 14pt)
    #or-none(guide.act_now.map(each => [#if each.cause != "" [#each.cause → ]*#each.action*]))
    #set text(size: 12pt)
    If nobody acts:
    #or-none(guide.consequences)
  ]
  #step(2, [Is it real?], or-none(guide.is_it_real))
  #step(3, [Find the cause], or-none(guide.causes))
  #step(4, [Fix or bypass])[
    #or-none(guide.fix_or_bypass)
    #if guide.may_be_shelved == false [*This alarm may not be shelved.*]
    #if guide.may_be_shelved == true [Its class allows shelving.]
    #if guide.safeguard_in.len() > 0 [*The risk study relies on it* in #guide.safeguard_in.join(", ").]
  ]

  #text(size: 9pt)[#if guide.area != "" [#guide.area. ]Revision #guide.revision, approved #guide.approved_on#if guide.reference != "" [ under #guide.reference].]
]
