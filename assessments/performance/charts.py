"""The Plotly charts of a console's performance pages."""

from calendar import day_abbr
from collections.abc import Callable, Iterable
from datetime import datetime
from itertools import chain
from typing import Any

import polars as pl

from alarmreg.common.formatting import format_number, pluralize_count
from alarmreg.common.spans import Span
from alarmreg.names import AlarmKey
from assessments.charts import (
    DARK,
    EDGE,
    FAIL,
    INK,
    LINE,
    MAX_LABEL_LENGTH,
    OPEN,
    QUIET,
    Chart,
    PlotlyFigure,
    category_ticks,
    escape_label,
)
from assessments.kpis.analysis.definitions import meets_target
from assessments.performance import series, tables
from assessments.performance.console_range import ConsoleRange
from assessments.performance.links import alarm_link, day_link, link
from assessments.performance.trend import month_span

RATE_TITLES = {"10m": "Alarms in 10 min", "1h": "Hour's worst 10 min", "1d": "Day's worst 10 min"}
TARGET_LINE = {"color": INK, "width": 1, "dash": "dash"}
WEEKS_AS_ROWS = 6  # a longer calendar lies on its side
WEEKS_WITH_VALUES = 14  # as far as its cells have room
WEEKS_WITH_MARKS = 54
MAX_IN_A_SEQUENCE = 15
SLANTED_LETTER_PX = 4  # the height that each letter of a slanted label takes
FIXED = {"fixedrange": True}


def rate(study: ConsoleRange) -> Chart:
    """The alarm rate over time, with its target, floods and gaps."""
    span = study.span
    extent = study.covered.extent
    assert span
    assert extent
    step = series.step_for(span)
    stairs = series.levels(tables.RATE.frame(study, step), extent.end)
    chart = PlotlyFigure(
        250,
        showlegend=True,
        xaxis={"type": "date", "range": [_site_time(study, time) for time in span]},
        yaxis={"title": {"text": RATE_TITLES[step]}, "rangemode": "tozero", **FIXED},
        yaxis2={"overlaying": "y", "range": [0, 1], "visible": False, **FIXED},
    )
    chart.add(
        "scatter",
        x=[_site_time(study, level.time) for level in stairs],
        y=[level.peak_10min for level in stairs],
        mode="lines",
        line={"color": DARK, "width": 1, "shape": "hv"},
        showlegend=False,
        hovertemplate="%{x|%Y-%m-%d %H:%M}: %{y}<extra></extra>",
    )
    limit = study.policy.targets.peak_10min
    edges = [_site_time(study, time) for time in span]
    chart.add(
        "scatter", x=edges, y=[limit] * 2, mode="lines", line=TARGET_LINE, name=f"Target: {limit}", hoverinfo="skip"
    )
    _add_floods(chart, study, tables.FLOODS.frame(study))
    _add_bands(chart, study, study.gaps, "No journal", OPEN)
    _add_bands(chart, study, study.left_out, "Left out by a ruling", EDGE)
    return chart.finished()


def _add_floods(chart: PlotlyFigure, console_range: ConsoleRange, floods: pl.DataFrame) -> None:
    spans = [Span(*row) for row in floods.select("start", "end").iter_rows()]
    _add_bands(chart, console_range, spans, "", FAIL)
    chart.add(
        "scatter",
        x=[_site_time(console_range, span.start) for span in spans],
        y=[0.97] * len(spans),
        yaxis="y2",
        mode="markers",
        name="Flood (click for its sequence)",
        marker={"color": FAIL, "symbol": "triangle-down", "size": 10},
        text=[pluralize_count(count, "alarm") for count in floods["annunciations"]],
        customdata=[link(console_range, "console-sequence", span) for span in spans],
        hovertemplate="Flood from %{x|%Y-%m-%d %H:%M}: %{text}<extra></extra>",
    )


def _add_bands(chart: PlotlyFigure, console_range: ConsoleRange, spans: Iterable[Span], name: str, colour: str) -> None:
    """Shade these spans. They are one trace, since thousands of shapes would stall the browser."""
    x: list[str | None] = []
    for start, end in spans:
        left = _site_time(console_range, start)
        right = _site_time(console_range, end)
        x += [left, left, right, right, None]
    chart.add(
        "scatter",
        x=x,
        y=[0, 1, 1, 0, None] * (len(x) // 5),
        yaxis="y2",
        mode="none",
        fill="toself",
        fillcolor=colour,
        opacity=0.2,
        name=name,
        showlegend=bool(name),
        hoverinfo="skip",
    )


def calendar(study: ConsoleRange) -> Chart:
    """Each day's alarms an hour, as a calendar."""
    weeks = series.weeks(tables.DAYS.frame(study))
    target = study.policy.targets.per_hour
    mondays = [f"{monday:%Y-%m-%d}" for monday in weeks]
    weekdays = list(day_abbr)
    is_short = len(weeks) <= WEEKS_AS_ROWS
    grid = list(weeks.values())
    if not is_short:
        grid = [list(days) for days in zip(*grid, strict=True)]
    axis = {"showgrid": False, "showline": False, "ticks": "", "type": "category", **FIXED}
    chart = PlotlyFigure(
        40 + (40 if is_short else 24) * max(len(grid), 2),
        xaxis={**axis, "side": "top", "nticks": 9, "tickangle": 0},
        yaxis={**axis, "autorange": "reversed"},
    )
    cells: dict[str, Any] = {
        "x": weekdays if is_short else mondays,
        "y": mondays if is_short else weekdays,
        "xgap": 2,
        "ygap": 2,
        "hoverongaps": False,
        "hovertemplate": "%{hovertext}<extra></extra>",
        "hovertext": _for_each_day(grid, _day_in_words),
    }
    top = 3 * target
    for day in filter(None, chain.from_iterable(grid)):
        top = max(top, day.per_hour or 0)
    chart.add(
        "heatmap",
        **cells,
        z=_for_each_day(grid, lambda day: day.per_hour),
        text=_for_each_day(grid, lambda day: _day_label(day, target, len(weeks)), outside=""),
        texttemplate="%{text}",
        textfont={"size": 13, "color": INK},
        customdata=_for_each_day(grid, lambda day: day_link(study, day.day)),
        zmin=0,
        zmax=top,
        # Grey up to the target, and beyond it a red on which the values can still be read.
        colorscale=[[0, "#f4f6f7"], [target / top, "#a9b3bc"], [target / top + 1e-9, "#f8dcd9"], [1, "#e8756b"]],
        colorbar={"thickness": 12, "nticks": 4, "outlinewidth": 0},
    )
    # The days that were not measured.
    chart.add(
        "heatmap",
        **cells,
        z=_for_each_day(grid, lambda day: 1 if day.per_hour is None else None),
        text=_for_each_day(grid, lambda day: "?" if day.per_hour is None else "", outside=""),
        texttemplate="%{text}",
        textfont={"size": 13, "color": OPEN},
        colorscale=[[0, "#efeafa"], [1, "#efeafa"]],
        showscale=False,
    )
    return chart.finished()


def _for_each_day(
    grid: list[list[series.Day | None]], value_of: Callable[[series.Day], object], outside: object = None
) -> list[list[object]]:
    """A value for each cell of the calendar. Cells outside the range get `outside`."""
    rows = []
    for days in grid:
        row = []
        for day in days:
            row.append(value_of(day) if day else outside)
        rows.append(row)
    return rows


def _day_label(day: series.Day, target: float, weeks: int) -> str:
    if day.per_hour is None:
        return ""
    mark = "✕" if day.per_hour > target else ""
    if weeks > WEEKS_WITH_VALUES:
        return mark if weeks <= WEEKS_WITH_MARKS else ""
    label = f"<b>{mark} {format_number(round(day.per_hour, 2))}</b>"
    return f"{day.day.day} {day.day:%b}<br>{label}" if weeks <= WEEKS_AS_ROWS else label


def _day_in_words(day: series.Day) -> str:
    if day.annunciations is None:
        return f"{day.day}: not measured"
    load = f"{pluralize_count(day.annunciations, 'alarm')}, {format_number(day.per_hour)} an hour"
    return f"{day.day}: {load}, {day.flood_periods * 10} min in flood"


def trend(study: ConsoleRange, months: pl.DataFrame, key: str) -> Chart:
    """One KPI month by month, against its target."""
    limit = getattr(study.policy.targets, key)
    values = months[key].to_list()
    colours = []
    symbols = []
    for value in values:
        is_missed = value is not None and not meets_target(key, value, limit)
        colours.append(FAIL if is_missed else DARK)
        symbols.append("x" if is_missed else "circle")
    spans = [month_span(study.site, month) for month in months["month"]]
    names = [f"{month:%Y-%m}" for month in months["month"]]
    chart = PlotlyFigure(
        120,
        xaxis={
            "type": "category",
            "nticks": 4,
            "tickangle": 0,
            "showgrid": False,
            "range": [-0.5, len(names) - 0.5],
            **FIXED,
        },
        yaxis={"range": [0, 1.15 * max(limit, 1, *filter(None, values))], **FIXED},
    )
    chart.add(
        "scatter",
        x=names,
        y=values,
        mode="lines+markers",
        line={"color": EDGE, "width": 1.5},
        cliponaxis=False,
        marker={"color": colours, "symbol": symbols, "size": 9},
        text=[format_number(value) for value in values],
        customdata=[link(study, "console", span) for span in spans],
        hovertemplate="%{x}: %{text}<extra></extra>",
    )
    chart.add_hline(y=limit, line=TARGET_LINE, opacity=1)
    return chart.finished()


def load_by_shift(shifts: pl.DataFrame, target: float) -> Chart:
    rates = shifts["per_hour"].to_list()
    highest = max([target, *filter(None, rates)])
    chart = PlotlyFigure(
        220,
        xaxis={**category_ticks(shifts["shift"].to_list()), "range": [-0.5, len(rates) - 0.5], **FIXED},
        yaxis={"title": {"text": "Alarms an hour"}, "range": [0, 1.2 * highest], **FIXED},
    )
    chart.add(
        "bar",
        x=[escape_label(name) for name in shifts["shift"]],
        y=rates,
        width=0.5,
        marker={"color": [FAIL if rate and rate > target else DARK for rate in rates]},
        text=[format_number(rate) for rate in rates],
        textposition="outside",
        hoverinfo="skip",
    )
    for position, rate in enumerate(rates):
        if rate is None:
            chart.add_annotation(x=position, y=0, yanchor="bottom", text="No data", showarrow=False)
    chart.add_hline(target, line={"color": QUIET, "dash": "dash", "width": 1})
    label = f"Target, {format_number(target)}"
    chart.add_annotation(xref="x domain", x=1, xanchor="right", y=target, yanchor="bottom", text=label, showarrow=False)
    return chart.finished()


def priority_mix(shares: pl.DataFrame) -> Chart:
    names = [escape_label(name) for name in shares["priority"]]
    chart = PlotlyFigure(
        260,
        showlegend=True,
        xaxis={**category_ticks(shares["priority"].to_list(), 14), **FIXED},
        yaxis={"title": {"text": "Share (%)"}, "range": [0, 108], **FIXED},
    )
    for name, column, colour in (("Measured", "share_pct", DARK), ("Target", "target_pct", LINE)):
        values = shares[column].to_list()
        chart.add(
            "bar",
            x=names,
            y=values,
            name=name,
            marker={"color": colour},
            text=[_percent_label(value) for value in values],
            textposition="outside",
            cliponaxis=False,
            hoverinfo="skip",
        )
    return chart.finished()


def _percent_label(value: float | None) -> str:
    return "" if value is None else f"{format_number(value)}%"


def pareto(study: ConsoleRange, alarms: pl.DataFrame) -> Chart:
    """The most frequent alarms, and their running share of the load."""
    bars = series.pareto(alarms)
    names = [escape_label(bar.alarm) for bar in bars]
    links = [alarm_link(study, bar.alarm) for bar in bars]
    ticks = category_ticks([bar.alarm for bar in bars])
    longest = max(map(len, ticks["ticktext"]), default=0)
    chart = PlotlyFigure(
        250 + SLANTED_LETTER_PX * min(longest, MAX_LABEL_LENGTH),
        showlegend=True,
        xaxis={**ticks, "tickangle": -35, "showgrid": False, "tickfont": {"size": 12}, **FIXED},
        yaxis={"title": {"text": "Annunciations"}, "showgrid": False, **FIXED},
        yaxis2={
            "overlaying": "y",
            "side": "right",
            "range": [0, 105],
            "ticksuffix": "%",
            "tickmode": "linear",
            "dtick": 25,
            "showgrid": False,
            "automargin": True,
            "zeroline": False,
            **FIXED,
        },
    )
    chart.add(
        "bar",
        x=names,
        y=[bar.annunciations for bar in bars],
        name="Annunciations",
        marker={"color": "#a9b3bc"},
        customdata=links,
        hovertext=names,
        hovertemplate="%{hovertext}: %{y:,}<extra></extra>",
    )
    chart.add(
        "scatter",
        x=names,
        y=[bar.cumulative_pct for bar in bars],
        yaxis="y2",
        name="Running share of the load",
        mode="lines+markers",
        line={"color": DARK},
        customdata=links,
        hovertext=names,
        hovertemplate="Up to %{hovertext}: %{y:.3r}%<extra></extra>",
    )
    return chart.finished()


def sequence(study: ConsoleRange, firsts: pl.DataFrame) -> Chart:
    """When each of the first alarms of a flood came."""
    rows = firsts.head(MAX_IN_A_SEQUENCE).select("tag", "condition", "after_s").rows()
    keys = [AlarmKey(tag, condition) for tag, condition, _ in rows]
    chart = PlotlyFigure(
        60 + 17 * len(rows),
        xaxis={"title": {"text": "Seconds after the first out"}, **FIXED},
        yaxis={**category_ticks(keys), "autorange": "reversed", "tickfont": {"size": 12}, **FIXED},
    )
    chart.add(
        "scatter",
        x=[after_s for *_, after_s in rows],
        y=[escape_label(key) for key in keys],
        mode="lines+markers",
        line={"color": QUIET, "width": 1, "shape": "vh"},
        marker={"color": DARK, "size": 9},
        customdata=[alarm_link(study, key) for key in keys],
        hovertext=[escape_label(key) for key in keys],
        hovertemplate="%{hovertext}: after %{x} s<extra></extra>",
    )
    return chart.finished()


def _site_time(console_range: ConsoleRange, time: datetime) -> str:
    """A time on the site's clock, since Plotly knows no time zones."""
    return f"{time.astimezone(console_range.site.zone):%Y-%m-%d %H:%M}"
