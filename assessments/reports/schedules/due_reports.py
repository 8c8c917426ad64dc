"""Queuing the reports that have fallen due.

A schedule's next period moves on in the transaction that queues the report, under the site's lock. So no period is
made twice or passed over, however many schedulers run and however long none has.
"""

from datetime import timedelta

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from alarmreg.common.errors import InputError
from alarmreg.core import jobs
from alarmreg.core.access import Actor, role_on
from alarmreg.core.audit import lock_site
from alarmreg.core.models import Job, Site
from assessments.reports.models import Kind, Period, ReportSchedule
from assessments.reports.services import request_report

RETRY_AFTER = timedelta(hours=6)


def queue_due_reports(site: Site) -> None:
    """Queue a report for each period that is over, the oldest first, and queue again any that failed."""
    with transaction.atomic():
        lock_site(site)
        for schedule in site.report_schedules.all():
            _retry_failed(schedule)
            while schedule.next_due_at <= timezone.now():
                _queue_next(schedule)


def _queue_next(schedule: ReportSchedule) -> None:
    period = schedule.next_period
    scheduled_report = schedule.reports.create(period_start=period.first_day, job=_request(schedule, period))
    if settings.SENDS_EMAIL:
        for member in schedule.recipients.filter(user__is_active=True):
            scheduled_report.deliveries.create(member=member)
    schedule.next_period_start = period.last_day + timedelta(days=1)
    schedule.save(update_fields=["next_period_start"])


def _request(schedule: ReportSchedule, period: Period) -> Job:
    is_audit = schedule.kind == Kind.AUDIT
    return request_report(
        _actor_for(schedule),
        kind=schedule.kind,
        console=schedule.console,
        as_of=period.last_day if is_audit else None,
        since=period.first_day if is_audit else None,
        month=None if is_audit else period.last_day,
        paper=schedule.paper,
        scheduled_by=schedule.owner.username,
    )


def _retry_failed(schedule: ReportSchedule) -> None:
    """The same job runs again, since a job has at most one report."""
    own_jobs = Job.objects.filter(scheduled_report__schedule=schedule)
    failed = own_jobs.filter(status=Job.Status.FAILED, finished_at__lte=timezone.now() - RETRY_AFTER)
    if failed.exists():
        failed.update(user=_actor_for(schedule).user, attempts=0, progress=0)
        jobs.requeue(failed)


def _actor_for(schedule: ReportSchedule) -> Actor:
    """The schedule's owner or, if they have left, anyone who may read the site. A report is the same for every role."""
    site = schedule.site
    members = User.objects.filter(memberships__site=site).order_by("pk")
    superusers = User.objects.filter(is_superuser=True).order_by("pk")
    for user in (schedule.owner, *superusers, *members):
        if user.is_active and (role := role_on(site, user)):
            return Actor(site, user, role)
    raise InputError(f"{site} has no member left to make its reports for.")
