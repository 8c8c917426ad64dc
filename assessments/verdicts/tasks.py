from datetime import timedelta

from django.utils import timezone

from alarmreg.celery import app
from alarmreg.core.models import Site
from assessments.verdicts.models import Standing
from assessments.verdicts.recomputing import recompute

RETRY_AFTER = timedelta(minutes=1)


@app.task
def recompute_site(site_id: int) -> None:
    if site := Site.objects.filter(pk=site_id).first():
        recompute(site)


@app.task
def sweep_verdicts() -> None:
    """Find what time has lapsed, what a new version has outdated, and what a lost message or an error left undone."""
    failed = Standing.objects.exclude(error="").filter(judged_at__lt=timezone.now() - RETRY_AFTER)
    if failed.exists():
        failed.mark("Tried again after an error")
    for site in Site.objects.all():
        if Standing.objects.of(site).stale(site.today()).exists():
            recompute_site.delay(site.pk)
