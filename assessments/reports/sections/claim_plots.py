"""A verdict's pictures, from the same series as those of its page."""

from collections.abc import Mapping, Sequence

from alarmreg.common.formatting import as_text, format_number, format_rounded_down, format_rounded_up
from alarmreg.register.limits_picture import LimitsPicture
from assessments.reports.plots import Axis, Fill, Plot
from assessments.verdicts import series
from assessments.verdicts.judge import Judgement, Snapshot
from assessments.verdicts.sensitivity import sensitivity
from assessments.verdicts.sensitivity_chart import MAX_PCT, bar_label, bar_pct

FILLS: dict[str, Fill] = {
    "Delays": "hatched",
    "Dead time": "light",
    "Diagnosis": "dark",
    "Action": "mid",
    "Process reaction": "white",
    "Alarm": "light",
    "Operator": "dark",
    "Response": "mid",
    "Unavailable": "hatched",
}
ZONES: dict[str, tuple[Fill, str]] = {
    "normal": ("light", "Normal range"),
    "trip": ("hatched", "Past the trip point"),
    "consequence": ("mid", "Consequence"),
}
MIN_PFD = 0.01
MIN_TICK_GAP = 0.03  # as a share of the axis; closer ones would overprint


def timeline(judgement: Judgement) -> Plot | None:
    rows = series.timeline_rows(judgement)
    hazard_min = judgement.timeline.process_safety_time_min
    if not any(rows.values()) or hazard_min is None:
        return None
    return _stacked_bars(
        "Timeline", "minutes from the setpoint", rows, hazard_min, f"Hazard, at {format_number(hazard_min)}"
    )


def budget(judgement: Judgement) -> Plot | None:
    parts = series.budget_parts(judgement)
    claimed = judgement.claimed_pfd
    if not parts:
        return None
    total = f"{format_rounded_up(judgement.budget.calculated)} in all"
    return _stacked_bars("PFD budget", total, {"Calculated": parts}, claimed, f"Claimed, {format_number(claimed)}")


def operating_limits(picture: LimitsPicture) -> Plot:
    rows = picture.rows[::-1]
    labels = [f"{row.label}: {as_text(row.value)}" for row in rows] or [""]
    ticks: list[tuple[float, str]] = []
    for value in sorted(picture.limits.stated_limits.values()):
        if not ticks or value - ticks[-1][0] > MIN_TICK_GAP * (picture.high - picture.low):
            ticks.append((value, as_text(value)))
    scale = Axis(picture.low, picture.high, ticks)
    title = "Setpoints and operating limits"
    plot = Plot(title, scale, Axis.places(labels), 6 * len(labels), picture.units, margin_mm=30)
    for kind, start, end in picture.zones:
        plot.bar((start, end), (0, len(labels)), *ZONES[kind])
    for at, row in enumerate(rows):
        if row.is_own:
            plot.dot((row.value, at + 0.5), "This alarm")
        else:
            plot.dot((row.value, at + 0.5), "Another alarm of the tag", "white")
    return plot


def _stacked_bars(
    title: str, unit: str, rows: Mapping[str, Sequence[series.Segment]], limit: float, limit_name: str
) -> Plot:
    end = limit
    for row in rows.values():
        for segment in row:
            end = max(end, segment.start + segment.size)
    names = list(rows)[::-1]
    plot = Plot(title, Axis.up_to(end), Axis.places(names), 6 * len(rows), unit, margin_mm=14, ruled=False)
    for name, row in rows.items():
        at = names.index(name)
        for label, start, size in row:
            plot.bar(
                (start, start + size),
                (at + 0.14, at + 0.86),
                FILLS[label],
                label,
                series.format_segment_size(name, size),
            )
    plot.upright(limit, limit_name)
    return plot


def curve(judgement: Judgement) -> Plot | None:
    drawn = series.curve(judgement)
    if drawn is None:
        return None
    x = Axis.up_to(drawn.available_min[-1])
    y = Axis.decades(MIN_PFD)
    plot = Plot("Time curve", x, y, 35, "operator PFD against minutes available")
    plot.line(zip(drawn.available_min, drawn.operator_pfd, strict=True))
    minutes, pfd = drawn.point
    whose = "This claim" if pfd == judgement.operator_pfd else "By this method alone"
    plot.dot(drawn.point, f"{whose}: {format_rounded_up(pfd)} at {format_rounded_down(minutes)} min")
    if drawn.allowed_pfd is not None and drawn.allowed_pfd >= y.low:
        plot.level(drawn.allowed_pfd, f"Left for the operator: {format_rounded_down(drawn.allowed_pfd)}")
    return plot


def supported(snapshot: Snapshot, judgement: Judgement) -> Plot | None:
    drawn = series.supported_curve(snapshot, judgement)
    if drawn is None:
        return None
    x = Axis.up_to(drawn.available_min[-1])
    y = Axis.decades(min(MIN_PFD, drawn.claimed_pfd))
    about = "against minutes available" + (", if the other gates passed" if drawn.gates_aside else "")
    plot = Plot("Supported PFD", x, y, 35, about, margin_mm=10)
    # The level is drawn first, since the curve often runs along it.
    plot.level(drawn.claimed_pfd, f"Claimed, {format_number(drawn.claimed_pfd)}")
    plot.line(zip(drawn.available_min, drawn.supported_pfd, strict=True))
    plot.dot(drawn.point, "This claim")
    return plot


def comparison(judgement: Judgement) -> Plot | None:
    compared = series.comparison(judgement)
    if compared is None:
        return None
    points = compared.points[::-1]
    allowed = compared.allowed_pfd
    lowest = min(MIN_PFD, allowed or 1, *(point.operator_pfd for point in points))
    x = Axis.decades(max(lowest, 1e-5))
    y = Axis.places([point.title for point in points])
    plot = Plot("Methods compared", x, y, max(35, 6.5 * len(points)), "operator PFD", margin_mm=28)
    for at, point in enumerate(points):
        position = (point.operator_pfd, at + 0.5)
        if point.governs:
            plot.dot(position, "Governs", "dark")
        else:
            plot.dot(position, "For comparison", "white")
    if allowed is not None:
        plot.upright(allowed, "Left for the operator")
    return plot


def room(snapshot: Snapshot, judgement: Judgement) -> Plot | None:
    rooms = sensitivity(snapshot, judgement)[::-1]
    if not rooms:
        return None
    title = (
        "Room before the credit is lost" if judgement.outcome == "credited" else "Change that would restore the credit"
    )
    y = Axis.places([f"{one.label}: {bar_label(one)}" for one in rooms])
    plot = Plot(
        title,
        Axis.up_to(MAX_PCT),
        y,
        6 * len(rooms),
        f"% of the value, each input alone, cut off at {MAX_PCT}",
        margin_mm=75,
        ruled=False,
    )
    for at, one in enumerate(rooms):
        plot.bar((0, bar_pct(one)), (at + 0.2, at + 0.8), "light" if bar_pct(one) == MAX_PCT else "dark")
    return plot
