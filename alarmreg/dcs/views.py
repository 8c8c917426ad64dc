from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from alarmreg.common.formatting import pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import DateTimeInput, FilesField, errors_on
from alarmreg.core.web.pages import errors_as_messages, posted_reason, site_page
from alarmreg.dcs import services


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


@require_POST
@site_page(Ability.APPROVE)
def withdraw(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    snapshot = get_object_or_404(actor.site.dcs_snapshots, pk=pk)
    with errors_as_messages(request):
        services.withdraw_snapshot(actor, snapshot, reason=posted_reason(request))
    return redirect("dcs-audit", actor.site.slug, snapshot.console_id)


@require_POST
@site_page(Ability.EDIT)
def add_unregistered(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    with errors_as_messages(request):
        count = services.add_unregistered(actor, get_object_or_404(actor.site.consoles, pk=pk))
        messages.success(request, f"Added {pluralize_count(count, 'alarm')} to the register as drafts.")
    return redirect("dcs-audit", actor.site.slug, pk)
