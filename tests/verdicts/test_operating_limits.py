"""A claim against its tag's operating limits. From 80 to 95 at 0.5 a minute is 30 minutes, which the claim takes."""

import pytest

from alarmreg.core.models import Console
from alarmreg.core.services.revisions import retire, revise
from alarmreg.register.models import Alarm
from alarmreg.register.operating_limits import TagAlarm
from assessments.verdicts.change_causes import changes_among
from assessments.verdicts.effects import effects_of
from assessments.verdicts.judge import judge
from assessments.verdicts.judge.snapshot import Approval, UnitFacts
from assessments.verdicts.models import Standing
from assessments.verdicts.remedies import remedies
from assessments.verdicts.sensitivity import sensitivity
from assessments.verdicts.services import open_remedy
from tests.factories import approved, judged, make_alarm
from tests.verdicts.snapshots import APPROVED, snapshot


def limited(rate=0.5, claim=(), **alarm):
    alarm = {"condition": "HI", "setpoint": 80, "consequence_high": 95, **alarm}
    return snapshot(alarm=alarm, rate_of_change_per_minute=rate, **dict(claim))


@pytest.mark.parametrize(
    ("case", "status"),
    [
        (limited(), "pass"),
        (limited(-0.5), "pass"),
        (limited(0.1, setpoint=1.1, consequence_high=4.1), "pass"),
        (limited(condition="Low", consequence_low=65, consequence_high=81), "pass"),
        (limited(-0.5, condition="", consequence_low=65, consequence_high=81), "pass"),
        (limited(1e-9), "pass"),
        (limited(None), "not_applicable"),
        (limited(condition="LO"), "not_applicable"),
        (limited(5, condition="DEVHI"), "not_applicable"),
        (limited(5, condition="PVROCP"), "not_applicable"),
        (limited(5, condition="High rate of change"), "not_applicable"),
        (limited(0.51), "missing"),
        (limited(0.51, condition="Process high"), "missing"),
        (limited(0.51, condition="High flow rate"), "missing"),
        (limited(0.51, condition="Nitrate high"), "missing"),
        (limited(None, setpoint=95), "missing"),
        (limited(setpoint=125), "missing"),
        (limited(setpoint=None), "missing"),
        (limited(condition="LO", consequence_low=66), "missing"),
        (limited(condition="", consequence_low=66), "missing"),
    ],
)
def test_only_a_claim_within_the_limits_is_credited(case, status):
    verdict = judge(case)
    assert verdict.check("fits_limits").status == status
    assert verdict.outcome == ("incomplete" if status == "missing" else "credited")


def test_the_limits_of_a_draft_do_not_pass():
    assert judge(limited(approval=Approval(revision=1))).check("fits_limits").status == "not_applicable"


@pytest.mark.parametrize(("units", "status"), [("degC", "missing"), ("", "missing"), ("°F", "pass")])
def test_the_nearest_limit_of_the_tag_counts_unless_its_units_differ(units, status):
    other = TagAlarm(condition="HIHI", units=units, consequence_high=94)
    assert judge(limited(units="°C").but(other_alarms=(other,))).check("fits_limits").status == status


def test_the_time_starts_at_the_nearest_setpoint_of_the_scenarios_modes():
    case = limited(claim={"for_setpoint": 85}, mode_unit="R-1", mode_setpoints={"Startup": 85})
    case = case.but(unit=UnitFacts(name="R-1", approval=APPROVED, modes=("Running", "Startup")))
    check = judge(case).check("fits_limits")
    assert (check.status, check.limit, "85 in Startup" in check.message) == ("missing", 20, True)
    running = case.but(scenario=case.scenario.but(scenario_modes=("Running",)))
    assert judge(running).check("fits_limits").status == "pass"


@pytest.mark.parametrize(("trip", "status"), [(80, "advice"), (94, "advice"), (95, "pass"), (None, "not_applicable")])
def test_a_time_that_runs_past_the_trip_is_advice(trip, status):
    verdict = judge(limited(trip_high=trip))
    assert (verdict.check("before_the_trip").status, verdict.outcome) == (status, "credited")


@pytest.mark.parametrize("safety_time", [30, None])
def test_the_remedy_fills_in_the_time_rounded_down(safety_time):
    (remedy,) = remedies(limited(0.58, claim={"process_safety_time_min": safety_time}))  # 15 / 0.58 = 25.86
    assert remedy.outcome == "credited"
    assert [step.claim for step in remedy.steps] == [{"process_safety_time_min": 25.8, "for_setpoint": 80}]


def test_where_that_time_is_too_short_the_setpoint_moves_too():
    remedy = remedies(limited(1, normal_high=78))[0]
    assert (remedy.id, remedy.outcome) == ("time", "credited")
    assert remedy.steps[1].alarm == {"setpoint": 75.2}  # 14.8 needed and 5 to act, at 1 a minute from 95
    assert "narrow the normal range" in remedy.steps[1].text


def test_a_setpoint_beyond_the_consequence_must_move():
    (remedy,) = remedies(limited(setpoint=96))
    assert remedy.steps[0].text.startswith("Move the setpoint of 96 far enough from the high consequence limit of 95")


def test_the_room_of_the_safety_time_ends_at_the_limits():
    def limit_of(case):
        rooms = sensitivity(case, judge(case))
        return {room.name: room.limit for room in rooms}.get("process_safety_time_min")

    short = {"process_safety_time_min": 15}
    assert limit_of(limited(claim=short)) == 19.8
    assert limit_of(limited(0.9, claim=short)) is None
    assert limit_of(limited(0.58)) == 25.8


def test_another_alarms_limits_count_from_their_approval(claim, facilitator, approver, site, change):
    change(claim.alarm, setpoint=80)
    change(claim, rate_of_change_per_minute=0.5, for_setpoint=80)
    elsewhere = Console.objects.create(site=site, name="Other", key="OTHER")
    other = make_alarm(facilitator, elsewhere, condition="HIHI", setpoint=90, consequence_high=93)
    assert judged(claim).check("fits_limits").status == "not_applicable"
    assert Alarm.needing_second_person(site, {other.pk: [other.latest]}) == {other.pk}
    (effect,) = effects_of(site, [(other, other.latest)])
    assert effect.after.outcome == "incomplete"

    other = approved(approver, other)
    assert Standing.objects.get(claim=claim).staleness
    assert judged(claim).outcome == "incomplete"
    causes = changes_among(list(claim.verdicts.all()))[0].causes
    assert causes == ["The tag's high consequence limit changed from blank to 93."]

    other = revise(facilitator, other, values={"consequence_high": 99}, seen=1)
    other = retire(facilitator, other, seen=2, reason="Not needed")
    change(claim, claim_notes="Judge it again")
    assert judged(claim).outcome == "incomplete"

    claim.refresh_from_db()
    open_remedy(facilitator, claim, "checks", seen=claim.latest.number)
    claim.refresh_from_db()
    approved(approver, claim)
    assert (claim.latest.process_safety_time_min, judged(claim).outcome) == (26, "credited")
