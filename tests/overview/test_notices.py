from datetime import timedelta
from smtplib import SMTPRecipientsRefused

import pytest
import time_machine
from django.core.mail.backends.locmem import EmailBackend
from django.utils import timezone

from alarmreg.core.services.members import set_role
from assessments.overview.notices import notices_of
from assessments.overview.tasks import send_digests
from tests.factories import calm_journal, import_text, work


def kinds(site):
    return [notice.kind for notice in notices_of(site)]


def later(**span):
    return time_machine.travel(timezone.now() + timedelta(**span))


@pytest.fixture
def subscribed(admin, approver, settings):
    settings.SENDS_EMAIL, settings.PUBLIC_URL = True, "https://alarms.example"
    set_role(admin, username="approver", role="approver", email="approver@example.com")


def test_a_lost_credit_is_on_the_overview_until_it_is_won_back(claim, change, auditor, pages):
    change(claim, trained=False)
    assert "LAH-1 HI in S-1 lost its credit" in pages(auditor).get("/sites/works/").text
    change(claim, trained=True)
    assert kinds(claim.site) == []


def test_an_export_job_is_silent_after_three_of_its_usual_waits(facilitator, console, api, site):
    client = api(facilitator, "ingest")
    for days in (-2, -1, 0):
        with later(days=days):
            client.post("/api/v1/sites/works/imports/journal/", calm_journal(days=1), content_type="text/csv")
            work()
    with later(days=2):
        assert kinds(site) == []
    with later(days=3, hours=1):
        assert kinds(site) == ["silent_export"]


def test_a_failed_import_is_a_notice_but_a_failed_preview_is_not(facilitator, site):
    import_text(facilitator, "tag,setpoint\nA,high", dry_run=True)
    assert kinds(site) == []
    import_text(facilitator, "tag,setpoint\nA,high")
    assert kinds(site) == ["failed_import"]


def test_one_digest_a_day_holds_all_the_news_and_repeats_none(claim, change, facilitator, subscribed, mailoutbox):
    send_digests()
    change(claim, trained=False)
    import_text(facilitator, "tag,setpoint\nA,high")
    send_digests()
    [mail] = mailoutbox
    assert (mail.to, mail.subject) == (["approver@example.com"], "The works: 2 things to look at")
    assert f"https://alarms.example/sites/works/claims/{claim.pk}/" in mail.body
    import_text(facilitator, "tag,setpoint\nB,low")
    send_digests()
    assert len(mailoutbox) == 1
    with later(days=1):
        send_digests()
    assert (len(mailoutbox), "lost its credit" in mailoutbox[1].body) == (2, False)


def test_a_refused_address_is_tried_again_and_holds_up_no_other(
    admin, facilitator, subscribed, mailoutbox, monkeypatch
):
    set_role(admin, username="facilitator", role="facilitator", email="facilitator@example.com")
    import_text(facilitator, "tag,setpoint\nA,high")
    deliver = EmailBackend.send_messages

    def refuse_the_approver(backend, messages):
        """As smtplib does, which raises only if it is left with no recipient."""
        if messages[0].to == ["approver@example.com"]:
            raise SMTPRecipientsRefused({"approver@example.com": (452, b"Mailbox full")})
        return deliver(backend, messages)

    with monkeypatch.context() as full:
        full.setattr(EmailBackend, "send_messages", refuse_the_approver)
        send_digests()
    assert [mail.to for mail in mailoutbox] == [["facilitator@example.com"]]
    send_digests()
    send_digests()
    assert [mail.to for mail in mailoutbox[1:]] == [["approver@example.com"]]


def test_a_digest_that_went_to_all_members_together_is_not_repeated(facilitator, site, subscribed, mailoutbox):
    import_text(facilitator, "tag,setpoint\nA,high")
    site.digests.create(sent_at=timezone.now(), keys=[notice.key for notice in notices_of(site)])
    with later(days=2):
        send_digests()
    assert mailoutbox == []


def test_without_smtp_nothing_is_sent(claim, change, subscribed, settings, mailoutbox):
    settings.SENDS_EMAIL = False
    change(claim, trained=False)
    send_digests()
    assert mailoutbox == []
