"""The demo has four months of past, which lead to the picture that the manual describes."""

from collections import Counter
from datetime import UTC, datetime, timedelta

import pytest

from tests.live import environment
from tests.system.operation.installations import looking_inside

pytestmark = pytest.mark.same_on_any_database


@pytest.fixture(scope="module")
def inside(demo_home):
    with looking_inside(environment(demo_home())) as call:
        yield call


@pytest.fixture
def demo(inside):
    return lambda name, *arguments: inside(f"tests.demo.inside:{name}", *arguments)


@pytest.mark.parametrize(
    ("tag", "history"),
    [
        ("PAH-103", [("not_credited", "failed its proof test"), ("credited", "passed its proof test")]),
        ("LAH-201", [("credited", "alarms an hour")]),
        ("LAH-203", [("credited", "alarms an hour"), ("reduced", "process safety time (min) from 40 to 18")]),
        ("LAH-204", [("credited", "alarms an hour"), ("not_credited", "The proof test fell due")]),
        ("LAH-205", [("not_credited", "in the DCS from 88 to 92"), ("credited", "in the DCS from 92 to 88")]),
        ("LAH-212", [("credited", "setpoint from 94 to 88")]),
        ("FAL-171", [("credited", "suppressed in modes")]),
    ],
)
def test_a_claims_history_tells_why_it_lost_or_won_its_credit(demo, tag, history):
    _, *changes = demo("changes_of_outcome", tag)
    assert [outcome for outcome, _ in changes] == [outcome for outcome, _ in history]
    for (_, causes), (_, words) in zip(changes, history, strict=True):
        assert words in causes


def test_the_past_leads_to_todays_verdicts(demo):
    outcomes = demo("outcomes_now")
    assert Counter(outcomes.values()) == {"credited": 19, "reduced": 14, "not_credited": 6, "incomplete": 3}
    assert (outcomes["FAL-171"], outcomes["FAL-172"]) == ("credited", "reduced")


@pytest.mark.parametrize(
    ("days_ago", "tag", "outcome"),
    [
        (92, "LAH-201", "reduced"),
        (64, "PAH-103", "not_credited"),
        (36, "LAH-204", "credited"),
        (34, "LAH-204", "not_credited"),
        (1, "LAH-215", "credited"),
    ],
)
def test_an_earlier_day_has_its_own_verdicts_and_none_is_stale(demo, days_ago, tag, outcome):
    verdicts = demo("verdicts_then", days_ago)
    assert verdicts[tag][0] == outcome
    assert {staleness for _, staleness in verdicts.values()} == {""}


def test_a_refused_setpoint_stays_among_the_alarms_revisions(demo):
    assert demo("revisions", "LAH-205")[:2] == [(88, "approved"), (92, "rejected")]


def test_the_audit_trail_runs_forward_over_four_months_and_verifies(demo, inside):
    times = demo("times_in_the_audit_trail")
    assert times == sorted(times)
    assert times[-1] - times[0] > timedelta(days=119)
    assert timedelta() < datetime.now(UTC) - times[-1] < timedelta(hours=3)
    assert "demo" in inside("command", "verify")


def test_the_tallies_show_a_console_coming_within_its_targets(demo):
    first, *_, last = tallies = demo("tallies")
    assert len(tallies) >= 8
    assert {tally["stale_verdicts"] for tally in tallies} == {0}
    assert (first["consoles_over_target"], last["consoles_over_target"]) == (2, 1)
    assert first["claims_without_credit"] > last["claims_without_credit"]


def test_the_tank_farms_trend_falls_through_its_target(demo):
    rates = demo("monthly_rates", "Tank farm")
    assert len(rates) >= 5
    assert rates[1] > 12 > rates[-2]  # the first and the last may be only a few hours long


def test_planned_work_is_measured_against_its_prediction(demo):
    worked = dict.fromkeys(["PAL-233", "PAH-210", "PDAH-313"], "worked")
    assert demo("results_of_the_work") == {**worked, "PT-311": "came_back"}
