from uuid import UUID

from django.conf import settings
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBadRequest
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from alarmreg.core.access import Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.web.pages import paginate, site_page
from assessments.reports import services
from assessments.reports.forms import ReportForm
from assessments.reports.models import Kind, Paper
from assessments.reports.schedules.failures import failures_of
from assessments.reports.schedules.selectors import schedules_of


@site_page()
def reports(request: HttpRequest, actor: Actor) -> HttpResponse:
    made = actor.site.jobs.filter(kind="report").select_related("user")
    last = made.filter(user=actor.user).first()
    paper = last.options["paper"] if last else Paper.A4
    forms = {}
    for each in Kind:
        forms[each.value] = ReportForm(site=actor.site, kind=each, paper=paper)
    if request.method == "POST":
        kind = request.POST.get("kind", Kind.AUDIT)
        if kind not in forms:
            return HttpResponseBadRequest("There is no such kind of report.")
        form = forms[kind] = ReportForm(request.POST, site=actor.site, kind=Kind(kind), paper=paper)
        if form.is_valid():
            with errors_on(form):
                return redirect(services.request_report(actor, **form.choices()))
    context = {
        "forms": forms,
        "page": paginate(request, made, 25),
        "schedules": schedules_of(actor.site),
        "failures": list(failures_of(actor.site, timezone.now())),
        "sends_email": settings.SENDS_EMAIL,
    }
    return render(request, "reports/reports.html", context)


@site_page()
def report_file(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    return services.download(get_object_or_404(actor.site.reports, pk=pk))


@site_page()
def report_workbook(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    return services.download_workbook(get_object_or_404(actor.site.reports, pk=pk))
