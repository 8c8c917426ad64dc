"""What has gone wrong lately that nobody may have been watching."""

import statistics
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Literal, NamedTuple

from django.db.models import OuterRef, Subquery
from django.db.models.fields.json import KT
from django.urls import reverse
from django.utils import timezone

from alarmreg.core.models import Job, Site
from alarmreg.display import without_flags
from assessments.verdicts.models import Standing, Verdict

RECENT = timedelta(days=7)
LEAST_SILENCE = timedelta(hours=1)
UNKNOWN_RHYTHM = timedelta(days=11)  # three of these are a little over a month
POSTS_CONSIDERED = 12


class Notice(NamedTuple):
    key: str
    kind: Literal["lost_credit", "silent_export", "failed_import"]
    at: datetime
    text: str
    url: str


def notices_of(site: Site) -> list[Notice]:
    now = timezone.now()
    found = [*lost_credits(site, now), *silent_exports(site, now), *failed_imports(site, now)]
    return sorted(found, key=lambda notice: notice.at, reverse=True)


def lost_credits(site: Site, now: datetime) -> Iterator[Notice]:
    """Claims that were credited within the week and are not now."""
    own = Verdict.objects.filter(claim=OuterRef("pk")).values("pk")
    uncredited = Standing.objects.of(site).exclude(outcome="credited").order_by()
    with_last = uncredited.annotate(last_credited=Subquery(own.filter(outcome="credited")[:1]))
    next_ones = with_last.values(fall=Subquery(own.filter(pk__gt=OuterRef("last_credited")).order_by("pk")[:1]))
    falls = Verdict.objects.filter(pk__in=next_ones, judged_at__gte=now - RECENT)
    rows = falls.select_related("claim__site", "claim__alarm", "claim__scenario").defer(
        "snapshot", "result", "versions"
    )
    for fall in rows.annotate(reason=KT("result__reasons__0")):
        text, url = f"{fall.claim} lost its credit. {fall.reason or ''}", fall.claim.get_absolute_url()
        yield Notice(f"verdict {fall.pk}", "lost_credit", fall.judged_at, text, url)


def silent_exports(site: Site, now: datetime) -> Iterator[Notice]:
    """Ingest tokens that have delivered nothing for three times their usual wait. Revoking one ends its notice."""
    for token in site.tokens.filter(scope="ingest", revoked_at=None):
        posts = list(
            site.jobs.filter(token=token, status=Job.Status.DONE).values_list("created_at", flat=True)[
                :POSTS_CONSIDERED
            ]
        )
        # Posts in one burst, such as a file for each console, are one delivery.
        waits = [later - earlier for later, earlier in pairwise(posts) if later - earlier > timedelta(seconds=30)]
        usual = statistics.median_high(waits) if waits else UNKNOWN_RHYTHM
        if posts and now - posts[0] > (patience := max(3 * usual, LEAST_SILENCE)):
            expired = " Its token has expired." if token.expires_at <= now else ""
            last = timezone.localtime(posts[0], site.zone)
            text = f"The export job “{token.name or token.prefix}” has delivered nothing since {last:%Y-%m-%d %H:%M}.{expired}"
            yield Notice(
                f"token {token.pk} {posts[0]}",
                "silent_export",
                posts[0] + patience,
                text,
                reverse("imports", args=[site.slug]),
            )


def failed_imports(site: Site, now: datetime) -> Iterator[Notice]:
    """The last failure of each kind of import from each sender. A preview that fails has been seen by its sender."""
    failed = site.jobs.filter(status=Job.Status.FAILED, created_at__gte=now - RECENT, uploads__isnull=False).distinct()
    latest = {
        (job.kind, job.user_id, job.token_id): job for job in reversed(failed[:200]) if not job.options.get("dry_run")
    }
    for job in latest.values():
        text = f"{job.title} failed. {without_flags(job.error.splitlines()[0]) if job.error else ''}"
        yield Notice(f"job {job.pk}", "failed_import", job.created_at, text, reverse("job", args=[site.slug, job.pk]))
