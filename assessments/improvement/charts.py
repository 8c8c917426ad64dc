"""The Plotly charts of replays and plans."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC
from zoneinfo import ZoneInfo

import polars as pl

from alarmreg.common.formatting import format_number, pluralize_count
from assessments.charts import DARK, EDGE, INK, OPEN, QUIET, Chart, PlotlyFigure, escape_label
from assessments.improvement.headlines import expected_per_hour
from assessments.performance.charts import FIXED, RATE_TITLES, TARGET_LINE
from assessments.replay import Plan, RateComparison, TargetResult

AS_LOGGED = "#a9b3bc"
MAX_PERIODS_DRAWN = 1008  # a week; with more, the two lines would merge
LOAD_TITLES = {"per_hour": "Alarms an hour", "flood_time_pct": "Time in flood (%)"}


def rates(rate: RateComparison, zone: ZoneInfo, limit: int) -> Chart:
    """The rate as logged, with the replayed rate over it. A gap breaks both lines."""
    times_in_utc = [time.astimezone(UTC) for time in rate.times]
    peaks = pl.DataFrame({"time": times_in_utc, "before": rate.peak_10min_before, "after": rate.peak_10min_after})
    step = rate.step
    if step == "10m" and peaks.height > MAX_PERIODS_DRAWN:
        step = "1h"
        peaks = peaks.group_by(pl.col("time").dt.truncate(step), maintain_order=True).max()
    times = [f"{time.astimezone(zone):%Y-%m-%d %H:%M}" for time in peaks["time"]]
    chart = PlotlyFigure(
        230,
        showlegend=True,
        hovermode="x unified",
        xaxis={"type": "date"},
        yaxis={"title": {"text": RATE_TITLES[step]}, "rangemode": "tozero", **FIXED},
    )
    logged_line = {"color": AS_LOGGED, "width": 2, "shape": "hv"}
    chart.add("scatter", x=times, y=peaks["before"].to_list(), mode="lines", line=logged_line, name="As logged")
    replayed_line = {"color": INK, "width": 1, "shape": "hv"}
    chart.add("scatter", x=times, y=peaks["after"].to_list(), mode="lines", line=replayed_line, name="Replayed")
    edges = [*times[:1], *times[-1:]]
    chart.add(
        "scatter", x=edges, y=[limit] * 2, mode="lines", line=TARGET_LINE, name=f"Target: {limit}", hoverinfo="skip"
    )
    return chart.finished()


def falling_load(plan: Plan, target: TargetResult) -> Chart:
    """One KPI after each line of a plan, against its target. The rate's chart also shows credits, and what to expect."""
    values = [getattr(plan.before, target.key)]
    actions = ["As logged"]
    for line in plan.lines:
        values.append(getattr(line.after, target.key))
        actions.append(escape_label(line.action))
    last = len(plan.lines)
    chart = PlotlyFigure(
        240,
        showlegend=True,
        xaxis={"title": {"text": "Lines done"}, "tickformat": "d", "dtick": 1 if last < 12 else None, **FIXED},
        yaxis={"title": {"text": LOAD_TITLES[target.key]}, "rangemode": "tozero", **FIXED},
    )
    chart.add(
        "scatter",
        x=list(range(last + 1)),
        y=values,
        mode="lines+markers",
        line={"color": DARK, "width": 2},
        marker={"size": 5},
        text=actions,
        showlegend=False,
        hovertemplate="%{x}. %{text}<br>Then %{y:.3g}<extra></extra>",
    )
    name = f"Target: {format_number(target.limit)}"
    chart.add("scatter", x=[0, last], y=[target.limit] * 2, mode="lines", line=TARGET_LINE, name=name, hoverinfo="skip")
    if target.line:
        marker = {"size": 14, "symbol": "circle-open", "color": INK, "line": {"width": 2}}
        name = f"Met at line {target.line}"
        chart.add(
            "scatter",
            x=[target.line],
            y=[values[target.line]],
            mode="markers",
            marker=marker,
            name=name,
            hoverinfo="skip",
        )
    if target.key == "per_hour":
        _add_expected(chart, plan)
        _add_credits(chart, plan, values)
    return chart.finished()


def _add_expected(chart: PlotlyFigure, plan: Plan) -> None:
    expected = expected_per_hour(plan)
    if expected is not None:
        marker = {"size": 13, "symbol": "diamond", "color": OPEN}
        name = f"Expect {format_number(expected)}"
        chart.add(
            "scatter", x=[len(plan.lines)], y=[expected], mode="markers", marker=marker, name=name, hoverinfo="name"
        )


def _add_credits(chart: PlotlyFigure, plan: Plan, values: Sequence[float]) -> None:
    returning = defaultdict(list)
    for claim in plan.claims:
        if claim.credit_returns and claim.line:
            returning[claim.line].append(escape_label(claim.after.label))
    for rank, (line, claims) in enumerate(sorted(returning.items())):
        chart.add_vline(line, line={"color": EDGE, "width": 1, "dash": "dot"})
        chart.add_annotation(
            x=line,
            y=max(values),
            yshift=-18 * rank,
            xanchor="right" if line > len(plan.lines) / 2 else "left",
            text=f"✓ {pluralize_count(len(claims), 'credit')} back at line {line}",
            hovertext="<br>".join(claims),
            showarrow=False,
            font={"color": QUIET},
        )
