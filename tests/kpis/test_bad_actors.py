import pytest

from alarmreg.names import AlarmKey
from assessments.kpis.analysis import Analysis, DelayEffect, starting_point, unauthorised
from tests.kpis.journals import DAY, HOUR, burst, episode, event, journal, random_journal, span

A = AlarmKey("A", "HI")


def test_the_table_ranks_alarms_by_their_share_of_the_load():
    events = [event(0, "alarm"), *(event(time, "alarm", "B") for time in (0, 0.5, 10.5))]

    table = Analysis(journal(*events)).alarms

    assert table.select("tag", "share_pct", "cumulative_pct", "chatter_index").rows() == [
        ("B", 75, 75, pytest.approx((1 + 0.1) / 2)),
        ("A", 25, 100, None),
    ]


def test_the_time_to_acknowledge_is_to_the_first_acknowledgement():
    alarms = [event(number * HOUR, "alarm") for number in range(1, 22)]
    acks = [event(number * HOUR + wait, "ack") for number in range(1, 21) for wait in (number, 100)]

    analysis = Analysis(journal(*alarms, *acks))

    assert analysis.alarms.select("ack_median_s", "ack_p95_s").rows() == [(10.5, 19)]
    assert analysis.ack_p95_s == {"Low": 19}


def test_the_seven_audit_figures():
    changes = {3: "shelve", 4: "unshelve", 5: "shelve", 6: "unshelve", 7: "out_of_service"}
    events = [*episode(0, 1.5 * DAY), *episode(3.5 * DAY, 60), *(event(d * DAY, kind) for d, kind in changes.items())]
    expected = {
        "activations": 2,
        "active_pct": 15,
        "times_stale": 1,
        "times_shelved": 2,
        "shelved_pct": 20,
        "times_out_of_service": 1,
        "out_of_service_pct": 30,
    }

    assert Analysis(journal(*events)).alarms.select(*expected).row(0, named=True) == pytest.approx(expected)


def test_an_on_delay_saves_short_episodes_and_an_off_delay_quick_repeats():
    events = [*episode(0, 4), *episode(10, 15), *episode(100, 100), event(210, "alarm"), event(211, "alarm")]

    assert Analysis(journal(*events)).replay(A, [5, 15, 120]) == [
        DelayEffect(5, 5, saved_by_on_delay=1, saved_by_off_delay=0),
        DelayEffect(15, 5, saved_by_on_delay=1, saved_by_off_delay=2),
        DelayEffect(120, 5, saved_by_on_delay=3, saved_by_off_delay=3),
    ]


def test_the_starting_point_follows_the_tags_first_letter():
    assert starting_point("21-pi-104") == ("pressure", 2, 15)
    assert starting_point("1042") is None


def test_a_pair_comes_together_both_ways_and_chatter_counts_once():
    leader = [event(hour * HOUR + second, "alarm") for hour in range(6) for second in range(30)]
    follower = [event(hour * HOUR + 60, "alarm", "B") for hour in range(5)]
    always = [event(hour * HOUR + 1, "alarm", "ALWAYS") for hour in range(20)]

    pairs = Analysis(journal(*leader, *follower, *always)).pairs

    assert pairs.rows() == [("A", "HI", "B", "HI", 5, pytest.approx(500 / 6))]


def test_alarms_that_meet_only_in_crowds_are_no_pair():
    assert Analysis(journal(*(one for hour in range(9) for one in burst(hour * HOUR, 50)))).pairs.is_empty()


FRAMES = "alarms chattering fleeting stale possibly_stale standing hidden_states still_hidden shelved floods pairs"


def frames(analysis):
    asked = [analysis.rate("10m"), analysis.days("Asia/Kathmandu"), analysis.episodes(AlarmKey("T0", "HI"))]
    asked += [analysis.sequence(span(0, DAY)), unauthorised(analysis.hidden_states, {})]
    return [getattr(analysis, name) for name in FRAMES.split()] + asked


@pytest.mark.parametrize("events", [journal(), random_journal(1)])
def test_a_range_without_coverage_gives_the_same_frames_with_no_rows(events):
    nothing = Analysis(events, within=span(-2 * DAY, -DAY))

    assert [(one.schema, one.height) for one in frames(nothing)] == [
        (one.schema, 0) for one in frames(Analysis(random_journal(1)))
    ]
    assert nothing.trend() == []


@pytest.mark.parametrize("seed", range(12))
def test_the_lists_add_up_to_the_figures(seed):
    analysis = Analysis(random_journal(seed), within=span(HOUR, 9 * DAY))
    figures = analysis.figures

    assert analysis.alarms["annunciations"].sum() == analysis.days()["annunciations"].sum() == figures.annunciated
    assert analysis.alarms["activations"].sum() == figures.annunciated + figures.hidden
    assert (analysis.chattering.height, analysis.floods.height) == (figures.chattering_alarms, figures.floods)
    assert analysis.fleeting.height == (figures.fleeting_alarms or 0)
    assert analysis.stale.n_unique(["tag", "condition"]) == (figures.stale_alarms or 0)
