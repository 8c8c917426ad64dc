"""The page that previews and saves a bulk edit."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from alarmreg.common.formatting import pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import errors_on, form_field
from alarmreg.core.services import selections
from alarmreg.core.web.pages import errors_as_messages, fingerprint, site_page
from alarmreg.modes.selectors import mode_lists
from alarmreg.register.bulk_edit import BulkChange, edit_all, preview
from alarmreg.register.design_fields import design_fields
from alarmreg.register.filters import AlarmFilter
from alarmreg.register.forms import choices, philosophy_choices
from alarmreg.register.models import Alarm, AlarmRevision, policy_of

MAX_SHOWN = 200
BLANK: tuple[object, ...] = (None, "", [], {})
EDITABLE = [
    *("console", "area", "priority", "category", "severity", "time_to_respond_min"),
    *("setpoint", "units", "deadband", "deadband_unit", "on_delay_s", "off_delay_s"),
    *("cause", "consequence", "response", "confirmation", "priority_reason", "notes"),
]


class BulkForm(forms.Form):
    """The fields of a bulk edit. A blank leaves a field as it is."""

    def __init__(self, data: Any, actor: Actor, alarms: list[Alarm]) -> None:
        super().__init__(data)
        policy = policy_of(actor.site)
        content = AlarmRevision.content_fields()
        fields: dict[str, Any] = {name: form_field(content[name]) for name in EDITABLE}
        units = mode_lists(actor.site).values()
        if units or any(alarm.latest.has_design for alarm in alarms):
            fields |= design_fields(units)
        self.editable = list(fields)
        fields["console"].queryset = actor.site.consoles.all()
        fields["console"].required = False
        fields["console"].empty_label = ""
        for name, known in philosophy_choices(policy).items():
            fields[name].widget = forms.Select(choices=choices(["", *known]))
        held_classes: list[str] = []
        for alarm in alarms:
            held_classes.extend(alarm.latest.classes)
        checkbox_lists = {
            "add_classes": ("Add to the classes", choices(known.name for known in policy.classes)),
            "remove_classes": ("Take out of the classes", choices(held_classes)),
            "clear": ("Clear", [(name, fields[name].label) for name in self.editable if name != "console"]),
        }
        for name, (label, options) in checkbox_lists.items():
            if options:
                fields[name] = forms.MultipleChoiceField(
                    label=label, choices=options, required=False, widget=forms.CheckboxSelectMultiple
                )
        self.fields = fields

    def clean(self) -> None:
        for name in self.cleaned_data.get("clear", ()):
            if self.cleaned_data.get(name) not in BLANK:
                self.add_error(name, "Either give it a value or clear it.")

    def edit(self) -> BulkChange:
        sent = self.cleaned_data
        values = {}
        for name in self.editable:
            if sent[name] not in BLANK or name in sent["clear"]:
                values[name] = sent[name]
        return BulkChange(values, sent.get("add_classes", []), sent.get("remove_classes", []))


@require_POST
@site_page(Ability.EDIT)
def bulk_edit(request: HttpRequest, actor: Actor) -> HttpResponse:
    """Preview one edit of many alarms, and then save it.

    The address carries the list's filters, to choose by and to go back to.
    """
    back = f"{reverse('alarms', args=[actor.site.slug])}?{request.GET.urlencode()}".removesuffix("?")
    with errors_as_messages(request):
        selection = selected_alarms(request, actor)
        alarms = selections.load_selection(actor.site, [Alarm], selection)
        form = BulkForm(request.POST if "reason" in request.POST else None, actor, alarms)
        context = {"form": form, "alarms": alarms, "tickets": selections.as_tickets(alarms), "back": back}
        if form.is_valid():
            with errors_on(form):
                edit = form.edit()
                if request.POST.get("save") == fingerprint(edit):
                    count = edit_all(actor, selection, edit, reason=request.POST["reason"].replace("\0", ""))
                    messages.success(request, f"Saved {pluralize_count(count, 'draft')}, to be approved under MOC.")
                    return redirect(back)
                changes = preview(alarms, edit)
                context |= {"shown": fingerprint(edit), "count": len(changes), "rows": changes[:MAX_SHOWN]}
        return render(request, "register/bulk_edit.html", context)
    return redirect(back)


def selected_alarms(request: HttpRequest, actor: Actor) -> list[selections.SeenRevision]:
    """The alarms that were ticked, or all that match the list's filters."""
    if "matching" not in request.POST:
        return selections.from_tickets(request.POST.getlist("records"))
    matching = AlarmFilter(request.GET, actor.site.alarms.all()).checked()
    rows = matching.values_list("pk", "latest__number")
    return [selections.SeenRevision("alarm", *row) for row in rows]
