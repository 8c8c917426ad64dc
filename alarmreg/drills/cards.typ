// Each row is one drill: the operator's card, and the observer's, which has the answer.
#let plan = json(bytes(sys.inputs.content))
#let blank(width) = box(width: width, stroke: (bottom: 0.5pt))
#let tick = box(width: 3.2mm, height: 3.2mm, stroke: 0.6pt, baseline: 0.5mm)

#set document(title: "Drill cards: " + plan.plan)
#set page(paper: "a4", margin: 14mm, footer: context text(size: 8pt)[
  #plan.site: #plan.plan, seed #plan.seed. Cut along the lines. #h(1fr) #counter(page).display("1 of 1", both: true)
])
#set text(size: 10pt)

#if plan.cards.len() == 0 [Every drill of this plan has been held.]
#grid(
  columns: (1fr, 1fr), inset: 5mm, stroke: (thickness: 0.5pt, dash: "dashed"),
  ..plan.cards.map(card => (
    [
      Drill #card.number, for *#card.operator*

      #text(size: 17pt, weight: "bold", card.alarm) \
      #card.description

      This alarm has just sounded. Show what you do, without operating anything.
    ],
    [
      Drill #card.number, *for the observer*: #card.alarm, #card.operator

      *Expected:* #card.response

      *Within #card.mart min* (MART). Any slower is a failure.

      #tick Right #h(3mm) #tick Wrong #h(3mm) Time #blank(18mm) min

      Date #blank(22mm) Observer #blank(1fr)
    ],
  ).map(half => grid.cell(breakable: false, half))).flatten(),
)
