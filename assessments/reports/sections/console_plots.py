"""A console's pictures, from the same series as those of its page."""

import math
from collections.abc import Sequence

from alarmreg.common.formatting import format_number
from assessments.kpis.analysis import priority_shares
from assessments.performance import series, tables
from assessments.performance.console_range import ConsoleRange
from assessments.reports.blocks import shortened
from assessments.reports.plots import Axis, Plot

HEIGHT_MM = 30
MAX_LABELS = 6


def daily(study: ConsoleRange) -> list[Plot]:
    days = tables.DAYS.rows(study)[:]
    targets = study.policy.targets
    labels = []
    rates = []
    peaks = []
    for day in days:
        labels.append(f"{day['day']:%m-%d}")
        rates.append(day["per_hour"])
        peaks.append(day["peak_10min"])
    return [
        against_target("Alarms an hour", "each day", labels, rates, targets.per_hour),
        against_target("Peak in 10 minutes", "each day", labels, peaks, targets.peak_10min),
    ]


def against_target(
    title: str, about: str, labels: Sequence[str], values: Sequence[float | None], target: float
) -> Plot:
    """A bar chart with its target. A gap is hatched from top to bottom, so that it cannot pass for a quiet time."""
    y = Axis.up_to(max([target, *filter(None, values)]))
    plot = Plot(title, Axis.places(labels, math.ceil(len(labels) / MAX_LABELS)), y, HEIGHT_MM, about)
    for at, value in enumerate(values):
        if value is None:
            plot.bar((at, at + 1), (0, y.high), "hatched", "No data")
        elif value > target:
            plot.bar((at + 0.15, at + 0.85), (0, value), "dark", "Over the target")
        else:
            plot.bar((at + 0.15, at + 0.85), (0, value), "light")
    plot.level(target, f"Target, {format_number(target)}")
    return plot


def priorities(study: ConsoleRange) -> Plot:
    assert study.figures
    shares = priority_shares(study.figures.priority_mix, study.policy)[:12]
    labels = []
    for share in shares:
        priority = shortened(share.priority, 14) or "(blank)"
        labels.append(f"{priority}: {format_number(share.share_pct)}")
    plot = _horizontal_bars(
        "Priority mix", "% of annunciations", labels, [each.share_pct or 0 for each in shares], most=96
    )
    for at, share in enumerate(reversed(shares)):
        if share.target_pct is not None:
            plot.dot((share.target_pct, at + 0.5), "Target")
    return plot


def bad_actors(study: ConsoleRange) -> Plot:
    bars = series.pareto(study.frame("alarms"), 10)
    labels = [shortened(" ".join(bar.alarm).strip(), 16) for bar in bars]
    counts = [bar.annunciations for bar in bars]
    spare = 10 - len(bars)  # empty rows, or a lone bar would fill the chart
    return _horizontal_bars(
        "The ten most frequent", "annunciations", labels + [""] * spare, counts + [0] * spare, most=5
    )


def _horizontal_bars(title: str, unit: str, labels: Sequence[str], values: Sequence[float], most: float) -> Plot:
    x = Axis.up_to(max([most, *values]))
    y = Axis.places(labels[::-1])
    plot = Plot(title, x, y, 36, unit, margin_mm=27, ruled=False)
    for at, value in enumerate(reversed(values)):
        if value:
            plot.bar((0, value), (at + 0.15, at + 0.85), "light")
    return plot
