"""Upkeep of the store."""

from collections.abc import Iterable
from datetime import timedelta

from django.utils import timezone

from alarmreg.celery import app, queue_after_commit
from alarmreg.core.jobs import run_job
from alarmreg.core.models import Console, Job
from alarmreg.journal.models import Ledger
from alarmreg.journal.store.compaction import compact, needs_compaction
from alarmreg.journal.store.orphans import delete_orphans

KEEP_TRYING = timedelta(days=7)


def compact_after_commit(consoles: Iterable[Console]) -> None:
    for ledger in Ledger.objects.filter(console__in=list(consoles)):
        if needs_compaction(ledger.manifest):
            queue_after_commit(compact_console, ledger.pk)


@app.task
def compact_console(console_id: int) -> None:
    if console := Console.objects.filter(pk=console_id).first():
        compact(console)


@app.task
def sweep_store() -> None:
    """Do what a failed write or a lost message left undone, and clear away the files that nothing needs."""
    waiting = Job.objects.filter(
        kind="journal", status=Job.Status.FAILED, result__remedy="wait", created_at__gt=timezone.now() - KEEP_TRYING
    )
    for job_id in list(waiting.values_list("pk", flat=True)):
        again = {"error": "", "result": None, "attempts": 0, "finished_at": None, "alive_at": timezone.now()}
        if waiting.filter(pk=job_id).update(status=Job.Status.QUEUED, **again):
            queue_after_commit(run_job, str(job_id))
    compact_after_commit(Console.objects.all())
    delete_orphans()
