"""The pages on which headers are mapped and questions answered, for every kind of table."""

from collections.abc import Collection
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.web.pages import errors_as_messages, site_page
from alarmreg.imports import services
from alarmreg.imports.forms import AnswersForm, MappingForm
from alarmreg.imports.headers import REPEAT
from alarmreg.imports.mappings import mapping_of, save_answers, save_mapping
from alarmreg.imports.schema import EXTRA, SCHEMAS

FORGET = "forget"


def is_superseded_header(
    header: str, column: str, kind: str = "register", taken: Collection[str] | None = None
) -> bool:
    """Whether a header is to be an extra field while another has its column, which settles a doubt between the two."""
    own = SCHEMAS[kind].recognise(REPEAT.sub("", header))
    if column != EXTRA or own is None:
        return False
    return taken is None or own in taken


@site_page(Ability.EDIT)
def map_columns(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    """The headers of a file that was previewed. Only what the user changes, or must settle, is saved."""
    job = get_object_or_404(actor.site.jobs, pk=pk, kind__in=SCHEMAS, result__has_key="columns")
    schema = SCHEMAS[job.kind]
    result = job.result or {}
    understood = dict(result["columns"])
    form = MappingForm(request.POST or None, understood, schema.targets(understood.values()))
    if form.is_valid():
        with errors_on(form):
            chosen = {}
            taken = set(form.mapping().values())
            for header, column in form.mapping().items():
                settles_a_doubt = result.get("needs_mapping") and is_superseded_header(header, column, job.kind, taken)
                if column != understood[header] or settles_a_doubt:
                    chosen[header] = column
            save_mapping(actor, chosen, job.kind)
            return redirect(services.preview_again(actor, job))
    samples = {}
    for reading in result.get("reading", ()):
        samples[reading["header"]] = reading["samples"]
    unrecognised_first = sorted(form, key=lambda field: field.initial != EXTRA)
    rows = [(field, samples.get(field.label, [])) for field in unrecognised_first]
    return render(request, "imports/mapping.html", {"form": form, "job": job, "rows": rows, "schema": schema})


@require_POST
@site_page(Ability.EDIT)
def answer_questions(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    job = get_object_or_404(actor.site.jobs, pk=pk, kind__in=SCHEMAS)
    form = AnswersForm(request.POST, (job.result or {}).get("questions", ()))
    if form.is_valid():
        with errors_as_messages(request):
            job = services.answer(actor, job, form.answers())
    else:
        messages.error(request, "An answer is none of its question's choices, or is too long. Nothing was saved.")
    return redirect(job)


@site_page(Ability.EDIT)
def saved_mapping(request: HttpRequest, actor: Actor, kind: str = "register") -> HttpResponse:
    schema = SCHEMAS[kind]
    saved = mapping_of(actor.site, kind)
    form = MappingForm(request.POST or None, saved, {FORGET: "Forget this header", **schema.targets(saved.values())})
    if form.is_valid():
        with errors_on(form):
            chosen: dict[str, str | None] = {}
            for name, header in form.headers.items():
                if name in request.POST:  # others were added meanwhile
                    chosen[header] = None if form.cleaned_data[name] == FORGET else form.cleaned_data[name]
            save_mapping(actor, chosen, kind)
            save_answers(actor, dict.fromkeys(request.POST.getlist(FORGET)), kind)
            messages.success(request, "The mapping is saved.")
            return redirect(request.path)
    context = {
        "form": form,
        "rows": [(field, []) for field in form],
        "schema": schema,
        "answers": actor.site.saved_answers.filter(kind=kind),
    }
    return render(request, "imports/mapping.html", context)
