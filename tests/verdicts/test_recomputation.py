from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from alarmreg.core.models import ImmutableError
from alarmreg.core.services.revisions import retire, revise
from alarmreg.core.services.sites import save_console
from alarmreg.register.services import adopt_philosophy
from assessments.verdicts import judge as judging
from assessments.verdicts import recomputation, tasks
from assessments.verdicts.judge import judge
from tests.factories import approved, calm_journal, import_events, make_alarm, make_claim, standing, work


def shorten(facilitator, approver, claim, minutes=12):
    draft = revise(facilitator, claim, values={"process_safety_time_min": minutes}, seen=claim.latest.number)
    return approved(approver, draft)


def outcome_once_judged(claim):
    assert standing(claim).staleness
    work()
    assert not standing(claim).staleness
    return standing(claim).outcome


def test_a_sound_claim_is_credited(claim):
    assert (standing(claim).outcome, standing(claim).staleness) == ("credited", "")


def test_a_draft_leaves_the_verdict_of_record_alone(claim, facilitator):
    shorten(facilitator, None, claim)
    assert (standing(claim).outcome, standing(claim).staleness) == ("credited", "")


def test_an_approved_claim_is_judged_again(claim, facilitator, approver):
    shorten(facilitator, approver, claim)
    assert outcome_once_judged(claim) == "not_credited"
    assert standing(claim).verdict.cause == "Revision 2 of claim LAH-1 HI in S-1 was approved by approver"


def test_a_change_to_the_alarm_is_judged(claim, facilitator, approver):
    approved(approver, revise(facilitator, claim.alarm, values={"on_delay_s": 720}, seen=1))
    assert outcome_once_judged(claim) == "reduced"


def test_retiring_the_alarm_ends_the_credit(claim, facilitator, approver):
    approved(approver, retire(facilitator, claim.alarm, seen=1, reason="The tank is gone"))
    assert outcome_once_judged(claim) == "not_credited"


def test_moving_the_alarm_to_an_unmeasured_console_is_judged(claim, facilitator, approver):
    approved(
        approver, revise(facilitator, claim.alarm, values={"console": save_console(facilitator, name="New")}, seen=1)
    )
    assert outcome_once_judged(claim) == "reduced"


def test_another_alarm_on_the_console_counts_towards_rationalized(claim, facilitator, console):
    make_alarm(facilitator, console, "PAH-2")
    assert outcome_once_judged(claim) == "reduced"


def test_an_alarm_on_another_console_marks_nothing(claim, facilitator):
    make_alarm(facilitator, save_console(facilitator, name="Other"), "PAH-2")
    assert not standing(claim).staleness


def test_a_new_philosophy_is_judged(claim, approver):
    adopt_philosophy(approver, content={"limits": {"min_available_min": 30}}, seen=1, reason="Company rule")
    assert outcome_once_judged(claim) == "not_credited"


def test_a_journal_is_judged(claim, facilitator, console):
    import_events(facilitator, console, calm_journal((2, "LAH-1", "shelve")))
    assert outcome_once_judged(claim) == "not_credited"


def test_a_new_version_of_the_rules_makes_every_verdict_stale(claim, monkeypatch):
    monkeypatch.setattr(judging, "RULES_VERSION", "next")
    assert outcome_once_judged(claim) == "credited"
    assert standing(claim).verdict.versions["rules"] == "next"


def test_the_schedule_finds_what_time_alone_has_lapsed(claim, monkeypatch):
    monkeypatch.setattr(tasks.recompute_site, "delay", tasks.recompute_site)
    with time_machine.travel(timezone.now() + timedelta(days=46)):
        assert standing(claim).staleness == "Time has passed"
        tasks.sweep_verdicts()
        assert (standing(claim).outcome, standing(claim).staleness) == ("reduced", "")


def test_a_rival_takes_the_credit_and_gives_it_back(claim, facilitator, approver, console):
    alarm = make_alarm(facilitator, console, "PAH-2", approver=approver)
    rival = make_claim(facilitator, alarm, approver=approver, claimed_pfd=0.09)
    assert outcome_once_judged(claim) == "not_credited"
    approved(approver, revise(facilitator, rival, values={"trained": False}, seen=1))
    assert outcome_once_judged(claim) == "credited"


def test_an_unchanged_result_is_not_stored_again(claim, facilitator, console):
    import_events(
        facilitator, console, calm_journal((2, "LAH-1", "alarm"), (1, "LAH-1", "return"), (30, "LAH-1", "other"))
    )
    work()
    stored = claim.verdicts.count()
    import_events(facilitator, console, calm_journal((5, "LAH-1", "alarm"), (4, "LAH-1", "return")))
    work()
    assert claim.verdicts.count() == stored
    assert standing(claim).judgement.check("credible").value == 2


def test_a_verdict_can_be_worked_again_and_never_rewritten(claim):
    verdict = claim.verdicts.get()
    assert judge(verdict.inputs) == verdict.judgement
    with pytest.raises(ImmutableError):
        claim.verdicts.update(outcome="credited")


def test_a_slow_judgement_never_overwrites_a_newer_one(claim, facilitator, approver, monkeypatch):
    revised = shorten(facilitator, approver, claim, 40)

    def overtaken(snapshot):
        monkeypatch.undo()
        shorten(facilitator, approver, revised, 6)
        work()
        return judge(snapshot)

    monkeypatch.setattr(recomputation, "judge", overtaken)
    recomputation.recompute(claim.site)
    assert (standing(claim).outcome, standing(claim).staleness) == ("not_credited", "")


def test_a_claim_that_cannot_be_judged_has_no_credit_and_holds_up_no_other(claim, facilitator, approver, monkeypatch):
    other = make_claim(facilitator, claim.alarm, "S-2", approver=approver)
    shorten(facilitator, approver, claim, 40)
    monkeypatch.setattr(
        recomputation, "judge", lambda snapshot: judge(snapshot) if snapshot.scenario.name == "S-2" else 1 / 0
    )
    work()
    assert (standing(claim).outcome, standing(other).outcome) == ("incomplete", "credited")
    assert "ZeroDivisionError" in standing(claim).error
