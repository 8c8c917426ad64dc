"""Submitting and running jobs. A handler may run twice, after a crash, so it must be safe to repeat."""

import logging
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import DatabaseError, connection, transaction
from django.db.models import F, QuerySet
from django.http import Http404
from django.utils import timezone

from alarmreg.celery import app, queue_after_commit
from alarmreg.core.access import Ability, Actor, actor_on
from alarmreg.core.models import Job, Upload
from alarmreg.errors import InputError

logger = logging.getLogger(__name__)

HEARTBEAT = timedelta(seconds=5)
PRESUMED_LOST = timedelta(seconds=45)
MAX_ATTEMPTS = 3

Result = dict[str, Any]
Handler = Callable[[Actor, Job], Result]


class JobError(InputError):
    """A refusal with more to show than a sentence, such as every bad cell of a file."""

    def __init__(self, message: str, result: Result) -> None:
        super().__init__(message)
        self.result = result


@dataclass(frozen=True)
class Kind:
    ability: Ability
    handler: Handler


KINDS: dict[str, Kind] = {}


def handles(kind: str, ability: Ability) -> Callable[[Handler], Handler]:
    """Register the handler of a kind of job. The template `jobs/KIND.html` shows its result."""

    def register(handler: Handler) -> Handler:
        KINDS[kind] = Kind(ability, handler)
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
    """An ingest token sees only the jobs that it submitted."""
    jobs = actor.site.jobs.select_related("user")
    return jobs if actor.can(Ability.READ) else jobs.filter(token=actor.token)


def report_progress(job: Job, fraction: float, step: str) -> None:
    Job.objects.filter(pk=job.pk).update(progress=min(fraction, 1), step=step[:300], alive_at=timezone.now())


def run(job_id: UUID | str) -> Job:
    """Do the job, unless it is done or someone else is doing it."""
    row = Job.objects.filter(pk=job_id)
    if row.filter(status=Job.Status.QUEUED).update(
        status=Job.Status.RUNNING, attempts=F("attempts") + 1, alive_at=timezone.now()
    ):
        with _heartbeat(row):
            ending = _attempt(row.get())
        row.exclude(status=Job.Status.DONE).update(**ending, step="", finished_at=timezone.now())
    return row.get()


def run_now(job: Job) -> Result:
    """Do a job in this process, for a command that has no worker."""
    job = run(job.pk)
    if job.status != Job.Status.DONE:
        raise InputError(job.error or f"{job} is {job.status}.")
    return dict(job.result or {})


def _attempt(job: Job) -> dict[str, Any]:
    kind = KINDS[job.kind]
    try:
        actor = actor_on(job.site.slug, job.user, job.token)
        actor.require(kind.ability)
        with timezone.override(job.site.zone):
            return {"status": Job.Status.DONE, "progress": 1, "result": kind.handler(actor, job)}
    except JobError as error:
        return {"status": Job.Status.FAILED, "error": str(error), "result": error.result}
    except ValidationError as error:
        return {"status": Job.Status.FAILED, "error": " ".join(error.messages)}
    except (InputError, PermissionDenied, Http404) as error:
        return {"status": Job.Status.FAILED, "error": str(error).replace("\0", "")}
    except Exception as error:
        logger.exception("Job %s failed", job.pk)
        return {"status": Job.Status.FAILED, "error": f"An internal error ({type(error).__name__}); see the log."}


@contextmanager
def _heartbeat(row: QuerySet[Job]) -> Iterator[None]:
    stop = threading.Event()

    def beat() -> None:
        while not stop.wait(HEARTBEAT.total_seconds()):
            with suppress(DatabaseError):
                row.update(alive_at=timezone.now())
        connection.close()

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        stop.set()


@transaction.atomic
def requeue_lost() -> None:
    """Send again for jobs whose message was lost or whose worker died."""
    now = timezone.now()
    lost = Job.objects.filter(status__in=[Job.Status.QUEUED, Job.Status.RUNNING], alive_at__lt=now - PRESUMED_LOST)
    lost.filter(attempts__gte=MAX_ATTEMPTS).update(
        status=Job.Status.FAILED, finished_at=now, error=f"The worker stopped during this job {MAX_ATTEMPTS} times."
    )
    for job_id in list(lost.values_list("pk", flat=True)):
        if lost.filter(pk=job_id).update(status=Job.Status.QUEUED, alive_at=now):
            _queue(job_id)


def _queue(job_id: UUID) -> None:
    queue_after_commit(run_job, str(job_id))


@app.task
def run_job(job_id: str) -> None:
    run(job_id)


@app.task
def sweep_jobs() -> None:
    requeue_lost()
