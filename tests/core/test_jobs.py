from datetime import timedelta

import pytest
from django.utils import timezone

from alarmreg.core import jobs
from alarmreg.core.access import Ability
from alarmreg.core.models import Job


@pytest.fixture
def submit(facilitator, monkeypatch):
    def with_handler(handler):
        monkeypatch.setitem(jobs.KINDS, "trial", jobs.JobKind(Ability.EDIT, handler))
        return jobs.submit(facilitator, "trial", title="Trial", options={})

    return with_handler


def test_a_task_that_is_delivered_twice_runs_once(submit):
    runs = []
    job = submit(lambda actor, job: runs.append(actor.user.username) or {"answer": 42})
    assert [jobs.run(job.pk).result for _ in range(2)] == [{"answer": 42}] * 2
    assert runs == ["facilitator"]


def test_a_crash_fails_the_job_without_its_details(submit):
    job = jobs.run(submit(lambda actor, job: {}["secret"]).pk)
    assert (job.status, job.error) == ("failed", "An internal error (KeyError); see the log.")


def test_a_job_does_not_outlive_its_users_role(submit, site):
    job = submit(lambda actor, job: {})
    site.memberships.update(role="auditor")
    assert jobs.run(job.pk).status == "failed"


@pytest.mark.parametrize(("attempts", "silent_s", "status"), [(1, 60, "queued"), (1, 10, "running"), (3, 60, "failed")])
def test_a_job_whose_worker_fell_silent_is_queued_again_but_not_for_ever(submit, attempts, silent_s, status):
    submit(lambda actor, job: {})
    Job.objects.update(status="running", attempts=attempts, alive_at=timezone.now() - timedelta(seconds=silent_s))
    jobs.requeue_lost()
    assert Job.objects.get().status == status


def test_a_broker_that_is_down_loses_no_job(submit, monkeypatch, django_capture_on_commit_callbacks):
    monkeypatch.setattr(jobs.run_job, "delay", lambda job_id: 1 / 0)
    with django_capture_on_commit_callbacks(execute=True) as sent:
        job = submit(lambda actor, job: {})
    assert (len(sent), jobs.run(job.pk).status) == (1, "done")
