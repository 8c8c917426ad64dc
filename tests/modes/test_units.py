"""Units by page and by REST, and their place in management of change."""

from django.urls import reverse

from alarmreg.core.services.revisions import revise
from alarmreg.modes.services import create_unit
from assessments.verdicts.as_of import RecordAsOf
from assessments.verdicts.change_causes import causes_of
from assessments.verdicts.models import Verdict
from tests.factories import approved, work

RULE = {"mode": "Idle", "tag": "XS-1", "event": "alarm"}


def test_the_form_keeps_the_rules(client, facilitator):
    unit = create_unit(facilitator, name="R-1", values={"modes": ["Running", "Idle"], "rules": [RULE]})
    client.force_login(facilitator.user)
    typed = {"seen": 1, "modes": "Running; Idle; Cleaning", "longest_stay_days": "3"}
    page = client.post(reverse("unit-edit", args=[unit.site.slug, unit.pk]), typed, follow=True)
    unit.refresh_from_db()
    assert unit.latest.rules == [RULE]
    assert "Running; Idle; Cleaning" in page.text


def test_a_unit_waits_and_is_approved_in_a_batch(client, facilitator, approver):
    unit = create_unit(facilitator, name="R-1", values={"modes": ["Running", "Idle"]})
    client.force_login(approver.user)
    waiting = reverse("review", args=[unit.site.slug])
    assert unit.ticket in client.get(waiting, {"kind": "unit"}).text
    assert unit.ticket not in client.get(waiting, {"console": "Other"}).text
    decision = {"records": unit.ticket, "action": "approve"}
    assert (
        "Approved: 1 unit." in client.post(reverse("review-batch", args=[unit.site.slug]), decision, follow=True).text
    )


def test_a_units_approval_is_a_cause_and_a_verdict_from_before_it_is_stale(facilitator, approver, claim, change):
    unit = approved(approver, create_unit(facilitator, name="R-1", values={"modes": ["Running"]}))
    change(claim.alarm, mode_unit="R-1")
    before = Verdict.objects.filter(claim=claim).first()
    approved(approver, revise(facilitator, unit, values={"longest_stay_days": 3}, seen=1))
    record = RecordAsOf(claim.site, claim.site.today())
    [past] = record.on_record(record.standings())
    assert "before revision 2 of the unit was approved" in past.staleness
    work()
    cause = causes_of(before, Verdict.objects.filter(claim=claim).first())[0]
    assert cause == "Revision 2 of the unit was approved by approver: longest stay (days) from 7 to 3."


def test_the_form_of_a_new_unit_starts_with_a_longest_stay_of_a_week(facilitator, pages):
    assert 'name="longest_stay_days" value="7"' in pages(facilitator).get("/sites/works/units/new/").text
