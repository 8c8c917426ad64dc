"""The strip chart of a unit's modes, above the suppression of its alarms."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from alarmreg.common.spans import Span
from assessments.charts import DARK, EDGE, FAIL, OPEN, Chart, PlotlyFigure, short_label
from assessments.modes.unit_timeline import UnitTimeline

MAX_PERIODS = 200  # past this the bars are too thin to see, so the chart shows the latest
MAX_ALARMS = 8
MAX_BARS = 5000  # of one colour
ROW_PX = 26


class Bar(NamedTuple):
    row: int
    span: Span


def charted_span(timeline: UnitTimeline) -> Span:
    periods = timeline.periods[-MAX_PERIODS:]
    return Span(periods[0].start, periods[-1].end)


def strip_chart(timeline: UnitTimeline) -> Chart:
    """A row for each mode, one for an unknown mode, and one for each of the first few alarms."""
    shown = charted_span(timeline)
    zone = timeline.site.zone
    labels = [*timeline.revision.modes, "Unknown"]
    known = []
    unknown = []
    for period in timeline.periods:
        span = Span(period.start, period.end)
        if period.mode:
            known.append(Bar(labels.index(period.mode), span))
        else:
            unknown.append(Bar(len(labels) - 1, span))

    designed = []
    unexcused = []
    for alarm, suppressions in timeline.alarms[:MAX_ALARMS]:
        for suppression in suppressions:
            designed.append(Bar(len(labels), Span(suppression.span.start, suppression.designed_until)))
            unexcused.append(Bar(len(labels), Span(suppression.designed_until, suppression.span.end)))
        labels.append(str(alarm))

    figure = PlotlyFigure(
        80 + ROW_PX * len(labels),
        showlegend=True,
        barmode="overlay",
        xaxis={"type": "date", "range": [_site_time(time, zone) for time in shown]},
        yaxis={
            "tickmode": "array",
            "tickvals": list(range(len(labels))),
            "ticktext": [short_label(label) for label in labels],
            "range": [len(labels) - 0.5, -0.5],
            "fixedrange": True,
            "showgrid": False,
        },
    )
    _add_bars(figure, "In the mode", DARK, known, shown, zone)
    _add_bars(figure, "Mode unknown", OPEN, unknown, shown, zone)
    _add_bars(figure, "Suppressed by design", EDGE, designed, shown, zone)
    _add_bars(figure, "Suppressed outside the design", FAIL, unexcused, shown, zone)
    return figure.finished()


def _add_bars(figure: PlotlyFigure, name: str, colour: str, bars: Sequence[Bar], shown: Span, zone: ZoneInfo) -> None:
    bars = [bar for bar in bars if max(bar.span.start, shown.start) < bar.span.end][-MAX_BARS:]
    if not bars:
        return
    starts = []
    lengths_ms = []
    hovers = []
    for bar in bars:
        start = _site_time(bar.span.start, zone)
        end = _site_time(bar.span.end, zone)
        starts.append(start)
        lengths_ms.append((end - start) / timedelta(milliseconds=1))
        hovers.append(f"{start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M}")
    # What needs attention has an outline, so that a few minutes still show in a month.
    outline_px = 1 if colour in (OPEN, FAIL) else 0
    figure.add(
        "bar",
        name=name,
        orientation="h",
        y=[bar.row for bar in bars],
        base=starts,
        x=lengths_ms,
        width=0.7,
        marker={"color": colour, "line": {"color": colour, "width": outline_px}},
        hovertext=hovers,
        hoverinfo="text+name",
    )


def _site_time(time: datetime, zone: ZoneInfo) -> datetime:
    """Plotly knows no time zones."""
    return time.astimezone(zone).replace(tzinfo=None)
