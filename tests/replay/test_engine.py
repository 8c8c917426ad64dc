"""The edges of each rule, worked by hand."""

import pytest

from assessments.kpis.analysis import Analysis
from assessments.replay import Change, Design, Replay, replay
from assessments.replay.engine import replay_episodes
from assessments.replay.journal_index import JournalIndex
from tests.kpis.journals import HOUR, START, burst, episode, event, journal, span

BY_K = {"trigger_tag": "K", "trigger_condition": "HI"}


def annunciation_times(events, **settings):
    index = JournalIndex(Analysis(journal(*events, days=1)).measures.history, {})
    change = Change(tag="A", condition="HI", **settings)
    episodes = replay_episodes(index, {index.numbers[change.key()]: change})
    return [(time - START).total_seconds() for time in episodes["time"]]


@pytest.mark.parametrize(
    ("events", "settings", "expected"),
    [
        ([*episode(0, 14), *episode(100, 15)], {"on_delay_s": 15}, [115]),
        ([*episode(0, 10), *episode(39, 1), *episode(70, 1)], {"off_delay_s": 30}, [0, 70]),
        # An episode that is too short holds nothing on, but prolongs an alarm that is on already.
        (
            [*episode(0, 1), *episode(5, 20), *episode(50, 1), *episode(75, 20)],
            {"on_delay_s": 5, "off_delay_s": 30},
            [10],
        ),
        ([event(0, "alarm"), *episode(1, 9), event(500, "alarm")], {"on_delay_s": 5, "off_delay_s": 30}, [5, 6, 505]),
        ([*episode(0, 100, "K"), *episode(10, 90), *episode(100, 5)], BY_K, [100]),
        ([*episode(0, 100, "K"), *episode(10, 91)], BY_K, [100]),
        ([*episode(0, 100, "K"), *episode(100, 50, "K"), *episode(10, 200)], BY_K, [150]),
        ([*episode(0, HOUR, "K"), *episode(10, 200)], BY_K | {"suppress_for_min": 2}, [120]),
        ([*episode(0, 100, "K"), event(10, "alarm"), event(20, "alarm"), event(30, "alarm")], BY_K, [100]),
        ([*episode(0, 5), event(8, "alarm", "K"), event(10, "alarm")], BY_K, [0]),
        ([event(0, "alarm", "K"), *episode(10, 5), *episode(50, 1, "K")], BY_K, [10]),
        ([*episode(0, 100, "K"), *episode(10, 500)], BY_K | {"suppressed_during": [span(90, 300)]}, [300]),
        ([*episode(0, 100, "K"), *episode(10, 80)], BY_K | {"off_delay_s": 11}, [100]),
    ],
)
def test_when_the_replayed_alarm_annunciates(events, settings, expected):
    assert annunciation_times(events, **settings) == expected


def test_each_flood_and_the_rate_are_given_before_and_after_and_survive_json():
    events = [*burst(0, 12), *burst(HOUR, 14), event(HOUR + 100, "return", "B0")]
    design = Design(changes=[Change(tag=tag, condition="High", remove=True) for tag in ("b0", "B1", "NONE")])
    result = replay(Analysis(journal(*events, days=1)), design)
    floods = [(flood.annunciations_before, flood.annunciations_after, flood.flood_min_after) for flood in result.floods]
    assert floods == [(12, 10, 0), (14, 12, 10)]
    assert result.rate.times[6] == span(HOUR, HOUR).start
    assert (result.rate.peak_10min_before[6], result.rate.peak_10min_after[6]) == (14, 12)
    assert result.warnings == ["The design names NONE HI, which the journal does not have."]
    assert Replay.model_validate_json(result.model_dump_json()) == result
