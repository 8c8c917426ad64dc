"""The small charts of a site's trend. They are plain SVG, since a page may have hundreds."""

from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple

from alarmreg.common.formatting import format_number, pluralize_count
from assessments.overview.site_summaries import TREND_DAYS, SiteSummary, TrendDay, first_trend_day

HEIGHT = 20


class Sparkline(NamedTuple):
    """A bar for each day that has a value. The bar of a zero is a thin line, and a day without a value is empty."""

    path: str  # in a box that is `TREND_DAYS` wide and `HEIGHT` high
    description: str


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
        sparklines.append(Sparkline(_bars(values), _description(title, list(values.values()))) if values else None)
    return sparklines


def _bars(values: dict[int, float]) -> str:
    highest = max(values.values()) or 1
    bars = []
    for position, value in values.items():
        height = 1 + (HEIGHT - 1) * value / highest
        bars.append(f"M{position} {HEIGHT}v-{height:.3g}h1V{HEIGHT}")
    return "".join(bars)


def _description(title: str, values: list[float]) -> str:
    return (
        f"{title}: {format_number(values[0])} at first, {format_number(values[-1])} at last, "
        f"and {format_number(max(values))} at most. Counted on {pluralize_count(len(values), 'day')} of {TREND_DAYS}."
    )
