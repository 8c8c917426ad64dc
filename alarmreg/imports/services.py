"""Starting the import of a table, confirming its preview, and reading its files again."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.core.files import File
from django.core.files.storage import default_storage

from alarmreg.common.errors import InputError
from alarmreg.core import jobs
from alarmreg.core.access import Ability, Actor
from alarmreg.core.models import Job, Upload
from alarmreg.core.services import uploads
from alarmreg.imports.mappings import answers_of, check_answers, mapping_of, save_answers
from alarmreg.imports.schema import SCHEMAS

TABLES = ("register", "scenarios")  # those that share one upload page


def import_table(actor: Actor, kind: str, files: "Iterable[File[Any]]", **options: Any) -> Job:
    """Save the files and queue their import.

    `kind` is one of SCHEMAS. All take `dry_run`, `mapping` and `answers`; the other options are the kind's own.
    """
    actor.require(jobs.KINDS[kind].ability)
    check_answers(options.get("answers", {}))
    options["own_mapping"] = options.get("mapping", {})
    return _submit(actor, kind, uploads.save_upload(files), _with_what_is_saved(actor, kind, options))


def read_again(actor: Actor, job: Job, *, dry_run: bool = False, answers: Mapping[str, str] | None = None) -> Job:
    """Queue the import of the same files, by today's reader and the site's present mapping and answers."""
    actor.require(Ability.EDIT)
    if job.kind not in SCHEMAS or not job.is_finished:
        raise InputError("Only a finished import of a table can be read again.")
    kept = list(job.uploads.all())
    if not kept or not all(default_storage.exists(str(upload.file.name)) for upload in kept):
        raise InputError("The files of this import are no longer kept. Send them again.")
    check_answers(answers or {})
    options = dict(job.options)
    options.pop("basis", None)
    options["dry_run"] = dry_run
    options["answers"] = {**_answers_for_these_files(job), **(answers or {})}
    return _submit(actor, job.kind, kept, _with_what_is_saved(actor, job.kind, options))


def preview_again(actor: Actor, job: Job) -> Job:
    return read_again(actor, job, dry_run=True)


def answer(actor: Actor, job: Job, answers: Mapping[str, str]) -> Job:
    """Answer questions of this job and preview its files again. Answers that hold for other files too are saved."""
    asked = (job.result or {}).get("questions", ())
    questions = {question["key"]: question for question in asked}
    if unknown := answers.keys() - questions.keys():
        raise InputError(f"This import has no question {min(unknown)}.")
    lasting = {}
    wordings = {}
    for key, text in answers.items():
        if questions[key]["is_saved"]:
            lasting[key] = text
            wordings[key] = _wording(questions[key], text)
    save_answers(actor, lasting, job.kind, wordings)
    return read_again(actor, job, dry_run=True, answers=answers)


def confirm(actor: Actor, preview: Job) -> Job:
    """Import the files of a preview, provided that the records are still as it saw them."""
    if preview.kind not in SCHEMAS or preview.status != Job.Status.DONE or not preview.options.get("dry_run"):
        raise InputError("Only a preview without errors can be confirmed.")
    options = {**preview.options, "dry_run": False}
    if basis := (preview.result or {}).get("basis"):
        options["basis"] = basis
    return _submit(actor, preview.kind, list(preview.uploads.all()), options)


def _wording(question: Mapping[str, Any], answer: str) -> str:
    labels = {}
    for choice in question["choices"]:
        labels[choice["value"]] = choice["label"]
    return f"{question['text']} — {labels.get(answer, answer)}"


def _answers_for_these_files(job: Job) -> dict[str, str]:
    """The job's answers, without the saved ones, since the site may have changed or forgotten those."""
    saved = job.options.get("saved_answers", {})
    given = job.options.get("answers", {})
    return {key: text for key, text in given.items() if saved.get(key) != text}


def _with_what_is_saved(actor: Actor, kind: str, options: dict[str, Any]) -> dict[str, Any]:
    """The options with the site's mapping and answers, so that confirming reads the file as the preview did."""
    mapping = mapping_of(actor.site, kind) | options.get("own_mapping", {})
    return {**options, "mapping": mapping, "saved_answers": answers_of(actor.site, kind)}


def _submit(actor: Actor, kind: str, kept: list[Upload], options: dict[str, Any]) -> Job:
    earlier = actor.site.jobs.filter(uploads=kept[0], status=Job.Status.DONE)
    options["replaces"] = []
    for job in earlier:
        if not job.options.get("dry_run"):
            options["replaces"].append(str(job.pk))
    suffix = " preview" if options.get("dry_run") else ""
    title = f"{SCHEMAS[kind].title}{suffix}: {uploads.job_title(kept)}"
    return jobs.submit(actor, kind, title=title, options=options, uploads=kept)
