import textwrap

from alarmreg.common.formatting import format_number, format_rounded_up
from assessments.charts import DARK, FAIL, QUIET, Chart, PlotlyFigure, escape_label
from assessments.lopa.event_tree import EventTree


def event_tree(tree: EventTree) -> Chart:
    end = len(tree.steps)
    hidden = {"showgrid": False, "showline": False, "fixedrange": True}
    headings = [
        "<br>".join([*map(escape_label, textwrap.wrap(step.label, 18)[:3]), f"<b>{format_rounded_up(step.pfd)}</b>"])
        for step in tree.steps
    ]
    chart = PlotlyFigure(
        110 + 34 * len(tree.sequences),
        xaxis={
            **hidden,
            "side": "top",
            "tickvals": [at + 0.5 for at in range(end)],
            "ticktext": headings,
            "tickangle": 0,
            "range": [-0.5, end * 1.3 + 0.3],
        },
        yaxis={**hidden, "showticklabels": False, "range": [len(tree.sequences) - 0.5, -0.8]},
    )
    chart.add(
        "scatter",
        x=[x for line in tree.lines for x in (line[0], line[2], None)],
        y=[y for line in tree.lines for y in (line[1], line[3], None)],
        mode="lines",
        line={"color": DARK, "width": 2},
        hoverinfo="skip",
    )
    note = {"showarrow": False, "xanchor": "left"}
    chart.add_annotation(x=-0.5, y=0, text=f"{format_number(tree.start_per_year)} a year", yanchor="bottom", **note)
    for at, _, _, row in (line for line in tree.lines if line[0] == line[2]):
        chart.add_annotation(
            x=at, y=row, text="fails", yanchor="bottom", font={"color": QUIET, "size": 12}, xshift=3, **note
        )
    for row, sequence in enumerate(tree.sequences):
        words = f"{sequence.name}  {format_rounded_up(sequence.per_year)}  {'<b>✕ hazard</b>' if sequence.hazard else 'stopped'}"
        chart.add_annotation(
            x=end, y=row, text=words, font={"color": FAIL if sequence.hazard else QUIET}, xshift=6, **note
        )
    return chart.finished()
