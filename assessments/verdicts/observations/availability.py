"""How much of a window an alarm's outages take up."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from alarmreg.common.spans import Span, union
from assessments.kpis.analysis.covered_time import LATEST, CoveredTime
from assessments.kpis.analysis.window import WindowSpans
from assessments.verdicts.observations.timeline import UnavailablePeriod


def unavailable_share(
    outages: Sequence[UnavailablePeriod], window: WindowSpans, excluded: Sequence[Span], now: datetime | None = None
) -> float:
    """Time in a silence adds to the outages but not to the window, so that a dead feed dilutes nothing.

    So does an outage's time after the window ended, up to `now`. Older time that fills a short window can make the share
    worse, and never better.
    """
    if not outages or not window.spans:
        return 0
    not_measured = [Span(silence.start, silence.end) for silence in window.silences]
    window_end = window.spans[-1].end
    if now and now > window_end:
        not_measured.append(Span(window_end, now))

    shares = [0.0]
    for spans in {window.spans, window.filled}:
        measured = CoveredTime(spans).without(excluded)
        if measured.extent:
            counted = CoveredTime(union([*spans, *not_measured])).inside(Span(spans[0].start, LATEST))
            shares.append(time_unavailable(outages, counted.without(excluded).spans) / measured.length)
    return min(max(shares), 1)


def time_unavailable(outages: Iterable[UnavailablePeriod], spans: Iterable[Span]) -> timedelta:
    """How much of the spans the outages take up. Outages that overlap count once."""
    unavailable = union(Span(start, end) for start, end, _ in outages)
    return CoveredTime(union(spans)).within(unavailable).length
