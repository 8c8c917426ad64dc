"""Asking for a report, and downloading one that is made."""

from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.db.models.fields.files import FieldFile
from django.http import FileResponse, Http404

from alarmreg.core import jobs
from alarmreg.core.access import Actor
from alarmreg.core.models import Console, Job
from alarmreg.safety.models import Claim
from assessments.reports.models import Kind, Paper, Report
from assessments.verdicts.selectors import EARLIEST_DAY

OPTIONS_BY_KIND = {
    Kind.AUDIT: {"console", "as_of", "since"},
    Kind.DOSSIER: {"claim", "as_of"},
    Kind.PERFORMANCE: {"console", "month"},
}


def request_report(
    actor: Actor,
    *,
    kind: str = Kind.AUDIT,
    console: Console | None = None,
    claim: Claim | None = None,
    as_of: date | None = None,
    since: date | None = None,
    month: date | None = None,
    paper: str = Paper.A4,
    scheduled_by: str = "",
) -> Job:
    """Queue a report. Without `as_of` it is for the day on which it is made, and without `month` for the last whole one."""
    today = actor.site.today()
    days = {"as_of": as_of, "since": since, "month": month}
    _check_choices(actor, Kind(kind), {"console": console, "claim": claim, **days})
    _check_days(days, today)
    if kind == Kind.PERFORMANCE:
        last_month = today.replace(day=1) - timedelta(days=1)
        month = (month or last_month).replace(day=1)
        days["month"] = month
    when = f"{month:%B %Y}" if month else as_of or today
    title = f"{Kind(kind).label} of {when}"
    if subject := claim or console:
        title += f": {subject}"
    options = {"kind": kind, "paper": paper, "console": console and console.pk, "claim": claim and claim.pk}
    options |= {name: str(day) for name, day in days.items() if day}
    if scheduled_by:
        options["scheduled_by"] = scheduled_by
    return jobs.submit(actor, "report", title=title, options=options)


def _check_choices(actor: Actor, kind: Kind, choices: dict[str, Console | Claim | date | None]) -> None:
    for name, choice in choices.items():
        if choice and name not in OPTIONS_BY_KIND[kind]:
            raise ValidationError({name: f"The {kind.label.lower()} does not take this."})
        if isinstance(choice, Console | Claim) and choice.site_id != actor.site.pk:
            raise ValidationError({name: f"The site has no such {name}."})
    if kind == Kind.DOSSIER and not choices["claim"]:
        raise ValidationError({"claim": "Say which claim the report is for."})


def _check_days(days: dict[str, date | None], today: date) -> None:
    for name, day in days.items():
        latest = (days["as_of"] or today) if name == "since" else today
        if day and not EARLIEST_DAY <= day <= latest:
            raise ValidationError({name: f"Choose a date from {EARLIEST_DAY} to {latest}."})


def download(report: Report) -> FileResponse:
    return _attachment(report.file, report.name)


def download_workbook(report: Report) -> FileResponse:
    if not report.workbook:
        raise Http404("This report has no workbook.")
    return _attachment(report.workbook, report.name.removesuffix(".pdf") + ".xlsx")


def _attachment(file: FieldFile, name: str) -> FileResponse:
    return FileResponse(file.open("rb"), as_attachment=True, filename=name)
