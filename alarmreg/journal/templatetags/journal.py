from datetime import datetime, timedelta
from itertools import zip_longest
from typing import Any

from django import template

from alarmreg.core.models import Console, Job
from alarmreg.journal import store
from alarmreg.journal.models import Share
from alarmreg.register.models import policy_of

register = template.Library()


@register.filter
def as_time(text: str | None) -> datetime | None:
    return datetime.fromisoformat(text) if text else None


@register.filter
def by_console(job: Job) -> list[tuple[Console | None, dict[str, Any]]]:
    """Each row of a summary's consoles with the console itself, whatever it is called now. A dry run has none."""
    rows = (job.result or {})["consoles"]
    shares = Share.objects.filter(journal_import__job=job).select_related("console__site")
    return list(zip_longest([share.console for share in shares], rows))


@register.filter
def has_old_journal(console: Console | None) -> bool:
    """Whether all that the console has, from any import, ended too long ago to measure it."""
    if console is None or not (spans := store.coverage(console)):
        return False
    site = console.site
    return spans[-1].end < site.start_of(site.today() - timedelta(days=policy_of(site).limits.window_age_days))
