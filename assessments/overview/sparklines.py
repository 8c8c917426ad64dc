"""The small charts of a site's trend. They are plain SVG, since a page may have hundreds."""

from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple

from alarmreg.common.formatting import format_number, pluralize_count
from assessments.overview.site_summaries import TREND_DAYS, SiteSummary, TrendDay, first_trend_day

HEIGHT = 20


class Sparkline(NamedTuple):
    """A dot for each day that has a value. Daily dots run together as a line, and a day without a value is empty."""

    path: str  # in a box that is `TREND_DAYS` wide and `HEIGHT` high
    description: str
    first: float
    last: float


def _scenarios_in_doubt(tally: TrendDay) -> int | None:
    if tally.scenarios_not_tolerable is None:
        return None
    return tally.scenarios_not_tolerable + (tally.scenarios_unknown or 0)


# In the order of the page's columns.
SERIES: dict[str, Callable[[TrendDay], float | None]] = {
    "Claims without their credit": attrgetter("claims_without_credit"),
    "Scenarios not tolerable or unknown": _scenarios_in_doubt,
    "Alarms an hour on the worst console": attrgetter("worst_per_hour"),
    "Silent feeds": attrgetter("silent_feeds"),
    "Stale verdicts": attrgetter("stale_verdicts"),
}


def sparklines_of(summary: SiteSummary) -> list[Sparkline | None]:
    """The chart of each of `SERIES`, or None for one without any value."""
    first_day = first_trend_day(summary.site)
    sparklines = []
    for title, value_of in SERIES.items():
        values = {}
        for tally in summary.trend:
            if (value := value_of(tally)) is not None:
                values[(tally.day - first_day).days] = value
        sparklines.append(_sparkline(title, values) if values else None)
    return sparklines


def _sparkline(title: str, values_by_day: dict[int, float]) -> Sparkline:
    values = list(values_by_day.values())
    return Sparkline(_dots(values_by_day), _description(title, values), first=values[0], last=values[-1])


def _dots(values_by_day: dict[int, float]) -> str:
    """Lines of no length, which their round ends make into dots however the box is stretched."""
    highest = max(values_by_day.values()) or 1
    dots = []
    for day, value in values_by_day.items():
        from_top = HEIGHT * (1 - value / highest)
        dots.append(f"M{day} {from_top:.3g}h0")
    return "".join(dots)


def _description(title: str, values: list[float]) -> str:
    return (
        f"{title}: first {format_number(values[0])}, latest {format_number(values[-1])}, "
        f"highest {format_number(max(values))}. Counted on {pluralize_count(len(values), 'day')} of {TREND_DAYS}."
    )
