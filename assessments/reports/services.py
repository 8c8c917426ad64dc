from django.http import FileResponse

from alarmreg.core import jobs
from alarmreg.core.access import Actor
from alarmreg.core.models import Job
from assessments.reports.models import Report


def request_report(actor: Actor) -> Job:
    return jobs.submit(actor, "report", title=f"Audit report of {actor.site.today()}", options={})


def download(report: Report) -> FileResponse:
    return FileResponse(report.file.open("rb"), as_attachment=True, filename=report.name)
