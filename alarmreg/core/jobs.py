"""Submitting and running jobs.

A handler may run twice: after a crash, or beside an attempt that was presumed lost. One that changes the record does all
its writing through `write_once`.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import Error, connection, transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now
from django.http import Http404
from django.utils import timezone

from alarmreg.celery import app, queue_after_commit
from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability, Actor, actor_on
from alarmreg.core.audit import write_transaction
from alarmreg.core.models import Job, Upload
from alarmreg.core.outages import OUTAGES

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
MAX_MISSED_HEARTBEATS = 9  # before a job is presumed lost
HEARTBEAT_GRACE_S = 0.5

Result = dict[str, Any]
Handler = Callable[[Actor, Job], Result]


class JobError(InputError):
    """A refusal with more to show than a sentence, such as every bad cell of a file."""

    def __init__(self, message: str, result: Result) -> None:
        super().__init__(message)
        self.result = result


class AlreadyDoneError(Exception):
    """Another attempt has done the job. It is raised so that this one's writes roll back."""


@dataclass(frozen=True)
class JobKind:
    ability: Ability
    handler: Handler


KINDS: dict[str, JobKind] = {}


def handles(kind: str, ability: Ability) -> Callable[[Handler], Handler]:
    """Register the handler of a kind of job. The template `jobs/KIND.html` shows its result."""

    def register(handler: Handler) -> Handler:
        KINDS[kind] = JobKind(ability, handler)
        return handler

    return register


def submit(actor: Actor, kind: str, *, title: str, options: Mapping[str, Any], uploads: Sequence[Upload] = ()) -> Job:
    actor.require(KINDS[kind].ability)
    with transaction.atomic():
        job = Job.objects.create(
            site=actor.site, user=actor.user, token=actor.token, kind=kind, title=title[:300], options=dict(options)
        )
        job.uploads.set(uploads)
        _queue(job.pk)
    return job


def visible_to(actor: Actor) -> QuerySet[Job]:
    """The jobs that an actor may see. An ingest token sees only those that it submitted."""
    jobs = actor.site.jobs.select_related("user")
    return jobs if actor.can(Ability.READ) else jobs.filter(token=actor.token)


def report_progress(job: Job, fraction: float, step: str) -> None:
    running = Job.objects.filter(pk=job.pk, status=Job.Status.RUNNING)
    running.update(progress=min(fraction, 1), step=step[:300], alive_at=Now())


def write_once(actor: Actor, job: Job, write: Callable[[], Result]) -> Result:
    """Call `write`, and mark the job as done with its result, in one transaction that holds the site's lock.

    So a job has either written everything and is done, or has written nothing. A second attempt stops here.
    """
    with write_transaction(actor, KINDS[job.kind].ability):
        if Job.objects.filter(pk=job.pk, status=Job.Status.DONE).exists():
            raise AlreadyDoneError
        return mark_done(job, write())


def mark_done(job: Job, result: Result) -> Result:
    """Mark the job as done, unless it is already."""
    not_done = Job.objects.filter(pk=job.pk).exclude(status=Job.Status.DONE)
    done = {"progress": 1, "step": "", "error": "", "result": result, "finished_at": timezone.now()}
    if not not_done.update(status=Job.Status.DONE, **done):
        raise AlreadyDoneError
    return result


def run(job_id: UUID | str) -> Job:
    """Do the job, unless it is done or someone else is doing it."""
    row = Job.objects.filter(pk=job_id)
    queued = row.filter(status=Job.Status.QUEUED)
    if queued.update(status=Job.Status.RUNNING, attempts=F("attempts") + 1, alive_at=Now()):
        job = row.get()
        # If this attempt is presumed lost and another starts, it is for that one to say that the job failed.
        this_attempt = row.filter(attempts=job.attempts).exclude(status=Job.Status.DONE)
        with _heartbeat(this_attempt):
            if failure := _attempt(job):
                this_attempt.update(**failure)
    return row.get()


def run_now(job: Job) -> Result:
    """Do a job in this process, for a command that has no worker."""
    job = run(job.pk)
    if job.status != Job.Status.DONE:
        raise InputError(job.error or job.step or f"{job} is {job.status}.")
    return dict(job.result or {})


def _attempt(job: Job) -> dict[str, Any] | None:
    """Run the job's handler. The result is what to put on the job's row if it did not get done."""
    try:
        kind = KINDS[job.kind]
        actor = actor_on(job.site.slug, job.user, job.token)
        actor.require(kind.ability)
        with timezone.override(job.site.zone):
            mark_done(job, kind.handler(actor, job))
    except AlreadyDoneError:
        pass
    except JobError as error:
        return {**_failure(str(error)), "result": error.result}
    except ValidationError as error:
        return _failure(" ".join(error.messages))
    except (InputError, PermissionDenied, Http404) as error:
        return _failure(str(error))
    except OUTAGES:
        logger.exception("Job %s met an outage", job.pk)
        if job.attempts < MAX_ATTEMPTS:
            step = "The database or the storage failed. The job will be tried again."
            return {"status": Job.Status.QUEUED, "progress": 0, "step": step, "alive_at": Now()}
        return _failure(f"The database or the storage failed {MAX_ATTEMPTS} times; see the log.")
    except Exception as error:
        logger.exception("Job %s failed", job.pk)
        return _failure(f"An internal error ({type(error).__name__}); see the log.")
    return None


def _failure(error: str) -> dict[str, Any]:
    return {"status": Job.Status.FAILED, "error": error.replace("\0", ""), "step": "", "finished_at": timezone.now()}


@contextmanager
def _heartbeat(row: QuerySet[Job]) -> Iterator[None]:
    """Show that the job is alive while it runs, by the database's clock, since those of several machines may differ."""
    stop = threading.Event()

    def beat() -> None:
        while not stop.wait(settings.PRESUMED_LOST.total_seconds() / MAX_MISSED_HEARTBEATS):
            try:
                row.update(alive_at=Now())
            except Error:
                connection.close()  # the next beat connects afresh
        connection.close()

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        stop.set()


def unfinished() -> QuerySet[Job]:
    return Job.objects.filter(status__in=[Job.Status.QUEUED, Job.Status.RUNNING])


def requeue_lost() -> None:
    """Send again for jobs whose message was lost or whose worker died."""
    silent = unfinished().filter(alive_at__lt=Now() - settings.PRESUMED_LOST)
    suspects = list(silent.values_list("pk", flat=True))
    if silent.filter(status=Job.Status.RUNNING).exists():
        # A long write holds up heartbeats too. Wait for it to end, and let them in before deciding.
        with transaction.atomic():
            list(silent.select_for_update().values_list("pk"))
        time.sleep(HEARTBEAT_GRACE_S)
    if suspects:
        requeue(silent.filter(pk__in=suspects))


@transaction.atomic
def requeue(jobs: QuerySet[Job]) -> None:
    """Queue these jobs again, the oldest first. A job that keeps taking its worker down is given up."""
    jobs.filter(attempts__gte=MAX_ATTEMPTS).update(
        **_failure(f"The worker stopped during this job {MAX_ATTEMPTS} times.")
    )
    for job_id in list(jobs.order_by("created_at").values_list("pk", flat=True)):
        if jobs.filter(pk=job_id).update(status=Job.Status.QUEUED, alive_at=Now()):
            _queue(job_id)


def _queue(job_id: UUID) -> None:
    queue_after_commit(run_job, str(job_id))


@app.task
def run_job(job_id: str) -> None:
    run(job_id)


@app.task
def sweep_jobs() -> None:
    requeue_lost()
