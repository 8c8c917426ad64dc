import pytest

from alarmreg.names import AlarmKey
from assessments.kpis.analysis import Analysis
from tests.kpis.journals import DAY, HOUR, at, episode, event, journal, span

A = AlarmKey("A", "HI")


def figures(*events, **coverage):
    return Analysis(journal(*events, **coverage)).figures


@pytest.mark.parametrize(("third", "chattering"), [(60, 1), (60.001, 0)])
def test_chatter_is_three_within_a_minute_inclusive(third, chattering):
    assert figures(*(event(time, "alarm") for time in (0, 30, third))).chattering_alarms == chattering


def test_spellings_of_one_condition_are_one_alarm():
    events = [event(time, "alarm", condition=name) for time, name in enumerate(["HI", "PVHI", "OVER"])]

    assert Analysis(journal(*events), aliases={"OVER": "High"}).chattering.rows() == [("A", "HI", 1, at(2), at(2))]


@pytest.mark.parametrize(("length", "again", "fleeting"), [(4.999, 61, 1), (5, 61, 0), (4, 60, 0)])
def test_a_fleeting_episode_is_under_five_seconds_and_alone(length, again, fleeting):
    assert figures(*episode(0, length), *episode(again, 100)).fleeting_alarms == fleeting


def test_an_episode_cut_short_by_the_end_of_the_journal_is_not_fleeting():
    assert figures(*episode(0, 100), event(DAY - 1, "alarm"), days=1).fleeting_alarms == 0


@pytest.mark.parametrize(("length", "stale"), [(DAY, 0), (DAY + 1, 1)])
def test_stale_is_over_a_day(length, stale):
    assert figures(*episode(0, length)).stale_alarms == stale


def test_without_returns_lengths_are_unknown():
    analysis = Analysis(journal(event(0, "alarm")))

    assert (analysis.figures.fleeting_alarms, analysis.figures.stale_alarms) == (None, None)
    assert analysis.alarms.select("annunciations", "active_pct", "times_stale").rows() == [(1, None, None)]
    assert analysis.days()["stale_alarms"].count() == 0
    assert analysis.replay(A) == []


def test_episodes_return_stay_open_or_have_no_known_length():
    events = [*episode(0, 30), event(10, "ack"), event(HOUR, "alarm"), event(2 * HOUR, "alarm")]

    assert Analysis(journal(*events, days=1)).episodes(A).select("length_s", "returned", "ack_s").rows() == [
        (30, True, 10),
        (None, False, None),
        (22 * HOUR, False, None),
    ]


def test_a_stale_episode_across_a_gap_is_uncertain():
    events = [*episode(0, 2 * DAY, "SURE"), *episode(2 * DAY, 4 * DAY, "UNSURE")]

    stale = Analysis(journal(*events, coverage=[span(0, 3 * DAY), span(5 * DAY, 7 * DAY)])).stale

    assert stale.select("tag", "duration_h", "uncertain").rows() == [("UNSURE", 96, True), ("SURE", 48, False)]


def test_lost_events_make_an_alarm_possibly_stale():
    repeats = [event(0, "alarm"), *episode(DAY + 1, 60)]
    analysis = Analysis(journal(*repeats, event(DAY + 1, "return", "LATE"), event(DAY, "return", "EARLY")))

    assert analysis.figures.stale_alarms == 0
    assert analysis.possibly_stale.select("tag", "reason").rows() == [
        ("A", "repeats without a return"),
        ("LATE", "begins with a return"),
    ]


def test_standing_alarms_are_those_active_as_the_range_ends():
    events = [*episode(0, HOUR, "GONE"), *episode(HOUR, 3 * DAY, "UP"), event(2 * DAY, "alarm", "LATER")]

    assert Analysis(journal(*events), within=span(0, DAY)).standing.select("tag", "duration_h").rows() == [("UP", 23)]
