import threading
from datetime import UTC, datetime
from smtplib import SMTPRecipientsRefused, SMTPServerDisconnected
from types import SimpleNamespace

import pytest
import time_machine
from django.core.mail.backends.locmem import EmailBackend
from django.db import connection

from alarmreg.core.models import Job
from alarmreg.core.services.members import remove_member, set_role
from alarmreg.core.services.sites import update_site
from assessments.overview.notices import notices_of
from assessments.reports import jobs
from assessments.reports.schedules import mail
from assessments.reports.schedules.services import create_schedule, update_schedule
from assessments.reports.tasks import run_schedules, sweep_schedules
from tests.factories import work
from tests.reports.reading import Pdf

URL = "/api/v1/sites/works/report-schedules/"


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel(datetime(2026, 5, 20, tzinfo=UTC)) as traveller:
        yield lambda when: traveller.move_to(datetime.fromisoformat(when).replace(tzinfo=UTC))


@pytest.fixture
def members(admin, approver, auditor, settings):
    settings.SENDS_EMAIL, settings.PUBLIC_URL = True, "https://alarms.example"
    return [set_role(admin, username=name, role=name, email=f"{name}@example.com") for name in ("approver", "auditor")]


@pytest.fixture
def schedule(facilitator, members):
    return create_schedule(facilitator, kind="performance", frequency="monthly", recipients=members)


@pytest.fixture
def no_typesetting(monkeypatch):
    files = SimpleNamespace(pdf=b"%PDF", workbook=b"PK", pages=1, warnings=[])
    monkeypatch.setattr(jobs, "render_report", lambda *arguments: files)


@pytest.fixture
def run(site, clock):
    """What the scheduler and the worker do in a few minutes from this time."""

    def at(when):
        clock(when)
        for _ in range(2):
            run_schedules(site.pk)
            work()

    return at


def titles(site):
    return list(site.jobs.filter(kind="report").order_by("created_at").values_list("title", flat=True))


def addressed(outbox):
    return [message.to[0].partition("@")[0] for message in outbox]


def notices(site):
    return [notice.text for notice in notices_of(site) if notice.kind == "failed_report"]


def test_a_report_is_made_at_noon_on_the_sites_clock_and_mailed_once(admin, schedule, site, run, mailoutbox):
    update_site(admin, time_zone="Asia/Tokyo")
    run("2026-06-01 02:59")
    assert titles(site) == []
    run("2026-06-01 03:00")
    run("2026-06-02 03:00")
    assert titles(site) == ["Performance report of May 2026"]
    assert addressed(mailoutbox) == ["approver", "auditor"]
    message = mailoutbox[0]
    assert message.subject == "The works: Performance report of May 2026"
    assert f"https://alarms.example/sites/works/jobs/{site.jobs.get().pk}/" in message.body
    [(name, content, _)] = message.attachments
    assert name == "works-performance-2026-05.pdf"
    assert "a schedule set by facilitator" in " ".join(Pdf(content).text.split())


def test_the_sweep_is_on_the_schedule_and_reaches_each_site(schedule, site, settings, monkeypatch):
    queued = []
    monkeypatch.setattr("assessments.reports.tasks.queue_after_commit", lambda *message: queued.append(message))
    assert sweep_schedules.name in settings.CELERY_BEAT_SCHEDULE
    sweep_schedules()
    assert queued == [(run_schedules, site.pk)]


@pytest.mark.usefixtures("no_typesetting")
class TestWithoutTypesetting:
    def test_each_missed_period_is_made_late(self, schedule, facilitator, console, site, clock, run, mailoutbox):
        for frequency in ("quarterly", "yearly"):
            create_schedule(facilitator, kind="audit", frequency=frequency, console=console)
        clock("2027-01-05")
        assert len(notices(site)) == 3
        run("2027-01-05")
        months = [job.options["month"] for job in site.jobs.filter(options__kind="performance")]
        assert sorted(months) == [f"2026-{month:02}-01" for month in range(5, 13)]
        audits = site.jobs.filter(options__kind="audit", options__console=console.pk, status="done")
        assert sorted((job.options["since"], job.options["as_of"]) for job in audits) == [
            ("2026-01-01", "2026-12-31"),
            ("2026-04-01", "2026-06-30"),
            ("2026-07-01", "2026-09-30"),
            ("2026-10-01", "2026-12-31"),
        ]
        assert len({(message.to[0], message.subject) for message in mailoutbox}) == len(mailoutbox) == 16
        assert notices(site) == []

    def test_a_second_scheduler_in_the_middle_of_mailing_repeats_nothing(
        self, schedule, site, run, mailoutbox, monkeypatch
    ):
        deliver = EmailBackend.send_messages

        def deliver_while_another_runs(backend, messages):
            monkeypatch.setattr(EmailBackend, "send_messages", deliver)
            run_schedules(site.pk)
            return deliver(backend, messages)

        monkeypatch.setattr(EmailBackend, "send_messages", deliver_while_another_runs)
        run("2026-06-02")
        assert addressed(mailoutbox) == ["auditor", "approver"]

    @pytest.mark.postgresql  # SQLite's test database has one connection
    @pytest.mark.django_db(transaction=True)
    def test_schedulers_at_once_make_and_mail_each_report_once(self, schedule, site, clock, mailoutbox):
        def scheduler(start):
            start.wait()
            run_schedules(site.pk)
            connection.close()

        clock("2026-08-02")
        for _ in range(2):
            start = threading.Barrier(4)
            threads = [threading.Thread(target=scheduler, args=[start]) for _ in range(4)]
            for step in (threading.Thread.start, threading.Thread.join):
                for thread in threads:
                    step(thread)
            work()
        assert len(titles(site)) == 3
        assert len({(message.to[0], message.subject) for message in mailoutbox}) == len(mailoutbox) == 6

    def test_who_has_left_gets_nothing_and_the_schedule_outlives_its_author(
        self, schedule, admin, facilitator, members, site, clock, run, mailoutbox
    ):
        clock("2026-06-02")
        run_schedules(site.pk)  # queued, and not yet made
        remove_member(admin, members[1])
        remove_member(admin, site.memberships.get(user=facilitator.user))
        set_role(admin, username="auditor", role="auditor", email="auditor@example.com")
        work()
        run("2026-07-02")
        assert site.reports.count() == 2
        assert addressed(mailoutbox) == ["approver", "approver"]

    def test_without_email_the_report_is_made_and_the_page_says_so(
        self, schedule, site, run, settings, pages, auditor, mailoutbox
    ):
        settings.SENDS_EMAIL = False
        run("2026-06-02")
        assert site.reports.count() == 1
        assert "E-mail is not set up" in pages(auditor).get("/sites/works/reports/").text
        settings.SENDS_EMAIL = True
        run("2026-06-03")
        assert (mailoutbox, notices(site)) == ([], [])

    def test_a_failed_report_is_a_notice_until_it_is_made(self, schedule, site, run, mailoutbox, monkeypatch):
        with monkeypatch.context() as broken:
            broken.setattr(jobs, "render_report", None)
            run("2026-06-02 00:00")
        run("2026-06-02 05:00")
        [notice] = notices(site)
        assert notice.startswith("Performance report of May 2026 could not be made")
        assert mailoutbox == []
        run("2026-06-02 06:01")
        assert (site.jobs.get().status, notices(site), len(mailoutbox)) == (Job.Status.DONE, [], 2)

    @pytest.mark.parametrize(
        ("step", "error", "words", "in_the_end"),
        [
            ("open", ConnectionRefusedError(), "could not be mailed to approver", ["auditor", "approver"]),
            ("send_messages", SMTPRecipientsRefused({}), "The address was refused", ["auditor", "approver"]),
            ("send_messages", SMTPServerDisconnected(), "may not have reached approver", ["auditor"]),
        ],
    )
    def test_mail_is_tried_again_only_if_it_certainly_did_not_go(
        self, schedule, site, run, mailoutbox, monkeypatch, step, error, words, in_the_end
    ):
        working = getattr(EmailBackend, step)

        def fail_once(*arguments):
            monkeypatch.setattr(EmailBackend, step, working)
            raise error

        monkeypatch.setattr(EmailBackend, step, fail_once)
        run("2026-06-02")
        [notice] = notices(site)
        assert words in notice
        run("2026-06-10")
        assert (addressed(mailoutbox), notices(site)) == (in_the_end, [])

    def test_someone_taken_off_a_schedule_gets_no_waiting_mail(
        self, schedule, facilitator, members, site, clock, run, mailoutbox, monkeypatch
    ):
        monkeypatch.setattr(mail, "MAX_ATTACHMENT_BYTES", 3)
        clock("2026-06-02")
        run_schedules(site.pk)
        update_schedule(facilitator, schedule, recipients=members[:1])
        run("2026-06-02")
        [message] = mailoutbox
        assert (message.to, message.attachments) == (["approver@example.com"], [])
        assert "too large to attach" in message.body

    def test_a_schedule_by_rest(self, facilitator, console, members, site, api, run):
        client = api(facilitator)
        body = {"kind": "audit", "frequency": "quarterly", "console": "tanks", "recipients": ["auditor"]}
        made = client.post(URL, body, format="json").json()
        assert (made["console"], made["next_due_at"]) == ("Tanks", "2026-07-01T12:00:00Z")
        own = f"{URL}{made['id']}/"
        changed = client.patch(own, {**made, "recipients": ["approver"]}, format="json").json()
        assert changed == {**made, "recipients": ["approver"]}
        assert "cannot change" in client.patch(own, {"frequency": "yearly"}, format="json").text
        run("2026-07-02")
        [report] = client.get(f"{own}reports/").json()["results"]
        assert [(each["member"], each["status"]) for each in report["deliveries"]] == [("approver", "sent")]
        assert client.delete(own).status_code == 204
        assert client.get(report["job"]["result"]["url"]).status_code == 200
        logged = site.audit_entries.filter(subject_type="reportschedule").order_by("sequence")
        assert [entry.action for entry in logged] == ["created", "changed", "removed"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({}, "has such a schedule already"),
        ({"kind": "dossier"}, "not a valid choice"),
        ({"frequency": "weekly"}, "not a valid choice"),
        ({"kind": "audit", "recipients": ["nobody"]}, "no member 'nobody'"),
        ({"kind": "audit", "recipients": ["facilitator"]}, "facilitator has no e-mail address"),
    ],
)
def test_a_bad_schedule_is_refused_with_the_cause(schedule, facilitator, api, site, change, cause):
    response = api(facilitator).post(URL, {"kind": "performance", "frequency": "monthly", **change}, format="json")
    assert cause in response.json()["error"]["message"]
    assert site.report_schedules.count() == 1
