from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import DATE_ORDERS, FilesField, errors_on
from alarmreg.core.web.pages import errors_as_messages, paginate, site_page
from alarmreg.imports import services
from alarmreg.imports.exports import register_download
from alarmreg.imports.forms import AnswersForm
from alarmreg.register.filters import AlarmFilter


class TableForm(forms.Form):
    file = FilesField(label="Workbook or CSV")
    console = forms.CharField(
        required=False,
        max_length=100,
        widget=forms.TextInput(attrs={"list": "consoles"}),
        help_text="For rows that name none.",
    )
    date_order = forms.ChoiceField(choices=DATE_ORDERS, required=False, label="Dates")


@site_page()
def imports(request: HttpRequest, actor: Actor) -> HttpResponse:
    jobs = actor.site.jobs.filter(uploads__isnull=False).distinct().select_related("user")
    page = paginate(request, jobs, 25)
    busy = any(not job.is_finished for job in page)
    return render(request, "imports/imports.html", {"page": page, "busy": busy})


@site_page(Ability.EDIT)
def upload_table(request: HttpRequest, actor: Actor, kind: str) -> HttpResponse:
    form = TableForm(request.POST, request.FILES) if request.method == "POST" else TableForm(initial=request.GET.dict())
    if kind != "register":
        del form.fields["console"], form.fields["date_order"]
    if form.is_valid():
        with errors_on(form):
            options = dict(form.cleaned_data)
            return redirect(services.import_table(actor, kind, options.pop("file"), dry_run=True, **options))
    return render(request, "imports/upload.html", {"form": form, "kind": kind})


@require_POST
@site_page(Ability.EDIT)
def confirm(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    job = get_object_or_404(actor.site.jobs, pk=pk)
    form = AnswersForm(request.POST, (job.result or {}).get("questions", ()))
    with errors_as_messages(request):
        if form.is_valid() and form.answers():
            job = services.answer(actor, job, form.answers())
            messages.warning(request, "You changed an answer, so nothing is imported yet. Check this new preview.")
        else:
            job = services.confirm(actor, job)
    return redirect(job)


@require_POST
@site_page(Ability.EDIT)
def read_again(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    job = get_object_or_404(actor.site.jobs, pk=pk)
    with errors_as_messages(request):
        job = services.preview_again(actor, job)
    return redirect(job)


@site_page()
def export_register(request: HttpRequest, actor: Actor) -> HttpResponse:
    with errors_as_messages(request):
        return register_download(actor.site, AlarmFilter(request.GET, actor.site.alarms.all()).checked())
    return redirect("alarms", actor.site.slug)
