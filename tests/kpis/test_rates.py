from datetime import UTC, date, datetime

import polars as pl

from alarmreg.journal.coverage import gaps
from assessments.kpis.analysis import Analysis, rates
from tests.kpis.journals import DAY, HOUR, MINUTE, at, burst, episode, event, journal, span

PERIOD = 10 * MINUTE


def in_periods(*counts, **coverage):
    events = [one for number, count in enumerate(counts) for one in burst(number * PERIOD, count)]
    return Analysis(journal(*events, **coverage))


def test_rates_divide_by_covered_time_only():
    analysis = in_periods(6, 6, coverage=[span(0, HOUR), span(9 * DAY, 9 * DAY + HOUR)])

    assert (analysis.figures.per_hour, analysis.figures.per_day, analysis.figures.per_10min) == (6, 144, 1)
    assert gaps(analysis.coverage) == (span(HOUR, 9 * DAY),)


def test_ten_in_a_period_and_thirty_in_an_hour_are_not_over():
    figures = in_periods(10, 10, 10, 0, 0, 0, 11, 10, 10, coverage=[span(0, 10 * PERIOD)]).figures

    assert (figures.periods_over_10_pct, figures.hours_over_30_pct) == (10, 50)


def test_a_flood_begins_above_ten_and_lasts_from_five():
    floods = in_periods(10, 11, 5, 12, 4, 5, 25).floods

    assert floods.select("start", "end", "annunciations", "peak_10min").rows() == [
        (at(PERIOD), at(4 * PERIOD), 28, 12),
        (at(6 * PERIOD), at(7 * PERIOD), 25, 25),
    ]


def test_a_gap_ends_a_flood():
    figures = in_periods(11, 0, 5, coverage=[span(0, PERIOD), span(2 * PERIOD, 3 * PERIOD)]).figures

    assert (figures.floods, figures.flood_time_pct) == (1, 50)


def test_the_sliding_peak_sees_a_burst_across_two_periods():
    figures = Analysis(journal(*burst(PERIOD - 8, 16), event(2 * PERIOD - 8, "alarm"))).figures

    assert (figures.peak_10min, figures.peak_sliding_10min) == (9, 16)


def test_a_flood_tells_its_first_out_and_its_sequence():
    chatter = [event(PERIOD - 10 + second, "alarm", "CHATTER") for second in range(20)]
    analysis = Analysis(journal(event(5 * MINUTE, "alarm", "Z"), event(5 * MINUTE, "alarm", "A"), *chatter))

    assert analysis.floods.select("tag", "first_out", "first_10min", "eemua").rows() == [
        ("Z", at(5 * MINUTE), 22, "hard to cope with")
    ]
    assert analysis.sequence(span(0, 2 * PERIOD)).select("tag", "after_s", "annunciations").rows() == [
        ("Z", 0, 1),
        ("A", 0, 1),
        ("CHATTER", 290, 20),
    ]


def test_a_series_shows_a_gap_as_unknown_and_a_quiet_hour_as_zero():
    analysis = in_periods(11, coverage=[span(0, HOUR // 2), span(2 * HOUR, 3 * HOUR)])

    assert analysis.rate("1h").rows() == [
        (at(0), 3, 11, 22, 11, 1),
        (at(HOUR), 0, None, None, None, 0),
        (at(2 * HOUR), 6, 0, 0, 0, 0),
    ]


def test_days_are_the_sites_own():
    days = Analysis(journal(*episode(23 * HOUR, 25 * HOUR), days=4)).days("Asia/Tokyo")

    assert days.select("day", "covered_periods", "annunciations", "stale_alarms").rows() == [
        (date(2026, 3, 1), 90, 0, 0),
        (date(2026, 3, 2), 144, 1, 1),
        (date(2026, 3, 3), 144, 0, 1),
        (date(2026, 3, 4), 144, 0, 0),
        (date(2026, 3, 5), 54, 0, 0),
    ]


def test_days_follow_the_installed_zone_rules():
    """By those, Vancouver's clocks did not go back in November 2026."""
    periods = pl.DataFrame({"time": [datetime(2026, 12, 15, 7, 30, tzinfo=UTC)], "annunciations": [1], "flood": [0]})
    (start,) = rates.series(periods, "1d", "America/Vancouver")["time"]

    assert start == datetime(2026, 12, 15, 7, tzinfo=UTC)


def test_the_trend_carries_state_from_month_to_month():
    trend = Analysis(journal(*episode(30 * DAY, 2 * DAY), days=40)).trend()

    assert [(day, one.covered_periods, one.annunciated, one.stale_alarms) for day, one in trend] == [
        (date(2026, 3, 1), 31 * 144, 1, 1),
        (date(2026, 4, 1), 9 * 144, 0, 1),
    ]
