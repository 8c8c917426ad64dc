"""The background job that typesets a console's alarm response manual."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.urls import reverse
from django.utils import timezone
from django.utils.text import slugify

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import as_text, format_rounded_down
from alarmreg.common.pdf import typeset
from alarmreg.core.access import Ability, Actor
from alarmreg.core.jobs import Result, handles, report_progress
from alarmreg.core.models import Console, Job, Site
from alarmreg.workshop.response_manual import ResponseGuide, guides_on
from assessments.reports.models import Report

TEMPLATE = Path(__file__).with_name("typst") / "manual.typ"


@handles("manual", Ability.READ)
def make_manual(actor: Actor, job: Job) -> Result:
    report = Report.objects.filter(job=job).first() or _create_report(actor.site, job)
    return {**report.summary, "url": reverse("api:report-file", args=[actor.site.slug, job.pk])}


def _create_report(site: Site, job: Job) -> Report:
    """Typeset the manual, and store it like a report that has no workbook."""
    console = site.consoles.get(pk=job.options["console"])
    report_progress(job, 0.1, "Reading the approved alarms")
    content = manual_content(console)
    report_progress(job, 0.4, "Typesetting")
    return Report.objects.create(
        job=job,
        site=site,
        name=f"{site.slug}-{slugify(console.name)}-response-manual-{site.today()}.pdf",
        file=default_storage.save(f"manuals/{job.pk}.pdf", ContentFile(typeset(TEMPLATE, content))),
        summary={"headline": "The response manual is ready"},
    )


def manual_content(console: Console) -> dict[str, Any]:
    guides = guides_on(console)
    if not guides:
        raise InputError(f"No alarm on {console} is approved yet, so there is nothing to print.")
    unapproved = console.site.alarms.on(console).filter(approved=None)
    return {
        "site": console.site.name,
        "console": console.name,
        "made": f"{timezone.localtime(timezone=console.site.zone):%Y-%m-%d %H:%M}",
        "guides": [_guide_content(guide) for guide in guides],
        "unapproved": [str(alarm) for alarm in unapproved],
    }


def _guide_content(guide: ResponseGuide) -> dict[str, Any]:
    printed = {
        **asdict(guide),
        "name": f"{guide.tag} {guide.condition}".strip(),
        "setpoint": as_text(guide.setpoint),
        "approved_on": guide.approved_on.isoformat(),
    }
    for name in ("time_to_respond_min", "process_safety_time_min"):
        minutes = getattr(guide, name)
        if minutes is not None:
            printed[name] = format_rounded_down(minutes)
    return printed
