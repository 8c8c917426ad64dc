from datetime import UTC, date, datetime

import pytest

from assessments.verdicts.judge import judge
from assessments.verdicts.judge.advice import poisson_95
from assessments.verdicts.judge.snapshot import Approval, CompetingClaim
from tests.verdicts.snapshots import snapshot, window

FAILED_GATES = [
    ("action_safe", {"answers": {"action_safe": False, "trained": None}}),
    ("approved", {"alarm": {"retires": True}}),
    ("proof_test", {"as_of": date(2026, 7, 10), "proof_tested_on": date(2025, 7, 9)}),
    ("time_available", {"process_safety_time_min": 7}),
    ("time_available", {"process_safety_time_min": 6.5, "dead_time_min": None}),
    ("time_available", {"limits": {"min_available_min": 30}}),
    ("alarm_load", {"console": {"window": window(days=1, per_hour=60)}}),
    ("in_service", {"conduct": {"hidden_state": "shelved"}}),
    ("in_service", {"conduct": {"last_activation_log_only": True}}),
    ("in_service", {"alarm": {"priority": "Journal"}, "console": {"window": None}}),
    ("credible", {"conduct": {"chattered": True}, "limits": {"gates": ["credible"]}}),
]
MISSING = [
    ("documented", {"alarm": {"response": ""}}),
    ("documented", {"alarm": {"cause": "TBD"}}),
    ("documented", {"alarm": {"response": "-"}}),
    ("approved", {"approval": Approval(revision=1)}),
    ("approved", {"alarm": {"approval": Approval(revision=1)}}),
    ("trained", {"answers": {"trained": None}}),
    ("proof_test", {"proof_test_interval_months": None}),
    ("proof_test", {"proof_tested_on": date(2026, 7, 11)}),
    ("time_available", {"dead_time_min": None}),
    ("time_available", {"action_time_min": None}),
    ("time_available", {"for_setpoint": 80, "alarm": {"setpoint": 85}}),
    ("hardware", {"response_pfd": None}),
    ("in_service", {"conduct": {"hidden_state": "shelved", "hidden_is_doubtful": True}}),
]
FAILED_CAPS = [
    ("rationalized", {"console": {"approved_alarms": 94}}),
    ("rationalized", {"console": {"unregistered_alarms": 6}}),
    ("rationalized", {"console": {"approved_alarms": 1, "attested_on": date(2025, 7, 9)}}),
    ("performance_measured", {"console": {"window": None}}),
    ("performance_measured", {"console": {"window": window(days=29.4)}}),
    ("performance_measured", {"as_of": date(2026, 8, 15)}),
    ("performance_adequate", {"console": {"window": window(per_hour=12.01)}}),
    ("performance_adequate", {"console": {"window": window(flood_time_pct=1)}}),
    ("performance_adequate", {"console": {"window": window(per_hour=20)}, "as_of": date(2026, 12, 1)}),
    (
        "performance_adequate",
        {"console": {"window": window(fleeting_alarms=None)}, "limits": {"extra_figures": ["fleeting_alarms"]}},
    ),
    ("credible", {"conduct": {"chattered": True}}),
    ("credible", {"conduct": {"times_stale": 1}}),
    ("credible", {"conduct": {"times_fleeting": 3}}),
    ("credible", {"conduct": {"annunciations": 11}}),
]
JUST_PASSING = [
    {"proof_tested_on": date(2025, 7, 10)},
    {"console": {"approved_alarms": 95}},
    {"console": {"approved_alarms": 1, "attested_on": date(2025, 7, 10)}},
    {"console": {"window": window(days=29.5, per_hour=12, flood_time_pct=0.99)}},
    {"as_of": date(2026, 8, 14)},
    {"conduct": {"times_fleeting": 2, "annunciations": 10}},
]
ADVICE = [
    ("single_response", {"alarm": {"cause": "The pump stops\nThe valve sticks"}}),
    ("real_response", {"alarm": {"response": "Acknowledge the alarm."}}),
    ("matrix_priority", {"alarm": {"priority": "Low", "severity": "Severe", "time_to_respond_min": 20}}),
    ("t99_justified", {"t99_min": 10}),
    ("hardware_interval", {"proof_test_interval_months": 24}),
    ("journal_complete", {"console": {"window": window(stale_alarms=None, fleeting_alarms=None)}}),
    ("measured_dead_time", {"console": {"window": window().model_copy(update={"ack_p95_s": {"H": 121}})}}),
    ("falling_due", {"proof_tested_on": date(2025, 8, 1)}),
]


def result(check, changes):
    verdict = judge(snapshot(**changes))
    return verdict.check(check).status, verdict.outcome, verdict.supported_pfd


@pytest.mark.parametrize(("check", "changes"), FAILED_GATES)
def test_a_failed_gate_removes_all_credit(check, changes):
    assert result(check, changes) == ("fail", "not_credited", 1)


@pytest.mark.parametrize(("check", "changes"), MISSING)
def test_what_is_unknown_is_not_good(check, changes):
    assert result(check, changes) == ("missing", "incomplete", 1)


@pytest.mark.parametrize(("check", "changes"), FAILED_CAPS)
def test_a_failed_cap_leaves_a_half(check, changes):
    assert result(check, changes) == ("fail", "reduced", 0.5)


@pytest.mark.parametrize("changes", JUST_PASSING)
def test_a_limit_that_is_just_met_is_met(changes):
    assert judge(snapshot(**changes)).outcome == "credited"


@pytest.mark.parametrize(("check", "changes"), ADVICE)
def test_advice_changes_no_outcome(check, changes):
    assert result(check, changes) == ("advice", "credited", 0.1)
    assert judge(snapshot()).check(check).status != "advice"


def test_a_field_action_is_advised_ten_minutes():
    times = {"process_safety_time_min": 8, "action_time_min": 1}
    assert [judge(snapshot(place=place, **times)).check("short_mart").status for place in ("field", "")] == [
        "advice",
        "pass",
    ]


def test_the_poisson_limit_is_that_of_the_tables():
    assert [poisson_95(mean) for mean in (0.01, 0.1, 1, 10)] == [0, 1, 3, 15]


def test_less_than_a_day_says_nothing_of_overload():
    assert result("alarm_load", {"console": {"window": window(days=0.9, per_hour=500)}})[0] == "not_applicable"


def test_every_check_is_reported_after_one_has_failed():
    ids = [[check.id for check in judge(each).checks] for each in (snapshot(), snapshot(answers={"clear": False}))]
    assert ids[0] == ids[1]


def single_alarm(rival, **own):
    rivals = (CompetingClaim(**{"label": "PAH-2", "claimed_pfd": 0.1, "order": 2, **rival}),)
    return judge(snapshot(order=1, **own).but(rivals=rivals)).check("single_alarm").status


def test_the_lowest_claim_then_the_first_approved_keeps_a_scenarios_credit():
    early, late = datetime(2026, 1, 1, tzinfo=UTC), datetime(2026, 2, 1, tzinfo=UTC)
    assert single_alarm({"claimed_pfd": 0.05, "first_approved_at": late}, first_approved_at=early) == "fail"
    assert single_alarm({"first_approved_at": early}, first_approved_at=late) == "fail"
    assert single_alarm({"first_approved_at": late}, first_approved_at=early) == "pass"


@pytest.mark.parametrize(
    ("equipment", "responder", "status"),
    [
        (["LT-1"], "Field", "pass"),
        (["lt-1", "pt-2"], "Field", "fail"),
        (["LT-1"], "board", "fail"),
        ([], "Field", "fail"),
    ],
)
def test_a_second_alarm_needs_other_hardware_and_another_responder(equipment, responder, status):
    rival = {"claimed_pfd": 0.05, "equipment": ["PT-2"], "responder": "Board"}
    assert single_alarm(rival, equipment=equipment, responder=responder) == status


def test_a_claim_that_fails_another_gate_ranks_behind_one_that_passes():
    assert single_alarm({}) == "pass"
    assert single_alarm({}, answers={"trained": None}) == "fail"


def test_two_conditions_of_one_tag_share_their_hardware():
    rival = {"claimed_pfd": 0.05, "tag": "LAH-1", "equipment": ["XV-2"], "responder": "Board"}
    assert single_alarm(rival, equipment=["XV-1"], responder="Field") == "fail"
