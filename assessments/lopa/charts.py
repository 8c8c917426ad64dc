"""The event tree's chart on a scenario's page."""

import textwrap

from alarmreg.common.formatting import format_number, format_rounded_up
from assessments.charts import DARK, FAIL, QUIET, Chart, PlotlyFigure, escape_label
from assessments.lopa.event_tree import EventTree, Step


def event_tree(tree: EventTree) -> Chart:
    end = len(tree.steps)
    bare_axis = {"showgrid": False, "showline": False, "fixedrange": True}
    headings = [_heading(step) for step in tree.steps]
    chart = PlotlyFigure(
        110 + 34 * len(tree.sequences),
        xaxis={
            **bare_axis,
            "side": "top",
            "tickvals": [at + 0.5 for at in range(end)],
            "ticktext": headings,
            "tickangle": 0,
            "range": [-0.5, end * 1.3 + 0.3],
        },
        yaxis={**bare_axis, "showticklabels": False, "range": [len(tree.sequences) - 0.5, -0.8]},
    )
    xs: list[float | None] = []
    ys: list[float | None] = []
    for from_x, from_y, to_x, to_y in tree.lines:
        xs += [from_x, to_x, None]  # None lifts the pen
        ys += [from_y, to_y, None]
    chart.add("scatter", x=xs, y=ys, mode="lines", line={"color": DARK, "width": 2}, hoverinfo="skip")
    note = {"showarrow": False, "xanchor": "left"}
    chart.add_annotation(x=-0.5, y=0, text=f"{format_number(tree.start_per_year)} a year", yanchor="bottom", **note)
    for from_x, _, to_x, row in tree.lines:
        if from_x == to_x:  # a drop to the branch on which a step fails
            font = {"color": QUIET, "size": 12}
            chart.add_annotation(x=from_x, y=row, text="fails", yanchor="bottom", font=font, xshift=3, **note)
    for row, sequence in enumerate(tree.sequences):
        ending = "<b>✕ hazard</b>" if sequence.hazard else "stopped"
        words = f"{sequence.name}  {format_rounded_up(sequence.per_year)}  {ending}"
        chart.add_annotation(
            x=end, y=row, text=words, font={"color": FAIL if sequence.hazard else QUIET}, xshift=6, **note
        )
    return chart.finished()


def _heading(step: Step) -> str:
    lines = [escape_label(line) for line in textwrap.wrap(step.label, 18)[:3]]
    return "<br>".join([*lines, f"<b>{format_rounded_up(step.pfd)}</b>"])
