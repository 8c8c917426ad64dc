// Pages with nothing but their footers, to lay under those of a report.
#import "style.typ": *

#set text(size: 8pt, fill: quiet)
#set page(paper: input.paper, margin: margins, footer: {
  line(length: 100%, stroke: hairline)
  v(-2mm)
  context {
    let number = here().page()
    grid(
      columns: (1fr, auto, 26mm), column-gutter: 3mm, align: (left, right, right),
      input.text, input.sections.at(number - 1), [Page #number of #input.sections.len()],
    )
  }
})
#(pagebreak() * (input.sections.len() - 1))
