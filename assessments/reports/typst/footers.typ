// Pages with nothing but their footers, to lay under those of a report.
#import "style.typ": *

#set text(size: 8pt, fill: quiet)
#set page(paper: input.paper, margin: margins, footer: {
  line(length: 100%, stroke: hairline)
  v(-2mm)
  grid(columns: (1fr, 28mm), align: (left, right), input.text, context [Page #here().page() of #input.pages])
})
#(pagebreak() * (input.pages - 1))
