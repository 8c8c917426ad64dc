"""The pictures that set the methods side by side, for pages."""

import math

from alarmreg.common.formatting import format_number, format_rounded_down, format_rounded_up
from assessments.charts import DARK, EDGE, FAIL, LINE, QUIET, Chart, PlotlyFigure, short_label
from assessments.verdicts import series
from assessments.verdicts.charts import add_limit, clear_of_curve
from hrmodels.diagnosis.cues import CriticalCue

LOWEST_PFD = 0.001  # anything better is drawn at the edge; no verdict can tell it from 0.01
PFD_TICKS = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1]
CUSTOMARY = "<i>20-minute rule (whole layer)</i>"
ROW_HEIGHT = 28


def add_point(chart: PlotlyFigure, row: str, pfd: float, text: str, colour: str, symbol: str) -> None:
    at = max(pfd, LOWEST_PFD)
    is_left = pfd > 0.25
    chart.add_annotation(
        x=math.log10(at),
        y=row,
        text=text,
        showarrow=False,
        xanchor="right" if is_left else "left",
        xshift=-10 if is_left else 10,
        font={"color": colour},
        bgcolor="white",  # or the limit's line would strike out a digit
    )
    chart.add(
        "scatter",
        x=[at],
        y=[row],
        mode="markers",
        marker={"color": colour, "size": 13, "symbol": symbol, "line": {"width": 2, "color": colour}},
        cliponaxis=False,
        hoverinfo="skip",
    )


def comparison(compared: series.Comparison) -> Chart:
    lowest = min(0.01, compared.allowed_pfd or 1, *(point.operator_pfd for point in compared.points))
    start = math.log10(max(lowest, LOWEST_PFD)) - 0.15
    chart = PlotlyFigure(
        max(270, 100 + ROW_HEIGHT * (len(compared.points) + 1)),
        margin={"t": 28},
        xaxis={
            "title": {"text": "Operator PFD"},
            "type": "log",
            "range": [start, 0.1],
            "tickvals": PFD_TICKS[::2],
            "fixedrange": True,
        },
        yaxis={"autorange": "reversed", "fixedrange": True, "ticksuffix": " ", "type": "category"},
    )
    for title, pfd, governs, supports in compared.points:
        row = f"<b>{title} (governs)</b>" if governs else title
        text = format_rounded_up(pfd) + (" ✕" if supports is False else "")
        add_point(chart, row, pfd, text, FAIL if supports is False else DARK, "diamond" if governs else "circle-open")
    if pfd_by_custom := compared.customary_pfd:
        text = format_number(pfd_by_custom) if pfd_by_custom < 1 else "no credit"
        add_point(chart, CUSTOMARY, pfd_by_custom, text, QUIET, "square-open")
    if compared.allowed_pfd:
        at = max(compared.allowed_pfd, LOWEST_PFD)
        chart.add_vline(x=at, line={"color": QUIET, "width": 1.5, "dash": "dash"}, opacity=1, layer="below")
        label = f"Left for the operator: {format_rounded_down(compared.allowed_pfd)}"
        chart.add_annotation(x=math.log10(at), y=1, yref="paper", yanchor="bottom", text=label, showarrow=False)
    return chart.finished()


def supported(curve: series.SupportedCurve) -> Chart:
    minutes, pfd = curve.point
    end_min = curve.available_min[-1]
    lowest = max(min(*curve.supported_pfd, curve.claimed_pfd), LOWEST_PFD)
    chart = PlotlyFigure(
        270,
        xaxis={"title": {"text": "Available time (min)"}, "range": [0, end_min], "fixedrange": True},
        yaxis={
            "title": {"text": "Supported PFD"},
            "type": "log",
            "range": [math.log10(lowest) - 0.35, 0.2],
            "tickvals": PFD_TICKS,
            "fixedrange": True,
        },
    )
    hover = "%{x:.3~r} min: %{y:.3~r}<extra></extra>"
    line = {"color": EDGE, "width": 3}
    chart.add("scatter", x=curve.available_min, y=curve.supported_pfd, mode="lines", line=line, hovertemplate=hover)
    chart.add_hline(y=curve.claimed_pfd, line={"color": QUIET, "width": 1.5, "dash": "dash"}, opacity=1)
    chart.add_annotation(
        x=0,
        xref="paper",
        y=math.log10(curve.claimed_pfd),
        text=f"Claimed {format_number(curve.claimed_pfd)}",
        showarrow=False,
        xanchor="left",
        yanchor="top",
        font={"color": QUIET},
    )
    colour = DARK if pfd <= curve.claimed_pfd * (1 + 1e-9) else FAIL
    is_held_above_claim = colour == FAIL and pfd <= curve.supported_pfd[-1] and minutes > end_min / 2
    chart.add(
        "scatter",
        x=[minutes],
        y=[pfd],
        mode="markers+text",
        text=[f"<b>{format_rounded_down(minutes)} min: {format_rounded_up(pfd)}</b>"],
        textposition="top left" if is_held_above_claim else clear_of_curve(minutes, end_min),
        textfont={"color": colour},
        marker={"color": colour, "size": 13, "symbol": "diamond"},
        cliponaxis=False,
        hovertemplate=hover,
    )
    return chart.finished()


def cues(result: CriticalCue) -> Chart:
    start_min = result.diagnosis_start_min
    act_min = result.diagnosis_end_min
    end_min = 1.25 * max(act_min, 1, *(cue.recognised_min for cue in result.cues))
    names = []
    for cue in result.cues:
        label = short_label(cue.name, 30)
        names.append(f"<b>{label} (critical)</b>" if cue.critical else label)
    ticks = {
        "tickvals": list(range(len(names) + 1)),
        "ticktext": [f"{name} " for name in (*names, "Time for diagnosis")],
    }
    chart = PlotlyFigure(
        90 + ROW_HEIGHT * (len(result.cues) + 1),
        barmode="overlay",
        xaxis={"title": {"text": "Minutes"}, "range": [0, end_min], "fixedrange": True},
        yaxis={"autorange": "reversed", "showgrid": False, "fixedrange": True, **ticks},
    )

    def add_span(row: int, start: float, end: float, text: str, fill: str, ink: str) -> None:
        size = max(min(end, end_min) - start, 0)
        style = {"marker": {"color": fill}, "textfont": {"color": ink}, "insidetextanchor": "start", "textangle": 0}
        chart.add("bar", y=[row], x=[size], base=[start], orientation="h", text=[text], hoverinfo="skip", **style)

    for row, cue in enumerate(result.cues):
        until = "to the end" if cue.end_min is None else f"to {format_number(cue.end_min)}"
        shades = ("#66727d", "white") if cue.critical else (LINE, DARK)
        add_span(
            row,
            cue.start_min,
            end_min if cue.end_min is None else cue.end_min,
            f"{format_number(cue.start_min)} {until}",
            *shades,
        )
    add_span(
        len(result.cues), start_min, act_min, f"{format_rounded_down(result.time_for_diagnosis_min)} min", DARK, "white"
    )
    add_limit(chart, max(act_min, 0), f"Act by {format_rounded_down(act_min)}", is_passed=start_min >= act_min)
    return chart.finished()
