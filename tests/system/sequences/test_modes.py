"""The verdict over exposed time. The window is 1 to 30 March, and the reactor runs for the first 15 hours of each day."""

from datetime import UTC, datetime, timedelta

import pytest
import time_machine

from tests.fixture_cache import built_once
from tests.system.sequences.batch_works import DAY, HOUR, BatchWorks, cycles, mode
from tests.system.sequences.works import TAG, ago, routine, row

START = datetime(2026, 3, 1, tzinfo=UTC)
NOW = START + 30 * DAY - timedelta(seconds=1)
LAST_DAY = START + 29 * DAY
SECOND = timedelta(seconds=1)
MONTH = cycles(START, 30)


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel(NOW + SECOND, tick=False) as traveller:
        yield traveller


@pytest.fixture
@built_once
def usual_works(facilitator, approver, admin):
    return BatchWorks(facilitator, approver, admin)


@pytest.fixture
def make(facilitator, approver, admin, request):
    def made(**changes):
        if changes:
            return BatchWorks(facilitator, approver, admin, **changes)
        return request.getfixturevalue("usual_works")

    return made


def send(works, *rows, since=START):
    works.journal(*routine(since, NOW), *rows)


def snapshot(works, time, setpoint=80, enabled="yes"):
    works.snapshot(f"tag,condition,setpoint,enabled\n{TAG},HI,{setpoint},{enabled}", taken_at=time.isoformat())


@pytest.mark.parametrize("words", [("suppress", "unsuppress"), ("out_of_service", "in_service")])
def test_suppression_while_idle_costs_nothing_and_the_credit_says_that_it_rests_on_modes(make, words):
    works = make()
    send(works, *cycles(START, 30, words=words))
    verdict = works.verdict()
    assert (verdict["outcome"], verdict["budget"]["hidden_share"]) == ("credited", 0)
    assert verdict["rests_on"] == ["the operating modes of R-1"]
    assert "by design" in works.check("in_service")["message"]


def test_a_late_release_counts_against_the_exposed_time(make):
    works = make()
    send(works, *cycles(START, 30, late=1.5 * HOUR))
    assert works.outcome() == "reduced"
    assert works.share() == pytest.approx(29 * 1.5 / (30 * 15))
    assert "released late 29 times, at worst by 90 min" in works.verdict()["reasons"][0]


def test_a_shelve_is_never_excused(make):
    works = make()
    send(works, *MONTH, row(NOW - HOUR, "shelve"))
    assert works.check("in_service")["status"] == "fail"
    assert works.share() == 0


@pytest.mark.parametrize(("early", "status"), [(60 * SECOND, "pass"), (61 * SECOND, "fail")])
def test_suppression_may_begin_in_the_minute_before_its_mode(make, early, status):
    works = make()
    idle_at = LAST_DAY + 15 * HOUR
    last_cycle = [mode(LAST_DAY, "Running"), row(LAST_DAY, "unsuppress"), mode(idle_at, "Idle")]
    send(works, *cycles(START, 29), *last_cycle, row(idle_at - early, "suppress"))
    assert works.check("in_service")["status"] == status


def test_a_suppression_that_lasted_through_a_run_is_not_excused_by_the_next_idle_time(make):
    works = make()
    send(works, *cycles(START, 29), mode(LAST_DAY, "Running"), mode(LAST_DAY + HOUR, "Idle"))
    assert works.check("in_service")["status"] == "fail"


def test_an_unlisted_mode_is_exposed(make):
    works = make()
    send(works, *MONTH, mode(START + 20 * HOUR, "Hold"))
    assert works.share() == pytest.approx(4 / (450 + 4))


def test_a_stuck_signal_ends_the_credit_in_time_and_the_offered_ruling_restores_it(make, clock):
    works = make()
    send(works, *MONTH)
    stuck_at = LAST_DAY + 15 * HOUR + 7 * DAY
    clock.move_to(stuck_at - HOUR)
    works.journal(*routine(NOW, ago()))
    assert works.outcome() == "credited"

    clock.move_to(stuck_at + HOUR)
    assert "longest stay" in works.check("in_service")["message"]
    works.record({**works.offered_rulings()[0], "mode": "idle"})
    assert works.outcome() == "credited"
    assert any("R-1 was in Idle" in basis for basis in works.verdict()["rests_on"])


def test_the_mode_is_unknown_after_a_gap_of_over_a_day(make):
    works = make()
    gap_start = START + 25 * DAY + 18 * HOUR
    works.journal(*routine(START - 5 * DAY, gap_start), *cycles(START, 26))
    works.journal(*routine(gap_start + 25 * HOUR, NOW))
    assert "gap of over 24 hours" in works.check("in_service")["message"]


def test_a_mode_that_another_console_tells_is_followed_until_that_feed_stops(make):
    works = make()
    send(works, *(line for line in cycles(START, 27) if TAG in line))
    assert works.outcome() == "not_credited"

    modes = [line for line in cycles(START, 27) if TAG not in line]
    works.journal(*routine(START, NOW - 2 * DAY), *modes, console="Batch")
    assert "gap of over 24 hours" in works.check("in_service")["message"]
    works.journal(*routine(NOW - 2 * DAY, NOW), console="Batch")
    assert works.outcome() == "credited"


def test_a_unit_that_seldom_runs_is_judged_on_its_last_72_exposed_hours(make):
    """Runs of 10 hours come every 5 days: six in the window, and 12 hours of two more. Each is released an hour late."""
    works = make()
    first = START - 50 * DAY
    send(works, *cycles(first, 16, running=10 * HOUR, every=5 * DAY, late=HOUR), since=first)
    assert works.share() == pytest.approx(7 / 72)


def test_with_under_72_exposed_hours_in_all_the_whole_window_counts(make):
    works = make()
    send(works, *cycles(START, 30, running=2 * HOUR))
    assert works.share() == pytest.approx(22 / 24)


def test_all_time_is_exposed_if_the_journal_never_shows_the_scenarios_mode(make):
    works = make(scenario_modes=["Startup"])
    send(works, *MONTH)
    assert works.share() == pytest.approx(9 / 24)


def test_drafts_of_the_scenarios_modes_and_of_the_design_change_nothing(make):
    works = make(scenario_modes=[])
    send(works, *MONTH)
    works.draft("scenarios", works.scenario, scenario_modes=["Running"])
    assert works.check("suppression_design")["status"] == "fail"
    works.approve("scenarios", works.scenario)
    assert works.outcome() == "credited"


def test_a_mode_is_derived_from_a_steps_value_and_an_unmapped_step_is_unknown(make):
    rules = [{"mode": "Running", "tag": "SEQ-1", "value": "1"}, {"mode": "Idle", "tag": "SEQ-1", "value": "0"}]
    works = make(unit={"rules": rules})
    steps = [row(START + 20 * HOUR, "change", "SEQ-1", "STEP", value="7")]
    for day in range(30):
        steps.append(row(START + day * DAY, "change", "SEQ-1", "STEP", value="1.0"))
        steps.append(row(START + day * DAY + 15 * HOUR, "change", "SEQ-1", "STEP", value="0"))
    send(works, *steps, *(line for line in MONTH if TAG in line))
    assert works.outcome() == "credited"
    assert works.share() == pytest.approx(4 / 454)


def test_a_snapshot_that_shows_the_designed_suppression_is_no_fault(make):
    works = make()
    send(works, *cycles(START, 30, words=("out_of_service", "in_service")))
    snapshot(works, NOW - HOUR, enabled="no")
    assert works.outcome() == "credited"


def test_a_setting_is_a_fact_for_each_mode(make):
    works = make(alarm={"mode_setpoints": {"Idle": 95}})
    send(works, *MONTH)
    snapshot(works, LAST_DAY - DAY + 20 * HOUR, setpoint=95)
    assert works.outcome() == "credited"

    snapshot(works, LAST_DAY + HOUR, setpoint=95)
    snapshot(works, NOW - HOUR, setpoint=95)
    assert "setpoint at 95, not 80 for Running" in works.check("dcs_match")["message"]
    works.rule("settings", NOW)
    assert works.outcome() == "credited"


@pytest.mark.parametrize(("is_restored", "outcome"), [(True, "credited"), (False, "not_credited")])
def test_a_logged_change_stays_in_force_into_the_next_mode(make, is_restored, outcome):
    works = make(alarm={"mode_setpoints": {"Idle": 95}})
    changes = []
    for day in range(30):
        changes.append(row(START + day * DAY + 15 * HOUR - SECOND, "change", value="95"))
        if is_restored or day < 29:
            changes.append(row(START + day * DAY + SECOND, "change", value="80"))
    send(works, *MONTH, *changes)
    assert works.outcome() == outcome


def test_a_log_only_activation_while_running_is_not_hidden_by_a_later_one_while_idle(make):
    works = make(alarm={"mode_priorities": {"Idle": "Journal"}})
    send(works, *MONTH, row(NOW - 3 * HOUR, "alarm", priority="journal"), row(NOW - 2 * HOUR, "return"))
    assert works.outcome() == "credited"

    works.journal(row(LAST_DAY + HOUR, "alarm", priority="journal"), row(LAST_DAY + 2 * HOUR, "return"))
    assert works.check("in_service")["value"] == "log-only"


def test_the_timeline_must_hold_for_the_setpoint_nearest_the_hazard(make):
    works = make(alarm={"mode_setpoints": {"Startup": 90, "Idle": 99}}, scenario_modes=["Running", "Startup"])
    send(works, *MONTH)
    assert works.outcome() == "incomplete"
    assert "In Startup the setpoint is 90" in works.check("time_available")["message"]
    works.change("claims", works.claim, for_setpoint=90)
    assert works.outcome() == "credited"


def test_a_log_of_modes_alone_does_not_show_that_the_console_was_calm(facilitator, approver, admin):
    works = BatchWorks(facilitator, approver, admin)
    works.month(days=3)
    each_half_day = [mode(ago(hours=12 * number), "Running") for number in range(1, 62)]
    result = works.journal(*each_half_day)
    assert "has only operating modes for Tanks" in str(result)
    assert works.outcome() == "reduced"  # three days are too few

    works.month()
    assert works.outcome() == "credited"


def test_a_snapshot_or_an_activation_that_confirms_a_logged_change_does_not_end_it(make):
    works = make(alarm={"mode_setpoints": {"Idle": 95}, "mode_priorities": {"Idle": "Low"}})
    idle_at = LAST_DAY - 9 * HOUR
    changes = [row(idle_at, "change", value="95"), row(idle_at, "change", condition="HI_PRI", value="Low")]
    send(works, *MONTH, *changes, row(idle_at + HOUR, "alarm", priority="low"), row(idle_at + 2 * HOUR, "return"))
    snapshot(works, idle_at + 3 * HOUR, setpoint=95)
    message = works.check("dcs_match")["message"]
    assert "setpoint at 95, not 80 for Running" in message
    assert "priority at Low, not High for Running" in message


def test_a_lowered_priority_while_running_is_not_forgotten_when_its_month_leaves_the_window(make):
    works = make(alarm={"mode_priorities": {"Idle": "Low"}})
    first = START - 20 * DAY
    episodes = []
    for time in (first + HOUR, first + 5 * DAY + 20 * HOUR):
        episodes += [row(time, "alarm", priority="Low"), row(time + HOUR, "return")]
    send(works, *cycles(first, 50), *episodes, since=first)
    assert "priority at Low, not High for Running" in works.check("dcs_match")["message"]


def test_a_safety_time_is_for_the_setpoint_that_the_scenarios_modes_had_when_it_was_approved(make, clock):
    works = make(alarm={"setpoint": 95, "mode_setpoints": {"Running": 80}})
    send(works, *MONTH)
    assert works.outcome() == "credited"
    clock.shift(SECOND)
    works.change("scenarios", works.scenario, scenario_modes=["Running", "Startup"])
    assert "for a setpoint of 80" in works.check("time_available")["message"]
    works.change("scenarios", works.scenario, scenario_modes=["Running"])
    works.change("alarms", works.alarm, mode_setpoints={"Running": 94})
    assert works.outcome() == "incomplete"


def test_an_alarm_that_is_log_only_except_in_the_scenarios_modes_is_credited(make):
    works = make(alarm={"priority": "Journal", "suppressed_in_modes": [], "mode_priorities": {"Running": "High"}})
    send(works, *(line for line in MONTH if TAG not in line))
    assert works.outcome() == "credited"
    works.change("scenarios", works.scenario, scenario_modes=["Running", "Startup"])
    assert works.check("in_service")["value"] == "log-only"


def test_the_mode_is_unknown_where_two_consoles_disagree(make):
    works = make()
    send(works, *MONTH, mode(NOW - HOUR, "Running"))
    works.journal(mode(NOW - HOUR, "Idle"), console="Batch")
    assert works.outcome() == "not_credited"
    assert "different modes" in works.check("in_service")["message"]


def test_the_initiators_own_status_signal_cannot_tell_the_mode(make):
    works = make(unit={"rules": [{"mode": "Idle", "tag": "P101_RUN", "value": "0"}]})
    works.change("scenarios", works.scenario, initiator_equipment=["P-101"])
    assert "derived from P101_RUN" in works.check("suppression_design")["message"]


@pytest.mark.parametrize(
    "afterwards",
    [[mode(NOW - HOUR, "Idle")], [mode(NOW - HOUR, "Running"), row(NOW - HOUR, "unsuppress")]],
    ids=["still idle", "restarted"],
)
def test_the_rulings_that_are_offered_for_a_long_shutdown_restore_the_credit(make, afterwards):
    """The unit is idle from 15:00 on the 10th. Its row holds for 7 days, and so does each ruling."""
    works = make()
    send(works, *cycles(START, 10), *afterwards)
    assert works.outcome() != "credited"
    offered = {ruling["start"]: ruling for ruling in works.offered_rulings()}
    assert list(offered) == ["2026-03-17T15:00:00Z", "2026-03-24T15:00:00Z"]
    for ruling in offered.values():
        works.record({**ruling, "mode": "Idle"})
    assert works.outcome() == "credited"


def test_a_log_of_modes_that_adds_no_covered_time_can_stop_like_any_other(make):
    works = make()
    works.facilitator.post("consoles/", name="Batch")
    works.facilitator.post("alarms/", tag="XA-1", condition="HI", console="Batch")
    rows = cycles(START, 27)
    send(works, *(line for line in rows if TAG in line))
    works.journal(*(line for line in rows if TAG not in line), console="Batch")
    assert "gap of over 24 hours" in works.check("in_service")["message"]
