from datetime import datetime
from itertools import zip_longest
from typing import Any

from django import template

from alarmreg.core.models import Console, Job
from alarmreg.journal.models import Share

register = template.Library()


@register.filter
def as_time(text: str | None) -> datetime | None:
    return datetime.fromisoformat(text) if text else None


@register.filter
def by_console(job: Job) -> list[tuple[Console | None, dict[str, Any]]]:
    """Each row of a summary's consoles with the console itself, whatever it is called now. A dry run has none."""
    rows = (job.result or {})["consoles"]
    shares = Share.objects.filter(journal_import__job=job).select_related("console")
    return list(zip_longest([share.console for share in shares], rows))
