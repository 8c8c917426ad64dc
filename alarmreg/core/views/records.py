"""Editing and deciding, alike for alarms, claims and scenarios."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from alarmreg.common.errors import ConflictError, InputError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import RevisionForm, errors_on
from alarmreg.core.models import Record, Status
from alarmreg.core.services import approval, revisions
from alarmreg.core.services.revisions import R
from alarmreg.core.web.pages import errors_as_messages, site_page


def get_record_or_404(actor: Actor, model: type[R], pk: int) -> R:
    records = model._default_manager.select_related("site", "latest__author", "approved__decided_by")
    return get_object_or_404(records, site=actor.site, pk=pk)


@site_page(Ability.EDIT)
def edit(
    request: HttpRequest,
    actor: Actor,
    model: type[Record],
    form_class: type[RevisionForm],
    create: Callable[..., Record],
    pk: int | None = None,
) -> HttpResponse:
    record = get_record_or_404(actor, model, pk) if pk else None
    initial = None if record else request.GET.dict()
    form = form_class(request.POST or None, actor=actor, record=record, initial=initial)
    context: dict[str, Any] = {"form": form, "record": record, "kind": model.kind()}
    if form.is_valid():
        values = form.values()
        reason = form.cleaned_data["change_reason"]
        with errors_on(form):
            if record is None:
                saved = create(actor, **form.identity(), **form.creation_options(), values=values, reason=reason)
                return submit_if_requested(request, actor, form, saved)
            try:
                saved = revisions.revise(actor, record, values=values, seen=form.cleaned_data["seen"], reason=reason)
                return submit_if_requested(request, actor, form, saved)
            except ConflictError:
                context["clash"] = conflict_context(form, get_record_or_404(actor, model, record.pk))
                raise
    return render(request, [f"{model._meta.app_label}/{model.kind()}_form.html", "core/record_form.html"], context)


def submit_if_requested(request: HttpRequest, actor: Actor, form: RevisionForm, saved: Record) -> HttpResponse:
    """Submit for approval, if that button was pressed. A draft that is not ready stays saved."""
    if "ask_for_review" in request.POST and saved.latest.status == Status.DRAFT:
        with errors_as_messages(request):
            approval.submit(actor, saved, seen=saved.latest.number)
            messages.success(request, f"{saved} is submitted for approval.")
    return redirect(form.next_url(saved))


def conflict_context(form: RevisionForm, record: Record) -> dict[str, Any]:
    """Both versions, after someone else saved first. Saving the form again then replaces theirs knowingly."""
    form.data = {**{name: form[name].data for name in form.fields}, "seen": record.latest.number}
    return {"theirs": record.latest, "yours": revisions.prepare_revision(record, form.values()).revision}


class DecisionForm(forms.Form):
    seen = forms.IntegerField()
    comment = forms.CharField(required=False, max_length=1000)
    reference = forms.CharField(required=False, max_length=100)


@require_POST
@site_page(Ability.EDIT)
def decide(request: HttpRequest, actor: Actor, model: type[Record], pk: int, action: str) -> HttpResponse:
    record = get_record_or_404(actor, model, pk)
    form = DecisionForm(request.POST)
    with errors_as_messages(request):
        if not form.is_valid():
            raise InputError(form.errors.as_text())
        record = approval.apply_action(actor, record, action, **form.cleaned_data)
        messages.success(request, f"{record}: {record.latest} is {record.latest.get_status_display().lower()}.")
    return redirect(record)
