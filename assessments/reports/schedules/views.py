"""The pages that add, change and remove a report schedule. The reports page lists them."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import RowsField, errors_on
from alarmreg.core.models import Console, Membership, Site
from alarmreg.core.web.pages import errors_as_messages, site_page
from assessments.reports.models import SCHEDULED_KINDS, Frequency, Paper, ReportSchedule
from assessments.reports.schedules import services


class ScheduleForm(forms.Form):
    kind = forms.ChoiceField(label="Report", choices=SCHEDULED_KINDS)
    frequency = forms.ChoiceField(label="How often", choices=Frequency)
    console = forms.ModelChoiceField(Console.objects.none(), required=False, empty_label="The whole site")
    paper = forms.ChoiceField(choices=Paper)
    recipients = RowsField(
        Membership.objects.none(),
        label="Mail it to",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Only members with an e-mail address are listed. An admin gives one under Settings, Members.",
    )

    def __init__(self, data: Any, *, site: Site, schedule: ReportSchedule | None) -> None:
        super().__init__(data)
        rows = {"console": site.consoles.all(), "recipients": site.memberships.exclude(email="").select_related("user")}
        for name, field in self.fields.items():
            if isinstance(field, forms.ModelChoiceField):
                field.queryset = rows[name]
        if schedule:
            self.initial = {"paper": schedule.paper, "recipients": list(schedule.recipients.all())}
            for name in ReportSchedule.FIXED_FIELDS:
                del self.fields[name]


@site_page(Ability.EDIT)
def edit_schedule(request: HttpRequest, actor: Actor, pk: int | None = None) -> HttpResponse:
    schedule = None if pk is None else get_object_or_404(actor.site.report_schedules, pk=pk)
    form = ScheduleForm(request.POST or None, site=actor.site, schedule=schedule)
    if form.is_valid():
        with errors_on(form):
            if schedule:
                saved = services.update_schedule(actor, schedule, **form.cleaned_data)
            else:
                saved = services.create_schedule(actor, **form.cleaned_data)
            messages.success(request, f"{saved} is next made on {saved.next_due_at:%Y-%m-%d}.")
            return redirect("reports", actor.site.slug)
    context = {"form": form, "schedule": schedule, "sends_email": settings.SENDS_EMAIL}
    return render(request, "reports/schedule_form.html", context)


@require_POST
@site_page(Ability.EDIT)
def remove_schedule(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    with errors_as_messages(request):
        services.remove_schedule(actor, get_object_or_404(actor.site.report_schedules, pk=pk))
    return redirect("reports", actor.site.slug)
