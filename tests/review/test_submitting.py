from alarmreg.core.services import approval
from alarmreg.core.services.revisions import revise
from tests.factories import import_text, make_alarm, make_claim

PAGE = "/sites/works/review/"


def statuses(*records):
    return [type(record).objects.get(pk=record.pk).latest.status for record in records]


def test_review_opens_on_what_was_submitted_and_only_that_is_approved(facilitator, approver, console, pages):
    import_text(facilitator, "tag,priority,cause,consequence,response\nA,High,a,b,c\nB,High,a,b,c")
    approval.submit(facilitator, make_alarm(facilitator, console, "C"), seen=1)
    client = pages(approver)
    page = client.get(PAGE)
    assert "1 change waits for a decision" in page.text
    assert "Drafts, not submitted (2)" in page.text
    assert f'action="{PAGE}batch/?status=in_review"' in page.text
    assert [str(entry.record) for entry in client.get(f"{PAGE}?status=draft").context["entries"]] == ["A", "B"]


def test_a_claim_takes_its_scenario_and_its_new_alarm_along(facilitator, approver, console, api, pages):
    claim = make_claim(facilitator, make_alarm(facilitator, console))
    api(facilitator).post(f"/api/v1/sites/works/claims/{claim.pk}/submit/", {"revision": 1})
    assert statuses(claim, claim.scenario, claim.alarm) == ["in_review"] * 3

    client = pages(approver)
    shown = client.post(f"{PAGE}batch/", {"records": claim.ticket})
    assert [record.kind() for record in shown.context["batch"].records] == ["scenario", "alarm", "claim"]
    done = client.post(f"{PAGE}batch/", {"records": shown.context["tickets"], "action": "approve"})
    assert done.url == claim.get_absolute_url()
    assert statuses(claim, claim.scenario, claim.alarm) == ["approved"] * 3


def test_approving_a_claim_approves_nothing_that_was_not_named(facilitator, approver, console, pages):
    claim = approval.submit(facilitator, make_claim(facilitator, make_alarm(facilitator, console)), seen=1)
    pages(approver).post(f"{PAGE}batch/", {"records": claim.ticket, "action": "approve"})
    assert statuses(claim, claim.scenario, claim.alarm) == ["approved", "in_review", "in_review"]


def test_an_unfinished_alarm_stays_behind(facilitator, console):
    claim = make_claim(facilitator, make_alarm(facilitator, console, response=""))
    approval.submit(facilitator, claim, seen=1)
    assert statuses(claim, claim.scenario, claim.alarm) == ["in_review", "in_review", "draft"]


def test_only_the_same_authors_draft_of_an_approved_alarm_goes_along(claim, facilitator, approver):
    alarm = revise(approver, claim.alarm, values={"setpoint": 70}, seen=1)
    approval.submit(facilitator, revise(facilitator, claim, values={"t99_min": 21}, seen=1), seen=2)
    assert statuses(alarm) == ["draft"]
    revise(facilitator, alarm, values={"setpoint": 71}, seen=2)
    approval.submit(facilitator, claim, seen=2)
    assert statuses(alarm) == ["in_review"]
