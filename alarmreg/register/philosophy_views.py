from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.pages import site_page
from alarmreg.core.schema_forms import SchemaForm
from alarmreg.register.policy import Policy
from alarmreg.register.services import adopt_philosophy


class PhilosophyForm(SchemaForm):
    seen = forms.IntegerField(widget=forms.HiddenInput)
    reason = forms.CharField(label="Reason for the change", max_length=1000)


@site_page()
def philosophy(request: HttpRequest, actor: Actor) -> HttpResponse:
    versions = actor.site.philosophies.select_related("author")
    current = versions.latest()
    form = PhilosophyForm(
        Policy, request.POST or None, content=current.policy.model_dump(), initial={"seen": current.version}
    )
    if request.method == "POST":
        actor.require(Ability.APPROVE)
    if form.is_valid():
        with errors_on(form):
            about = {name: form.cleaned_data[name] for name in ("seen", "reason")}
            adopted = adopt_philosophy(actor, content=form.content(), **about)
            messages.success(request, f"Version {adopted.version} is in force.")
            return redirect(request.path)
    return render(request, "register/philosophy.html", {"form": form, "current": current, "versions": versions})
