"""A site's name, members and tokens."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.models import Role, Scope, Site
from alarmreg.core.services import members, sites, tokens
from alarmreg.core.views.root import SiteForm
from alarmreg.core.web.pages import errors_as_messages, site_page


class ShiftTimesField(forms.CharField):
    """A site's shifts, typed one to a line as a name and a start."""

    widget = forms.Textarea(attrs={"rows": 3})

    def prepare_value(self, value: str | list[dict[str, str]] | None) -> str | None:
        if isinstance(value, list):
            return "\n".join(f"{shift['name']} {shift['start']}" for shift in value)
        return value

    def clean(self, value: object) -> list[dict[str, str]]:
        shifts = []
        for number, line in enumerate(super().clean(value).splitlines(), 1):
            words = line.split()
            if len(words) == 1:
                raise forms.ValidationError(f"Line {number} needs a name and then a start, such as Day 06:00.")
            if words:
                shifts.append({"name": " ".join(words[:-1]).rstrip(",:"), "start": words[-1]})
        return shifts


class SiteSettingsForm(SiteForm):
    shift_times = ShiftTimesField(
        required=False,
        help_text="For KPIs by shift. One to a line, with its start in the site's zone, such as Day 06:00. "
        "Each lasts until the next one starts.",
    )

    class Meta(SiteForm.Meta):
        fields = [*SiteForm.Meta.fields, "shift_times"]


class MemberForm(forms.Form):
    username = forms.CharField(max_length=150)
    role = forms.ChoiceField(choices=Role, initial=Role.FACILITATOR)
    email = forms.EmailField(required=False, label="E-mail", help_text="For the site's digest, and scheduled reports.")
    password = forms.CharField(
        required=False,
        strip=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password"}),
        help_text="Only for someone who has no login yet.",
    )


class PasswordForm(forms.Form):
    password = forms.CharField(
        label="New password",
        strip=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password", "autofocus": True}),
        help_text="At least 8 characters. Ask them to change it when they have logged in.",
    )


class TokenForm(forms.Form):
    name = forms.CharField(max_length=100, required=False, label="What it is for")
    scope = forms.ChoiceField(
        choices=Scope, help_text="Ingest is for an export job: it posts journals and DCS snapshots, nothing more."
    )
    days = forms.IntegerField(initial=tokens.TOKEN_DAYS, label="Days until it expires")


@site_page()
def first_tab(request: HttpRequest, actor: Actor) -> HttpResponse:
    return redirect("members" if actor.can(Ability.ADMINISTER) else "tokens", actor.site.slug)


@site_page(Ability.ADMINISTER)
def site_settings(request: HttpRequest, actor: Actor) -> HttpResponse:
    form = SiteSettingsForm(request.POST or None, instance=Site.objects.get(pk=actor.site.pk))
    if form.is_valid():
        with errors_on(form):
            sites.update_site(actor, **form.cleaned_data)
            messages.success(request, "Saved.")
            return redirect(request.path)
    return render(request, "core/site.html", {"form": form})


@site_page(Ability.ADMINISTER)
def member_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    form = MemberForm(request.POST or None, initial=request.GET.dict())
    if form.is_valid():
        with errors_on(form):
            member = members.set_role(actor, **form.cleaned_data)
            messages.success(request, f"{member} now has the {member.role} role.")
            return redirect(request.path)
    return render(
        request, "core/members.html", {"form": form, "members": actor.site.memberships.select_related("user__identity")}
    )


@site_page(Ability.ADMINISTER)
def member_password(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    member = get_object_or_404(actor.site.memberships, pk=pk)
    form = PasswordForm(request.POST or None)
    if form.is_valid():
        with errors_on(form):
            members.set_password(actor, member, **form.cleaned_data)
            messages.success(request, f"{member} has a new password.")
            return redirect("members", actor.site.slug)
    return render(request, "core/member_password.html", {"form": form, "member": member})


@require_POST
@site_page(Ability.ADMINISTER)
def remove_member(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    with errors_as_messages(request):
        members.remove_member(actor, get_object_or_404(actor.site.memberships, pk=pk))
    return redirect("members", actor.site.slug)


@never_cache
@site_page()
def token_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    form = TokenForm(request.POST or None)
    made = {}
    if form.is_valid():
        with errors_on(form):
            token, secret = tokens.create_token(actor, **form.cleaned_data)
            form = TokenForm()
            made = {"secret": secret, "scope": token.scope}
    return render(request, "core/tokens.html", {"form": form, "tokens": tokens.tokens_of(actor), **made})


@require_POST
@site_page()
def revoke_token(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    tokens.revoke_token(actor, get_object_or_404(tokens.tokens_of(actor), pk=pk))
    return redirect("tokens", actor.site.slug)
