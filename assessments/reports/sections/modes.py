"""A claim's operating modes: what the verdict took from them, and the strip chart."""

import math
from collections.abc import Iterator
from datetime import datetime, time, timedelta

from assessments.reports import blocks
from assessments.reports.blocks import Block, Column, Table, number, shortened
from assessments.reports.plots import Axis, Fill, Plot
from assessments.reports.scope import ReportScope
from assessments.reports.sections.inputs import approval_words
from assessments.verdicts.judge import Snapshot
from assessments.verdicts.mode_inputs import counted_outages, mode_input_rows
from assessments.verdicts.strip_series import BAR_LABELS, LATE_LANE, BarKind, StripChart, strip_chart

FILLS: dict[BarKind, Fill] = {
    "exposed": "mid",
    "not_exposed": "white",
    "unknown": "hatched",
    "not_covered": "dotted",
    "not_counted": "light",
    "counted": "dark",
}
LANE_MM = 5
MAX_HEIGHT_MM = 180
MAX_LABEL_LENGTH = 20
MAX_TICKS = 7
MIN_COUNTED_WIDTH = 0.003  # of the chart's, so that a few minutes stay in sight
LAST_TICK = 0.96  # of the chart's width; a later one's label would reach into the margin
TICK_HOURS = (1, 3, 6, 12, 24)


def operating_modes(scope: ReportScope, snapshot: Snapshot) -> Iterator[Block]:
    rows = mode_input_rows(snapshot)
    if not rows:
        return
    unit = snapshot.unit
    is_approved = unit is not None and unit.approval.approved
    about_unit = f"{unit.name}: {approval_words(scope, unit.approval)}" if unit and is_approved else ""
    yield blocks.caption("Operating modes", about_unit)
    yield blocks.facts(rows)
    if drawn := strip_chart(snapshot):
        yield blocks.together(strip_plot(drawn).block(), blocks.note(drawn.note))


def outages(scope: ReportScope, snapshot: Snapshot) -> Iterator[Block]:
    """Each outage that the share counts, for a claim's own report."""
    rows = []
    for start, end, minutes in counted_outages(snapshot):
        rows.append((scope.local(start), scope.local(end), minutes))
    if rows:
        yield blocks.caption("Unavailable in exposed time", "as far back as the chart goes")
        yield Table("Outages", [Column("From", 35), Column("Until", 35), number("Minutes")], rows).block(dense=True)


def strip_plot(drawn: StripChart) -> Plot:
    labels = [shortened(lane.label, MAX_LABEL_LENGTH) for lane in drawn.lanes]
    if drawn.late:
        labels += [LATE_LANE, ""]  # the last lane holds the label of the worst
    top = len(labels) - 1
    height_mm = min(LANE_MM * len(labels), MAX_HEIGHT_MM)
    x = Axis(0, 1, _time_ticks(drawn))
    plot = Plot(drawn.title, x, Axis.places(labels[::-1]), height_mm, margin_mm=26, ruled=False)
    for position, lane in enumerate(drawn.lanes):
        bottom = top - position
        for kind, span in lane.bars:
            left = drawn.share(span.start)
            right = drawn.share(span.end)
            if kind == "counted":
                right = max(right, left + MIN_COUNTED_WIDTH)
            plot.bar((left, right), (bottom + 0.15, bottom + 0.85), FILLS[kind], BAR_LABELS[kind])
    for release in drawn.late:
        plot.pointer((drawn.share(release.due), 1.6), LATE_LANE)
    if worst := drawn.worst_release:
        plot.callout((drawn.share(worst.due), 0.65), drawn.release_label(worst))
    return plot


def _time_ticks(drawn: StripChart) -> list[tuple[float, str]]:
    """Ticks at round times of the site's clock."""
    start, end = drawn.span
    least_hours = (end - start) / timedelta(hours=MAX_TICKS)
    step_hours = next((hours for hours in TICK_HOURS if hours >= least_hours), 24 * math.ceil(least_hours / 24))
    pattern = "%Y-%m-%d" if step_hours >= 24 else "%m-%d %H:%M"
    ticks = []
    tick = datetime.combine(start.astimezone(drawn.zone).date(), time(), drawn.zone)
    while drawn.share(tick) <= LAST_TICK:
        if tick >= start:
            ticks.append((drawn.share(tick), f"{tick:{pattern}}"))
        tick += timedelta(hours=step_hours)
    return ticks
