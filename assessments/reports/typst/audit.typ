#import "charts.typ": bars, time-curve

#let report = json(bytes(sys.inputs.content))
#let statuses = (pass: [Pass], fail: [*FAIL*], missing: [*Missing*], advice: [_Advice_], not_applicable: [n/a], unknown: [*Unknown*], "": [])

#set document(title: "Alarm audit: " + report.site)
#set page(paper: "a4", margin: (x: 17mm, y: 19mm), footer: context {
  set text(size: 8pt)
  [#report.site, as of #report.as_of #h(1fr) Page #counter(page).display("1 of 1", both: true)]
})
#set text(size: 10pt, number-width: "tabular")
#set table(inset: (x: 3pt, y: 2.6pt), stroke: (x, y) => (bottom: if y == 0 { 0.7pt } else { 0.3pt + gray }))
#show table: set text(size: 8.5pt)
#show table.cell.where(y: 0): strong

#text(size: 20pt, weight: "bold")[Alarm audit: #report.site]

As of #report.as_of. Made #report.made.
#if report.self_approval [*On this site, authors may approve their own changes.*]

#grid(columns: (1fr,) * 4, gutter: 3mm, ..report.counts.map(each => rect(width: 100%, inset: 3mm, stroke: 0.5pt)[
  #text(size: 18pt, weight: "bold", str(each.count)) #each.label
]))

= Verdicts

#table(
  columns: (38mm, auto, auto, auto, 1fr), align: (left, left, right, right, left),
  table.header[Claim][Verdict][Claimed][Supported][Why],
  ..report.claims.map(claim => if "error" in claim { (claim.name, claim.label, [], [1], claim.error) } else {
    (claim.name, claim.label, claim.claimed, claim.supported, (..claim.reasons, claim.headline).first())
  }).flatten(),
)

= Console figures

#for console in report.consoles {
  block(breakable: false)[
    == #console.name
    #console.window
    #if console.figures.len() > 0 {
      table(
        columns: (auto, auto, auto, auto, 1fr), align: (left, right, left, left, left),
        table.header[Figure][Value][Target][Result][Definition],
        ..console.figures.map(row => (row.label, row.value, row.target, statuses.at(row.status), row.definition)).flatten(),
      )
    }
  ]
}

= Basis

Philosophy version #report.philosophy, rules version #report.versions.rules. The audit trail stood at #report.audit_head.
This report supports an engineer's judgement. It is not a certification.

#for claim in report.claims.filter(claim => "error" not in claim) [
  #pagebreak(weak: true)
  = #claim.name
  #claim.description (#claim.console)

  #rect(width: 100%, inset: 3mm, stroke: if claim.outcome == "credited" { 0.5pt } else { 1.5pt })[
    #text(size: 12pt, weight: "bold", claim.headline)
    #list(..claim.reasons)
    Claimed PFD #claim.claimed, supported #claim.supported. #claim.integrity.
  ]

  #grid(columns: (24mm, 1fr), row-gutter: 1.8mm, ..claim.record.map(((label, said)) => (emph(label), said)).flatten())

  #grid(
    columns: (1fr, 1fr), gutter: 6mm,
    {
      if claim.timeline.len() > 0 [*Timeline (min)* #bars(claim.timeline, claim.hazard_min, [Hazard])]
      if claim.budget.len() > 0 [#parbreak() *PFD budget* #bars(("Calculated": claim.budget), claim.claimed_pfd, [Claimed #claim.claimed])]
    },
    if claim.curve != none [*Operator PFD* #time-curve(claim.curve)],
  )

  #text(size: 9pt)[*Working* #enum(..claim.working) #list(..claim.assumptions)]

  #table(
    columns: (auto, 32mm, 1fr, auto, auto, 25mm), align: (left, left, left, right, right, left),
    table.header[Result][Check][Finding][Value][Limit][Source],
    ..claim.checks.map(check => (statuses.at(check.status), check.title, check.message, check.value, check.limit, check.source)).flatten(),
  )
]
