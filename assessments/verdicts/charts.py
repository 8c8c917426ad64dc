"""A verdict's pictures, for pages."""

import math

from alarmreg.common.formatting import format_number, format_rounded_down, format_rounded_up
from assessments.charts import DARK, EDGE, FAIL, INK, LINE, QUIET, WARN, Chart, PlotlyFigure
from assessments.verdicts import series
from assessments.verdicts.judge import Judgement

# Fill and text colour. The operator's part is the darkest in both pictures.
SHADES = {
    "Delays": (LINE, INK),
    "Dead time": ("#a9b3bc", INK),
    "Diagnosis": (DARK, "white"),
    "Action": ("#66727d", "white"),
    "Process reaction": ("#e3e7ea", INK),
    "Alarm": ("#a9b3bc", INK),
    "Operator": (DARK, "white"),
    "Response": ("#66727d", "white"),
    "Unavailable": (WARN, "white"),
}


def add_segments(chart: PlotlyFigure, row: str, segments: list[series.Segment], unit: str = "") -> None:
    for label, start, size in segments:
        fill, ink = SHADES[label]
        shown = series.format_segment_size(row, size)
        chart.add(
            "bar",
            y=[row],
            x=[size],
            base=[start],
            name=label,
            orientation="h",
            showlegend=all(trace.get("name") != label for trace in chart.data),
            text=[shown],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont={"color": ink},
            marker={"color": fill, "line": {"color": "white", "width": 1}},
            hovertemplate=f"{label}: {shown}{unit}<extra></extra>",
        )


def add_limit(chart: PlotlyFigure, at: float, label: str, *, is_passed: bool) -> None:
    colour = FAIL if is_passed else INK
    chart.add_vline(x=at, line={"color": colour, "width": 2, "dash": "dash"}, opacity=1)
    chart.add_annotation(
        x=at,
        y=1,
        yref="paper",
        text=label,
        showarrow=False,
        xanchor="left",
        yanchor="top",
        font={"color": colour},
        xshift=2,
    )


def clear_of_curve(minutes: float, end_min: float) -> str:
    """Where a point's label goes. The curves only fall, so they never pass above to the right or below to the left."""
    return "bottom left" if minutes > 0.7 * end_min else "top right"


def bars(height: int, axis_title: str, end: float) -> PlotlyFigure:
    return PlotlyFigure(
        height,
        barmode="overlay",
        showlegend=True,
        uniformtext={"mode": "hide", "minsize": 12},
        xaxis={"title": {"text": axis_title}, "range": [0, end], "fixedrange": True},
        yaxis={"range": [1.5, -1.15], "showgrid": False, "fixedrange": True, "ticksuffix": " "},
    )


def timeline(judgement: Judgement) -> Chart | None:
    rows = series.timeline_rows(judgement)
    hazard_min = judgement.timeline.process_safety_time_min
    if not rows or hazard_min is None:
        return None
    end = max(hazard_min, *(segments[-1].start + segments[-1].size for segments in rows.values()))
    chart = bars(190, "Minutes after the setpoint is crossed", 1.16 * end)
    for row, segments in rows.items():
        add_segments(chart, row, segments, " min")
    add_limit(chart, hazard_min, f"Hazard at {format_number(hazard_min)}", is_passed=end > hazard_min + 1e-9)
    return chart.finished()


def curve(judgement: Judgement) -> Chart | None:
    drawn = series.curve(judgement)
    if drawn is None:
        return None
    chart = PlotlyFigure(
        270,
        xaxis={"title": {"text": "Available time (min)"}, "range": [0, drawn.available_min[-1]], "fixedrange": True},
        yaxis={
            "title": {"text": "Operator PFD"},
            "type": "log",
            "range": [-2, 0.2],
            "tickvals": [0.01, 0.03, 0.1, 0.3, 1],
            "fixedrange": True,
        },
    )
    hover = "%{x:.3~r} min: %{y:.3~r}<extra></extra>"
    chart.add(
        "scatter",
        x=drawn.available_min,
        y=drawn.operator_pfd,
        mode="lines",
        line={"color": EDGE, "width": 3},
        hovertemplate=hover,
    )
    if drawn.allowed_pfd and drawn.allowed_pfd >= 0.01:
        chart.add_hline(y=drawn.allowed_pfd, line={"color": QUIET, "width": 1.5, "dash": "dash"}, opacity=1)
        label = f"Left for the<br>operator: {format_rounded_down(drawn.allowed_pfd)}"
        chart.add_annotation(
            x=0,
            xref="paper",
            y=math.log10(drawn.allowed_pfd),
            text=label,
            showarrow=False,
            xanchor="left",
            yanchor="top",
            align="left",
            font={"color": QUIET},
        )
    minutes, pfd = drawn.point
    is_too_high = judgement.budget.without_operator is not None and pfd > (drawn.allowed_pfd or 0)
    colour = FAIL if is_too_high else DARK
    whose = "This claim" if pfd == judgement.operator_pfd else "Curve alone"
    chart.add(
        "scatter",
        x=[minutes],
        y=[pfd],
        mode="markers+text",
        text=[f"<b>{whose}: {format_rounded_up(pfd)}</b>"],
        textposition=clear_of_curve(minutes, drawn.available_min[-1]),
        textfont={"color": colour},
        marker={"color": colour, "size": 13, "symbol": "diamond"},
        cliponaxis=False,
        hovertemplate=hover,
    )
    return chart.finished()


def budget(judgement: Judgement) -> Chart | None:
    parts = series.budget_parts(judgement)
    supported = judgement.supported_pfd
    if not parts:
        return None
    claimed = judgement.claimed_pfd
    calculated = judgement.budget.calculated or 0
    chart = bars(190, "Probability of failure on demand", 1.35 * max(claimed, calculated, supported))
    add_segments(chart, "Calculated", parts)
    chart.add(
        "bar",
        y=["Supported"],
        x=[supported],
        orientation="h",
        showlegend=False,
        text=[format_rounded_up(supported)],
        textposition="auto",
        marker={"color": LINE},
        hoverinfo="skip",
    )
    add_limit(chart, claimed, f"Claimed {format_number(claimed)}", is_passed=judgement.outcome != "credited")
    return chart.finished()


def pictures(judgement: Judgement) -> dict[str, Chart | None]:
    return {"timeline": timeline(judgement), "curve": curve(judgement), "budget": budget(judgement)}
