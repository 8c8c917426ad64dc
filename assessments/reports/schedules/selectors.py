from django.db.models import Prefetch, QuerySet

from alarmreg.core.models import Membership, Site
from assessments.reports.models import ReportSchedule, ScheduledReport


def schedules_of(site: Site) -> QuerySet[ReportSchedule]:
    """The site's schedules, each with its last report as the one item of `latest_reports`, if it has made any."""
    latest = ScheduledReport.objects.select_related("job").prefetch_related("deliveries__member__user")[:1]
    return site.report_schedules.select_related("console", "owner").prefetch_related(
        Prefetch("recipients", Membership.objects.select_related("user")),
        Prefetch("reports", latest, to_attr="latest_reports"),
    )
