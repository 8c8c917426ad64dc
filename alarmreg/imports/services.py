"""Starting an import of the register or of scenarios."""

from collections.abc import Iterable
from typing import Any

from django.core.files import File

from alarmreg.core import jobs, uploads
from alarmreg.core.access import Ability, Actor
from alarmreg.core.models import Job, Upload
from alarmreg.errors import InputError
from alarmreg.imports.mappings import mapping_of

TABLES = ("register", "scenarios")


def import_table(actor: Actor, kind: str, files: "Iterable[File[Any]]", **options: Any) -> Job:
    """`kind` is one of TABLES. The options are `dry_run`, `console`, `date_order`, `mapping` and `face_value`."""
    actor.require(Ability.EDIT)
    if kind == "register":  # kept with the job, so that confirming reads the file as the preview did
        options["mapping"] = mapping_of(actor.site) | options.get("mapping", {})
    return _submit(actor, kind, uploads.keep(files), options)


def preview_again(actor: Actor, job: Job) -> Job:
    """The same files, read by the site's mapping as it is now."""
    options = {name: value for name, value in job.options.items() if name != "basis"}
    options |= {"dry_run": True, "mapping": mapping_of(actor.site)}
    return _submit(actor, job.kind, list(job.uploads.all()), options)


def confirm(actor: Actor, preview: Job) -> Job:
    """Import the files of a preview, provided that the records are still as it saw them."""
    if preview.kind not in TABLES or preview.status != Job.Status.DONE or not preview.options.get("dry_run"):
        raise InputError("Only a preview without errors can be confirmed.")
    options = {**preview.options, "dry_run": False, "basis": (preview.result or {})["basis"]}
    return _submit(actor, preview.kind, list(preview.uploads.all()), options)


def _submit(actor: Actor, kind: str, kept: list[Upload], options: dict[str, Any]) -> Job:
    title = f"{kind.capitalize()}{' preview' if options.get('dry_run') else ''}: {uploads.titled(kept)}"
    return jobs.submit(actor, kind, title=title, options=options, uploads=kept)
