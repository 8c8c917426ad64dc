from datetime import date

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.urls import reverse

from alarmreg.core.access import Ability, Actor
from alarmreg.core.jobs import Result, handles, report_progress
from alarmreg.core.models import Job, Site
from alarmreg.errors import InputError
from assessments.reports.content import audit_content
from assessments.reports.models import Report
from assessments.reports.pdf import typeset
from assessments.verdicts.models import Standing
from assessments.verdicts.recomputing import recompute
from assessments.verdicts.selectors import standings_of

TRIES = 5


@handles("report", Ability.READ)
def make_report(actor: Actor, job: Job) -> Result:
    site, as_of = actor.site, actor.site.today()
    if not Report.objects.filter(job=job).exists():
        report_progress(job, 0.1, "Bringing the verdicts up to date")
        content = audit_content(site, fresh_standings(site, as_of), as_of, actor.user.username)
        report_progress(job, 0.4, "Typesetting")
        stored = default_storage.save(f"reports/{job.pk}.pdf", ContentFile(typeset("audit", content)))
        Report.objects.create(job=job, site=site, name=f"{site.slug}-audit-{as_of}.pdf", file=stored)
    return {"headline": "The report is ready", "url": reverse("api:report-file", args=[site.slug, job.pk])}


def fresh_standings(site: Site, as_of: date) -> list[Standing]:
    """A report never passes off a stale verdict as current."""
    for _ in range(TRIES):
        recompute(site, as_of)
        standings = list(standings_of(site).select_related("verdict__philosophy"))
        if all(standing.marks == standing.marks_judged for standing in standings):
            return standings
    raise InputError("The records kept changing while the verdicts were being brought up to date. Try again.")
