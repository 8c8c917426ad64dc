"""The strip chart, for a claim's page."""

from datetime import datetime
from typing import Any

from alarmreg.common.spans import Span
from assessments.charts import DARK, EDGE, FAIL, LINE, WASH, Chart, PlotlyFigure, short_label
from assessments.verdicts.strip_series import BAR_LABELS, LATE_LANE, BarKind, StripChart

HALF_A_DAY_MS = 12 * 3600 * 1000  # ticks that are further apart fall at midnight, and need no time
LANE_HEIGHT = 34
THIN_EDGE = {"color": EDGE, "width": 1}
# The kinds differ in lightness or pattern, so that none depends on its colour.
MARKERS: dict[BarKind, dict[str, Any]] = {
    "exposed": {"color": EDGE, "line": THIN_EDGE},
    "not_exposed": {"color": "white", "line": THIN_EDGE},
    "unknown": {"color": "white", "line": THIN_EDGE, "pattern": {"shape": "/", "fgcolor": DARK, "size": 6}},
    "not_covered": {"color": WASH, "line": THIN_EDGE, "pattern": {"shape": ".", "fgcolor": DARK, "size": 6}},
    "not_counted": {"color": LINE},
    "counted": {"color": FAIL, "line": {"color": FAIL, "width": 2}},  # the edge keeps a few minutes in sight
}


def strip(drawn: StripChart) -> Chart:
    labels = [short_label(lane.label) for lane in drawn.lanes]
    if drawn.late:
        labels.append(LATE_LANE)
    label_room = 0.8 if drawn.late else 0
    chart = PlotlyFigure(
        90 + round(LANE_HEIGHT * (len(labels) + label_room)),
        barmode="overlay",
        showlegend=True,
        xaxis={
            "type": "date",
            "range": [_local(drawn, time) for time in drawn.span],
            "tickformat": "%Y-%m-%d",
            "tickformatstops": [{"dtickrange": [None, HALF_A_DAY_MS], "value": "%H:%M<br>%Y-%m-%d"}],
            "nticks": 7,
        },
        yaxis={
            "range": [len(labels) - 0.5 + label_room, -0.5],
            "tickvals": list(range(len(labels))),
            "ticktext": labels,
            "ticklabelstandoff": 6,
            "showgrid": False,
            "fixedrange": True,
        },
    )
    for kind in BAR_LABELS:
        _add_bars(chart, drawn, kind)
    _add_late_releases(chart, drawn)
    return chart.finished()


def _add_bars(chart: PlotlyFigure, drawn: StripChart, kind: BarKind) -> None:
    places = []
    spans = []
    for place, lane in enumerate(drawn.lanes):
        for bar in lane.bars:
            if bar.kind == kind:
                places.append(place)
                spans.append(bar.span)
    if not spans:
        return
    chart.add(
        "bar",
        name=BAR_LABELS[kind],
        orientation="h",
        y=places,
        base=[_local(drawn, span.start) for span in spans],
        x=[1000 * (span.end - span.start).total_seconds() for span in spans],
        width=0.7,
        marker=MARKERS[kind],
        hovertext=[_period(drawn, span) for span in spans],
        hovertemplate=f"{BAR_LABELS[kind]}: %{{hovertext}}<extra></extra>",
    )


def _add_late_releases(chart: PlotlyFigure, drawn: StripChart) -> None:
    worst = drawn.worst_release
    if worst is None:
        return
    place = len(drawn.lanes)
    chart.add(
        "scatter",
        name=LATE_LANE,
        mode="markers",
        x=[_local(drawn, release.due) for release in drawn.late],
        y=[place] * len(drawn.late),
        marker={"symbol": "triangle-up", "size": 13, "color": FAIL},
        cliponaxis=False,
        hovertext=[drawn.release_label(release) for release in drawn.late],
        hovertemplate="%{hovertext}<extra></extra>",
    )
    is_on_the_right = drawn.share(worst.due) > 0.5
    label = drawn.release_label(worst)
    chart.add_annotation(
        x=_local(drawn, worst.due),
        y=place + 0.75,
        text=f"<b>{label} ↑</b>" if is_on_the_right else f"<b>↑ {label}</b>",
        showarrow=False,
        xanchor="right" if is_on_the_right else "left",
        xshift=6 if is_on_the_right else -6,
        font={"color": FAIL},
    )


def _period(drawn: StripChart, span: Span) -> str:
    return f"{_local(drawn, span.start)} to {_local(drawn, span.end)}"


def _local(drawn: StripChart, instant: datetime) -> str:
    """A time in the site's zone. Plotly knows no zones."""
    return f"{instant.astimezone(drawn.zone):%Y-%m-%d %H:%M:%S}"
