from django.conf import settings

from alarmreg.celery import app, queue_after_commit
from alarmreg.core.models import Site
from assessments.reports.models import ReportSchedule
from assessments.reports.schedules.due_reports import queue_due_reports
from assessments.reports.schedules.mail import mail_reports


@app.task
def sweep_schedules() -> None:
    """Send a message for each site that has a report schedule, so that one site's fault stops no other."""
    for site_id in set(ReportSchedule.objects.values_list("site", flat=True)):
        queue_after_commit(run_schedules, site_id)


@app.task
def run_schedules(site_id: int) -> None:
    """Queue the site's reports that are due, and mail those that have been made since the last run."""
    site = Site.objects.get(pk=site_id)
    queue_due_reports(site)
    if settings.SENDS_EMAIL:
        mail_reports(site)
