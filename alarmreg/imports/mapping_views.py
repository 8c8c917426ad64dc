from collections.abc import Mapping
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.pages import site_page
from alarmreg.imports import services
from alarmreg.imports.columns import EXTRA, REGISTER, spelling
from alarmreg.imports.headers import REPEAT
from alarmreg.imports.mappings import TARGETS, mapping_of, save_mapping

FORGET = "forget"


class MappingForm(forms.Form):
    def __init__(self, data: Any, targets: Mapping[str, str], choices: Mapping[str, str]) -> None:
        super().__init__(data)
        self.headers = {f"header-{spelling(header)}-{at}": header for at, header in enumerate(targets)}
        for name, header in self.headers.items():
            self.fields[name] = forms.ChoiceField(
                label=header, choices=list(choices.items()), initial=targets[header], required=False
            )

    def mapping(self) -> dict[str, str]:
        return {header: self.cleaned_data[name] for name, header in self.headers.items()}


def is_passed_over(header: str, column: str) -> bool:
    """Whether a header that could name a column is to be an extra field, which settles a doubt between two."""
    return column == EXTRA and bool(REGISTER.recognise(REPEAT.sub("", header)))


@site_page(Ability.EDIT)
def map_columns(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    """The headers of a file that was previewed. Only what the user changes, or must settle, is saved."""
    job = get_object_or_404(actor.site.jobs, pk=pk, kind="register", result__has_key="columns")
    result = job.result or {}
    understood, samples = dict(result["columns"]), result.get("samples", {})
    form = MappingForm(request.POST or None, understood, TARGETS)
    if form.is_valid():
        with errors_on(form):
            chosen = {
                header: column
                for header, column in form.mapping().items()
                if column != understood[header] or (result.get("needs_mapping") and is_passed_over(header, column))
            }
            save_mapping(actor, chosen)
            return redirect(services.preview_again(actor, job))
    unrecognised_first = sorted(form, key=lambda field: field.initial != EXTRA)
    rows = [(field, samples.get(field.label, [])) for field in unrecognised_first]
    return render(request, "imports/mapping.html", {"form": form, "job": job, "rows": rows})


@site_page(Ability.EDIT)
def saved_mapping(request: HttpRequest, actor: Actor) -> HttpResponse:
    form = MappingForm(request.POST or None, mapping_of(actor.site), {FORGET: "Forget this header", **TARGETS})
    if form.is_valid():
        with errors_on(form):
            sent = {form.headers[name] for name in form.headers if name in request.POST}  # others were added meanwhile
            save_mapping(actor, {h: None if c == FORGET else c for h, c in form.mapping().items() if h in sent})
            messages.success(request, "The mapping is saved.")
            return redirect(request.path)
    return render(request, "imports/mapping.html", {"form": form, "rows": [(field, []) for field in form]})
