"""What the faults of real processes rest on, a piece at a time."""

from datetime import timedelta

import pytest
from django.db import OperationalError, connection, transaction
from django.utils import timezone

from alarmreg.core import jobs
from alarmreg.core.access import Ability
from alarmreg.core.models import Job
from alarmreg.core.services.revisions import retire, revise
from alarmreg.core.services.sites import save_console
from assessments.verdicts import recomputation, snapshot_builder, tasks
from assessments.verdicts.judge import judge
from assessments.verdicts.models import Standing, Verdict
from tests.factories import approved, make_alarm, make_claim, standing, work


@pytest.fixture
def three(claim, facilitator, approver):
    others = [make_claim(facilitator, claim.alarm, name, approver=approver) for name in ("S-2", "S-3")]
    work()
    return [claim, *others]


def test_a_claim_is_judged_again_when_another_scenario_of_its_alarm_changes(three, facilitator, approver):
    claim, second, third = three
    for other, per_year in ((second, 3), (third, 0.5)):
        approved(approver, revise(facilitator, other.scenario, values={"initiating_per_year": per_year}, seen=1))
    work()
    assert standing(claim).inputs.scenario.others_per_year == 3.5
    approved(approver, retire(facilitator, second, seen=1, reason="The line is gone"))
    work()
    assert standing(claim).inputs.scenario.others_per_year == 0.5


def test_workers_take_different_claims_and_the_latest_change_first(three, site, monkeypatch):
    Standing.objects.update(marks=9, marked_at=timezone.now() - timedelta(seconds=5))
    Standing.objects.filter(pk=three[2].pk).mark("An edit")
    order = []
    monkeypatch.setattr(recomputation, "BATCH_SIZE", 1)
    monkeypatch.setattr(
        recomputation, "judge", lambda snapshot: order.append(snapshot.scenario.name) or judge(snapshot)
    )

    # Each worker that is called takes its batch and finishes before the one that called it.
    def worker():
        recomputation.recompute_available(site, call_for_help=worker)

    worker()
    assert order == ["S-2", "S-1", "S-3"]


def test_an_edit_goes_before_the_rest_of_a_site_that_is_being_judged(three, site, monkeypatch):
    Standing.objects.update(marks=9, marked_at=timezone.now() - timedelta(seconds=5))
    order = []

    def judging(snapshot):
        if not order:
            Standing.objects.filter(pk=three[2].pk).mark("An edit")
        order.append(snapshot.scenario.name)
        return judge(snapshot)

    monkeypatch.setattr(recomputation, "BATCH_SIZE", 1)
    monkeypatch.setattr(recomputation, "judge", judging)
    recomputation.recompute_available(site, call_for_help=lambda: None)
    assert order == ["S-1", "S-3", "S-2"]


@pytest.mark.parametrize("is_help", [False, True])
def test_a_busy_worker_on_sqlite_takes_up_an_edit_but_no_call_for_help(claim, site, monkeypatch, is_help):
    Standing.objects.mark("Again")
    monkeypatch.setattr(tasks, "_busy", {0})
    tasks.recompute_site(site.pk, is_help)
    assert bool(standing(claim).staleness) == (is_help and connection.vendor == "sqlite")


def test_a_report_does_not_wait_for_claims_that_a_dead_worker_took(claim, site):
    Standing.objects.update(marks=9, taken_at=timezone.now())
    assert not recomputation.stale_and_free(site)
    recomputation.recompute(site)
    assert not standing(claim).staleness


def test_a_rival_that_cannot_be_judged_neither_stops_a_claim_nor_hands_it_the_credit(
    claim, facilitator, approver, console, monkeypatch
):
    rival = make_claim(facilitator, make_alarm(facilitator, console, "PAH-2", approver=approver), approver=approver)

    def failing_for(broken, function):
        return lambda snapshot: 1 / 0 if snapshot.alarm.tag == broken.alarm.tag else function(snapshot)

    for broken, sound, outcome in ((rival, claim, "credited"), (claim, rival, "not_credited")):
        with monkeypatch.context() as patch:
            patch.setattr(recomputation, "judge", failing_for(broken, judge))
            patch.setattr(
                snapshot_builder, "clears_other_gates", failing_for(broken, snapshot_builder.clears_other_gates)
            )
            Standing.objects.mark("Again")
            work()
        assert (standing(broken).outcome, standing(sound).outcome, standing(sound).error) == ("incomplete", outcome, "")


def test_results_of_an_older_version_show_as_stale_and_break_no_page(claim, auditor, pages, api):
    Standing.objects.update(
        engine="older",
        stored_summary={"verdict": "ok"},
        later_result={"verdict": "ok"},
        later_snapshot={"tag": "LAH-1"},
    )
    assert (standing(claim).judgement, standing(claim).staleness) == (None, "The methods or rules have a new version")
    browser, client = pages(auditor), api(auditor, "read")
    records = [claim.site, claim, claim.alarm, claim.scenario]
    for address in [*(one.get_absolute_url() for one in records), "/sites/works/claims/", "/sites/works/scenarios/"]:
        assert browser.get(address).status_code == 200, address
    for route in ("risks/", f"verdicts/{claim.pk}/"):
        assert client.get(f"/api/v1/sites/works/{route}").status_code == 200, route
    assert client.get("/api/v1/sites/works/verdicts/").json()["results"][0]["stale"]
    work()
    assert standing(claim).judgement == Verdict.objects.first().judgement


@pytest.fixture
def submit(facilitator, monkeypatch):
    def with_handler(handler):
        monkeypatch.setitem(jobs.KINDS, "trial", jobs.JobKind(Ability.EDIT, handler))
        return jobs.submit(facilitator, "trial", title="Trial", options={})

    return with_handler


@pytest.mark.parametrize("outage", [OSError, OperationalError])
def test_a_job_that_meets_an_outage_is_tried_three_times(submit, outage):
    def handler(actor, job):
        raise outage

    job = submit(handler)
    assert [jobs.run(job.pk).status for _ in range(3)] == ["queued", "queued", "failed"]


def test_an_attempt_that_was_given_up_for_lost_cannot_fail_the_next(submit):
    def overtaken(actor, job):
        Job.objects.update(attempts=2)
        raise ValueError

    assert jobs.run(submit(overtaken).pk).status == "running"


def test_a_handler_that_concludes_with_its_writes_makes_them_once(submit, site):
    def handler(actor, job):
        if job.attempts == 1:
            jobs.requeue(jobs.unfinished())
            jobs.run(job.pk)
        with transaction.atomic():
            return jobs.mark_done(job, {"console": save_console(actor, name=f"Attempt {job.attempts}").name})

    assert jobs.run(submit(handler).pk).result == {"console": "Attempt 2"}
    assert [console.name for console in site.consoles.all()] == ["Attempt 2"]
