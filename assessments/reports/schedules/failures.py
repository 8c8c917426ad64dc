"""What has gone wrong with a site's scheduled reports."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import Q

from alarmreg.common.formatting import without_flags
from alarmreg.core.models import Job, Site
from assessments.reports.models import Delivery

OVERDUE_AFTER = timedelta(hours=6)
SENDING_TAKES_AT_MOST = timedelta(minutes=10)
DOUBT_SHOWN_FOR = timedelta(days=7)


class Failure(NamedTuple):
    key: str
    at: datetime
    text: str


def failures_of(site: Site, now: datetime) -> Iterator[Failure]:
    schedules = list(site.report_schedules.all())
    if not schedules:
        return
    for schedule in schedules:
        if now > schedule.next_due_at + OVERDUE_AFTER:
            text = f"{schedule} is overdue. Check that the worker and the schedule are running."
            yield Failure(f"schedule {schedule.pk} {schedule.next_period_start}", schedule.next_due_at, text)
    yield from _failed_reports(site)
    yield from _failed_deliveries(site, now)


def _failed_reports(site: Site) -> Iterator[Failure]:
    """A job keeps its error while it is tried again, and loses it once it is done."""
    failed = Job.objects.filter(scheduled_report__schedule__site=site).exclude(error="")
    for job in failed:
        cause = without_flags(job.error.splitlines()[0])
        text = f"{job.title} could not be made, and will be tried again. {cause}"
        yield Failure(f"job {job.pk}", job.finished_at or job.created_at, text)


def _failed_deliveries(site: Site, now: datetime) -> Iterator[Failure]:
    is_refused = Q(status=Delivery.Status.WAITING) & ~Q(error="")
    is_in_doubt = Q(status=Delivery.Status.SENDING, tried_at__gte=now - DOUBT_SHOWN_FOR)
    is_in_doubt &= Q(tried_at__lt=now - SENDING_TAKES_AT_MOST) | ~Q(error="")
    deliveries = Delivery.objects.filter(is_refused | is_in_doubt, member__site=site, member__user__is_active=True)
    for delivery in deliveries.select_related("member__user", "scheduled_report__job"):
        title = delivery.scheduled_report.job.title
        if delivery.status == Delivery.Status.WAITING:
            text = f"{title} could not be mailed to {delivery.member}, and will be tried again. {delivery.error}"
        else:
            cause = delivery.error or "The worker stopped while it was sending."
            text = f"{title} may not have reached {delivery.member}, and is not sent again. {cause}"
        yield Failure(f"delivery {delivery.pk} {delivery.status}", delivery.tried_at or now, text)
