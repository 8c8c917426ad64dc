from uuid import UUID

from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from alarmreg.core.access import Actor
from alarmreg.core.pages import paged, site_page
from assessments.reports import services


@site_page()
def reports(request: HttpRequest, actor: Actor) -> HttpResponse:
    if request.method == "POST":
        return redirect(services.request_report(actor))
    page = paged(request, actor.site.jobs.filter(kind="report").select_related("user"), 25)
    return render(request, "reports/reports.html", {"page": page})


@site_page()
def report_file(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    return services.download(get_object_or_404(actor.site.reports, pk=pk))
