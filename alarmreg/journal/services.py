from collections.abc import Iterable
from datetime import datetime
from typing import Any

from django.core.files import File

from alarmreg.core import jobs, uploads
from alarmreg.core.access import Ability, Actor
from alarmreg.core.models import Job


def import_journal(
    actor: Actor,
    files: "Iterable[File[Any]]",
    *,
    console: str = "",
    layout: str | None = None,
    date_order: str | None = None,
    start: datetime | None = None,
    end: datetime | None = None,
) -> Job:
    """The job's result has a `headline`, and `warnings` as a list of sentences."""
    actor.require(Ability.INGEST)
    kept = uploads.keep(files)
    options = {"console": console, "layout": layout, "date_order": date_order}
    return jobs.submit(actor, "journal", title=f"Journal: {uploads.titled(kept)}", options=options, uploads=kept)
