from datetime import date

import polars as pl
import pytest

from alarmreg.common.spans import Span
from assessments.performance import charts, series
from assessments.performance.console_range import ConsoleRange
from tests.performance.journal import at, episode


@pytest.mark.parametrize(("days", "step"), [(30, "10m"), (90, "1h"), (365, "1d"), (36_500, "1d")])
def test_a_longer_range_takes_a_longer_step(days, step):
    assert series.step_for(Span(at(0), at(24 * days))) == step


def test_no_line_crosses_a_gap():
    rate = pl.DataFrame({"time": [at(hour) for hour in range(4)], "peak_10min": [3, None, None, 0]})
    assert series.levels(rate, at(4)) == [(at(0), 3), (at(1), 3), (at(1), None), (at(3), 0), (at(4), 0), (at(4), None)]


def test_a_calendar_starts_its_weeks_on_monday():
    sunday, monday = (date(2026, 5, 31), 24, 1.0, 0), (date(2026, 6, 1), None, None, 0)
    days = pl.DataFrame([sunday, monday], schema=series.Day._fields, orient="row")
    assert series.weeks(days) == {date(2026, 5, 25): [None] * 6 + [sunday], date(2026, 6, 1): [monday] + [None] * 6}


def test_the_rate_marks_floods_and_gaps(tanks, load):
    load(episode(at(96), "FI-1 HI", 60))
    traces = {trace.get("name"): trace for trace in charts.rate(ConsoleRange(tanks))["data"]}
    assert set(traces["No journal"]["x"]) == {"2026-06-03 00:00", "2026-06-05 00:00", None}
    flood = traces["Flood (click for its sequence)"]
    assert flood["x"] == ["2026-06-01 04:00"]
    assert flood["customdata"][0].endswith("/sequence/?from=2026-06-01T04:00Z&to=2026-06-01T04:10Z")
