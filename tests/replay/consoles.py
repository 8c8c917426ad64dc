"""Invented behaviour for a console of 30 days."""

from assessments.kpis.analysis import Analysis
from tests.kpis.journals import DAY, HOUR, episode, journal

DAYS = 30


def analysis_of(*events):
    return Analysis(journal(*events, days=DAYS))


def daily(tag, at_s, length_s, days=range(DAYS), **details):
    return [event for day in days for event in episode(day * DAY + at_s, length_s, tag, **details)]


def chatter(tag, count=6, days=range(DAYS), at_s=HOUR, length_s=40, gap_s=12, **details):
    """On each of the days, so many episodes with a short gap between."""
    starts = [at_s + number * (length_s + gap_s) for number in range(count)]
    return [event for start in starts for event in daily(tag, start, length_s, days, **details)]


def lines_of(plan):
    return [(line.work, line.change.tag) for line in plan.lines]
