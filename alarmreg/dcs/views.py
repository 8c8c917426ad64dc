from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import DateTimeInput, FilesField, errors_on
from alarmreg.core.pages import paged, reason_in, refusals_as_messages, site_page
from alarmreg.dcs import services
from alarmreg.dcs.change_list import change_list_download
from alarmreg.dcs.selectors import audit_of
from alarmreg.display import counted

SNAPSHOTS_A_PAGE = 10


class SnapshotForm(forms.Form):
    file = FilesField(label="Export of the alarm settings")
    console = forms.CharField(
        required=False,
        max_length=100,
        widget=forms.TextInput(attrs={"list": "consoles"}),
        help_text="Blank sends each alarm to its console in the register.",
    )
    taken_at = forms.DateTimeField(required=False, widget=DateTimeInput, label="Taken at", help_text="Blank means now.")


@site_page(Ability.INGEST)
def upload(request: HttpRequest, actor: Actor) -> HttpResponse:
    form = (
        SnapshotForm(request.POST, request.FILES)
        if request.method == "POST"
        else SnapshotForm(initial=request.GET.dict())
    )
    if form.is_valid():
        with errors_on(form):
            options = dict(form.cleaned_data)
            return redirect(services.import_snapshot(actor, options.pop("file"), dry_run=True, **options))
    return render(request, "dcs/upload.html", {"form": form})


@site_page()
def audits(request: HttpRequest, actor: Actor) -> HttpResponse:
    rows = [(console, audit_of(console)) for console in actor.site.consoles.all()]
    found = [audit.unauthorised_changes for _, audit in rows if audit]
    return render(request, "dcs/audits.html", {"rows": rows, "total": sum(found) if found else None})


@site_page()
def audit(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    console = get_object_or_404(actor.site.consoles, pk=pk)
    snapshots = paged(request, console.dcs_snapshots.select_related("job", "withdrawn_by"), SNAPSHOTS_A_PAGE)
    return render(request, "dcs/audit.html", {"console": console, "audit": audit_of(console), "page": snapshots})


@require_POST
@site_page(Ability.APPROVE)
def withdraw(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    snapshot = get_object_or_404(actor.site.dcs_snapshots, pk=pk)
    with refusals_as_messages(request):
        services.withdraw_snapshot(actor, snapshot, reason=reason_in(request))
    return redirect("dcs-audit", actor.site.slug, snapshot.console_id)


@site_page()
def change_list(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    if found := audit_of(get_object_or_404(actor.site.consoles, pk=pk)):
        return change_list_download(found)
    raise Http404("The console has no DCS snapshot.")


@require_POST
@site_page(Ability.EDIT)
def add_unregistered(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    with refusals_as_messages(request):
        count = services.add_unregistered(actor, get_object_or_404(actor.site.consoles, pk=pk))
        messages.success(request, f"Added {counted(count, 'alarm')} to the register as drafts.")
    return redirect("dcs-audit", actor.site.slug, pk)
