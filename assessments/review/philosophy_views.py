"""The pages that show, preview and adopt versions of the alarm philosophy."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.validation.schema_forms import SchemaForm
from alarmreg.core.web.pages import fingerprint, site_page
from alarmreg.proposals.models import Proposal
from alarmreg.proposals.pages import redirect_to_proposal
from alarmreg.proposals.selectors import waiting_proposals
from alarmreg.register.multiplier_field import MultiplierLevelsField
from alarmreg.register.philosophy_change import changed_settings, checked_policy
from alarmreg.register.policy import Policy
from alarmreg.register.presets import PRESETS
from alarmreg.register.services import submit_philosophy
from assessments.review.philosophy import preview_philosophy


class PolicyForm(SchemaForm):
    text_tables = {"multipliers.levels": MultiplierLevelsField}


class PhilosophyForm(PolicyForm):
    seen = forms.IntegerField(widget=forms.HiddenInput)
    reason = forms.CharField(label="Reason for the change", max_length=1000, required=False)


class AliasForm(forms.Form):
    """A condition alias, which a remedy's button passes in the query string."""

    alias = forms.CharField(max_length=60)
    alias_of = forms.CharField(max_length=60)


class ReadOnlyForm(PolicyForm):
    spare_rows = 0


@site_page()
def philosophy(request: HttpRequest, actor: Actor) -> HttpResponse:
    """The philosophy's form. Only what has been previewed can be adopted, so a later edit is previewed again."""
    versions = actor.site.philosophies.select_related("author", "second_approver")
    current = versions.latest()
    shown = current.policy.model_dump()
    alias = AliasForm(request.GET)
    is_aliasing = request.method == "GET" and actor.can(Ability.EDIT) and alias.is_valid()
    if is_aliasing:
        shown["condition_aliases"] |= {alias.cleaned_data["alias"]: alias.cleaned_data["alias_of"]}
    preset = PRESETS.get(request.GET.get("preset", "")) if actor.can(Ability.EDIT) and not request.POST else None
    if preset:
        shown["limits"] |= preset.limits
    form_class = PhilosophyForm if actor.can(Ability.EDIT) else ReadOnlyForm
    form = form_class(Policy, request.POST or None, content=shown, initial={"seen": current.version})
    context: dict[str, Any] = {"form": form, "current": current, "versions": versions}
    context["alias"] = alias.cleaned_data if is_aliasing else None
    context["proposals"] = waiting_proposals(actor.site).filter(kind=Proposal.Kind.PHILOSOPHY)
    context |= {"presets": PRESETS, "preset": preset}
    if preset:
        context |= _preview(actor, shown, current.version)
    if request.method == "POST":
        actor.require(Ability.EDIT)
    if form.is_valid():
        content = form.content()
        seen = form.cleaned_data["seen"]
        with errors_on(form):
            if request.POST.get("adopt") == _fingerprint(actor, content, seen):
                outcome = submit_philosophy(actor, content=content, seen=seen, reason=form.cleaned_data["reason"])
                if isinstance(outcome, Proposal):
                    return redirect_to_proposal(request, outcome)
                messages.success(request, f"Version {outcome.version} is in force.")
                return redirect(request.path)
            context |= _preview(actor, content, seen)
    return render(request, "register/philosophy.html", context)


def _preview(actor: Actor, content: dict[str, Any], seen: int) -> dict[str, Any]:
    preview = preview_philosophy(actor, content=content, seen=seen)
    return {"preview": preview, "shown": _fingerprint(actor, content, seen)}


def _fingerprint(actor: Actor, content: dict[str, Any], seen: int) -> str:
    """Of the policy that the content gives, which is the same whether it comes from the form or from a preset."""
    return fingerprint(checked_policy(actor.site, content, seen).model_dump(mode="json"))


@site_page()
def philosophy_version(request: HttpRequest, actor: Actor, version: int) -> HttpResponse:
    versions = actor.site.philosophies.select_related("author")
    shown = get_object_or_404(versions, version=version)
    before = versions.filter(version__lt=version).first()
    context = {
        "shown": shown,
        "successor": versions.filter(version__gt=version).last(),
        "changes": changed_settings(before.policy, shown.policy) if before else [],
        "form": ReadOnlyForm(Policy, content=shown.policy.model_dump()),
    }
    return render(request, "register/philosophy_version.html", context)
