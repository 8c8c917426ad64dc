"""The page on which a person splits a name that two alarms share."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.views.records import get_record_or_404
from alarmreg.core.web.pages import errors_as_messages, site_page
from alarmreg.journal.alarm_descriptions import words_of
from alarmreg.register.models import Alarm
from assessments.performance.console_range import ConsoleRange
from assessments.performance.shared_names import descriptions_of
from assessments.rationalizing import splits


class SplitForm(forms.Form):
    description = forms.CharField(error_messages={"required": "Choose the description of the other alarm."})
    condition = forms.CharField(
        label="Condition of the new alarm", max_length=60, required=False, help_text="The block's name suits it well."
    )


@site_page()
def split(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    alarm = get_record_or_404(actor, Alarm, pk)
    if request.method == "POST":
        actor.require(Ability.EDIT)
    console_range = ConsoleRange(alarm.of_record.console)
    wordings = descriptions_of(console_range, console_range.policy.key(alarm.tag, alarm.condition))
    initial: dict[str, Any] = {"condition": splits.free_condition(alarm)}
    own_words = words_of(alarm.of_record.description)
    others = [one for one in wordings if words_of(one.description) != own_words]
    if len(others) == 1:
        initial["description"] = others[0].description

    form = SplitForm(request.POST or None, initial=initial)
    if form.is_valid():
        with errors_on(form):
            made = splits.split_alarm(actor, alarm, **form.cleaned_data)
            messages.success(request, f"{made.alarm} is a new draft. Check that what {alarm} says is of its own alarm.")
            return redirect(made.alarm)
    return render(request, "register/split.html", {"alarm": alarm, "wordings": wordings, "form": form})


@require_POST
@site_page(Ability.EDIT)
def withdraw(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    alarm = get_record_or_404(actor, Alarm, pk)
    with errors_as_messages(request):
        splits.withdraw_split(actor, alarm)
        messages.success(request, f"The split is withdrawn. {alarm} has no journal rows now, and can be retired.")
    return redirect(alarm)
