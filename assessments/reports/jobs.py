"""The job that makes a report and stores its files."""

from datetime import date

from dateutil.relativedelta import relativedelta
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.urls import reverse
from django.utils.text import slugify

from alarmreg.core.access import Ability, Actor
from alarmreg.core.jobs import Result, handles, report_progress
from alarmreg.core.models import Job
from assessments.reports.documents.audit import audit
from assessments.reports.documents.claim_report import claim_report
from assessments.reports.documents.performance import performance
from assessments.reports.models import Kind, Report
from assessments.reports.render import render_report
from assessments.reports.scope import ReportScope

DOCUMENTS = {Kind.AUDIT: audit, Kind.DOSSIER: claim_report, Kind.PERFORMANCE: performance}


@handles("report", Ability.READ)
def make_report(actor: Actor, job: Job) -> Result:
    report = Report.objects.filter(job=job).first() or _make_and_store(actor, job)
    return {**report.summary, "url": reverse("api:report-file", args=[actor.site.slug, job.pk])}


def _make_and_store(actor: Actor, job: Job) -> Report:
    kind = job.options["kind"]
    scope = scope_of(actor, job)
    report_progress(job, 0.05, "Reading the record")
    document = DOCUMENTS[kind](scope)
    files = render_report(document, job.pk, lambda share: report_progress(job, 0.2 + 0.8 * share, "Typesetting"))
    when = f"{scope.day:%Y-%m}" if kind == Kind.PERFORMANCE else str(scope.day)
    part = slugify(str(scope.claim or scope.console or ""), allow_unicode=True)[:80]
    return Report.objects.create(
        job=job,
        site=scope.site,
        name="-".join(filter(None, [scope.site.slug, part, kind, when])) + ".pdf",
        file=default_storage.save(f"reports/{job.pk}.pdf", ContentFile(files.pdf)),
        workbook=default_storage.save(f"reports/{job.pk}.xlsx", ContentFile(files.workbook)),
        summary={
            "headline": "The report is ready",
            "finding": document.headline,
            "pages": files.pages,
            "warnings": files.warnings,
            "trail": dict(zip(("sequence", "digest"), scope.trail_head or (), strict=True)),
        },
    )


def scope_of(actor: Actor, job: Job) -> ReportScope:
    site = actor.site
    options = job.options
    days = {}
    for name in ("as_of", "since", "month"):
        if name in options:
            days[name] = date.fromisoformat(options[name])
    last_day = days["month"] + relativedelta(day=31) if "month" in days else days.get("as_of", date.max)
    return ReportScope(
        site,
        day=min(last_day, site.today()),
        author=f"a schedule set by {options['scheduled_by']}" if "scheduled_by" in options else actor.user.username,
        console=site.consoles.get(pk=options["console"]) if options.get("console") else None,
        claim=site.claims.get(pk=options["claim"]) if options.get("claim") else None,
        since=days.get("since"),
        paper=options["paper"],
    )
