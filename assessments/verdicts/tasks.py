from threading import get_ident

from celery.signals import worker_ready
from django.conf import settings
from django.db import connection, transaction
from django.dispatch import Signal
from django.utils import timezone

from alarmreg.celery import app, queue_after_commit
from alarmreg.core.models import Site
from assessments.verdicts.models import Standing
from assessments.verdicts.recomputation import BATCH_SIZE, recompute_available, stale_and_free

many_judged = Signal()  # a worker has judged at least a whole batch of the claims of `site`

_busy: set[int] = set()  # the threads of this process that are recomputing


@app.task
def recompute_site(site_id: int, is_help: bool = False) -> None:
    # SQLite works inside this process, so a second thread has no waits to fill and would only slow the first.
    if is_help and _busy and connection.vendor == "sqlite":
        return
    _busy.add(get_ident())
    try:
        if site := Site.objects.filter(pk=site_id).first():
            taken = recompute_available(site, call_for_help=lambda: queue_after_commit(recompute_site, site_id, True))
            if taken >= BATCH_SIZE:
                many_judged.send(Site, site=site)
    finally:
        _busy.discard(get_ident())


@worker_ready.connect
def resume(**signal: object) -> None:
    """Free the claims that were taken before this worker started. On one machine, nobody is judging them."""
    if settings.IS_ONE_MACHINE and "verdicts" in app.amqp.queues.consume_from:
        Standing.objects.exclude(taken_at=None).update(taken_at=None)
        sweep_verdicts.delay()


@app.task
def sweep_verdicts() -> None:
    """Find what time has lapsed, what a new version has outdated, and what a lost message or an error left undone."""
    failed = Standing.objects.exclude(error="").filter(
        claim__retired=False, judged_at__lt=timezone.now() - settings.PRESUMED_LOST
    )
    if failed.exists():
        with transaction.atomic():
            Standing.objects.filter(pk__in=failed.unlocked().values("pk")).mark("Tried again after an error")
    for site in Site.objects.all():
        if stale_and_free(site).exists():
            recompute_site.delay(site.pk)
