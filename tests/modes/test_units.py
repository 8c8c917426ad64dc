"""Units by page and by REST, and their place in management of change."""

from django.urls import reverse

from alarmreg.modes.services import create_unit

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
