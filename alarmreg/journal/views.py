from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.models import Job
from alarmreg.core.models.sites import time_zones
from alarmreg.core.web.pages import errors_as_messages, paginate, site_page
from alarmreg.journal import layout_preview, services, store
from alarmreg.journal.filters import ImportFilter
from alarmreg.journal.forms import MappingForm, OptionsForm, UploadForm, WithdrawalsForm, WordsForm
from alarmreg.journal.reading import LAYOUTS


@site_page(Ability.INGEST)
def import_journal(request: HttpRequest, actor: Actor) -> HttpResponse:
    sent = (request.POST, request.FILES) if request.method == "POST" else ()
    form = UploadForm(*sent, site=actor.site, initial={"console": request.GET.get("console")})
    if form.is_valid():
        with errors_on(form):
            options = {**form.cleaned_data, "dry_run": "dry_run" in request.POST}
            return redirect(services.import_journal(actor, options.pop("file"), **options))
    return render(request, "journal/import.html", {"form": form, "zones": time_zones()})


@site_page(Ability.EDIT)
def again(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    """Import an earlier job's files with other options, or as they were but for any that a button sets."""
    job = _upload_job(actor, pk)
    form = OptionsForm(request.POST if request.method == "POST" else None, site=actor.site, initial=job.options)
    if form.is_valid():
        with errors_on(form):
            changes = form.cleaned_data
            if "as_it_was" in request.POST:
                changes = {name: value for name, value in changes.items() if value}
            return redirect(services.import_again(actor, job, dry_run="dry_run" in request.POST, **changes))
    return render(request, "journal/import.html", {"form": form, "zones": time_zones(), "earlier": job})


@site_page(Ability.EDIT)
def mapping(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    job = _upload_job(actor, pk)
    with errors_as_messages(request):
        return _mapping(request, actor, job)
    return redirect(job)


def _mapping(request: HttpRequest, actor: Actor, job: Job) -> HttpResponse:
    sample = layout_preview.sample_of(job)
    taken = set(actor.site.layouts.values_list("name", flat=True))
    form = MappingForm(
        request.POST or None, sample=sample, saved=layout_preview.saved_layout_of_job(job, sample), taken=taken
    )
    if form.is_valid() and request.POST and not request.headers.get("HX-Request"):
        with errors_on(form):
            buttons = {name: name in request.POST for name in ("dry_run", "replace")}
            return redirect(services.import_mapped(actor, job, form.layout(), **buttons))
    context: dict[str, Any] = {"job": job, "sample": sample, "form": form, "zones": time_zones()}
    try:
        context["preview"] = layout_preview.preview(job, sample, form.layout())
    except InputError as error:
        context["trouble"] = str(error)
    return render(request, "journal/mapping.html", context)


def _upload_job(actor: Actor, pk: UUID) -> Job:
    return get_object_or_404(actor.site.jobs.exclude(uploads=None), kind="journal", pk=pk)


@site_page()
def history(request: HttpRequest, actor: Actor) -> HttpResponse:
    imports = actor.site.journal_imports.select_related("job__user").prefetch_related("shares__console")
    filters = ImportFilter(request.GET, imports)
    form = WithdrawalsForm(request.POST or None)
    if filters.is_valid() and form.is_valid():
        with errors_as_messages(request):
            services.withdraw_all(actor, filters.qs, **form.cleaned_data)
        return redirect(request.get_full_path())
    narrowed = filters.is_valid() and any(filters.form.cleaned_data.values())
    in_force = filters.qs.filter(withdrawn_at=None).count() if narrowed else 0
    context: dict[str, Any] = {
        "filters": filters,
        "form": form,
        "in_force": in_force,
        "page": paginate(request, filters.qs, 50),
    }
    if actor.can(Ability.APPROVE) and filters.is_valid():
        context["rereadable"] = services.rereadable(filters.qs).count()
    return render(request, "journal/history.html", context)


@require_POST
@site_page(Ability.APPROVE)
def read_again(request: HttpRequest, actor: Actor, pk: int | None = None) -> HttpResponse:
    """Read again one import, or all that the list's filters match."""
    imports = actor.site.journal_imports.all()
    if pk is not None:
        imports = imports.filter(pk=get_object_or_404(imports, pk=pk).pk)
    filters = ImportFilter(request.GET, imports)
    with errors_as_messages(request):
        if not filters.is_valid():
            raise InputError("The filters cannot be read, so nothing is read again.")
        submitted = services.read_again(actor, filters.qs)
        if len(submitted) == 1:
            return redirect(submitted[0])
        messages.success(request, f"{len(submitted):,} imports are being read again. One that fails stays as it was.")
        return redirect("imports", actor.site.slug)
    return redirect("journal-history", actor.site.slug)


@require_POST
@site_page(Ability.APPROVE)
def withdraw(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    entry = get_object_or_404(actor.site.journal_imports, pk=pk)
    with errors_as_messages(request):
        services.withdraw(actor, entry, reason=request.POST.get("reason", ""))
    return redirect(entry)


@site_page()
def layouts(request: HttpRequest, actor: Actor) -> HttpResponse:
    saved = actor.site.layouts.select_related("saved_by").order_by("name")
    form = WordsForm(request.POST or None, words=store.unknown_words(actor.site))
    if form.is_valid():
        with errors_as_messages(request):
            if not form.meanings():
                raise InputError("Choose a meaning for at least one word.")
            layout = services.map_words(actor, form.meanings())
            messages.success(request, f"The words are saved in the {layout}, and the stored rows have their meaning.")
        return redirect(request.path)
    return render(request, "journal/layouts.html", {"saved": saved, "built_in": LAYOUTS.values(), "form": form})


@require_POST
@site_page(Ability.EDIT)
def remove_layout(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    saved = get_object_or_404(actor.site.layouts, pk=pk)
    services.remove_layout(actor, saved)
    messages.success(request, f"The {saved} is removed. What was imported with it stays.")
    return redirect("journal-layouts", actor.site.slug)
