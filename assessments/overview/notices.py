"""Notices: what has gone wrong lately that nobody may have been watching."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from django.db.models import Exists, Max, OuterRef, Subquery
from django.db.models.fields.json import KT
from django.urls import reverse
from django.utils import timezone

from alarmreg.common.formatting import join_with_and, pluralize_count, without_flags
from alarmreg.core.models import Console, Job, Site
from alarmreg.feeds.selectors import feed_statuses
from alarmreg.journal.models import Share
from alarmreg.permits.models import State
from alarmreg.register.models import AlarmRevision
from assessments.bypasses.statuses import PermitStatus, PermitStatuses
from assessments.kpis.results import Window
from assessments.kpis.windows import windows_of
from assessments.reports.schedules.failures import failures_of
from assessments.verdicts.models import Standing, Verdict

RECENT = timedelta(days=7)


NoticeKind = Literal[
    "lost_credit",
    "silent_export",
    "failed_import",
    "silence",
    "new_console",
    "near_match",
    "overrun_permit",
    "failed_report",
]
Windows = Sequence[tuple[Console, Window | None]]


class Notice(NamedTuple):
    key: str
    kind: NoticeKind
    at: datetime
    text: str
    url: str


def notices_of(
    site: Site, windows: Windows | None = None, permits: Sequence[PermitStatus] | None = None
) -> list[Notice]:
    """The site's notices, the newest first. A caller that has the windows or the current permits passes them."""
    now = timezone.now()
    found = [
        *lost_credits(site, now),
        *silent_exports(site, now),
        *failed_imports(site, now),
        *failed_reports(site, now),
        *silences(site, windows_of(site) if windows is None else windows),
        *new_consoles(site, now),
        *open_near_matches(site, now),
        *overrun_permits(PermitStatuses(site).current() if permits is None else permits),
    ]
    return sorted(found, key=lambda notice: notice.at, reverse=True)


def lost_credits(site: Site, now: datetime) -> Iterator[Notice]:
    """A claim lost its credit in the last week, and has not regained it."""
    verdicts = Verdict.objects.filter(claim=OuterRef("pk")).values("pk")
    credits = verdicts.filter(outcome="credited")
    once_credited = site.claims.filter(Exists(credits), retired=False)
    uncredited = Standing.objects.filter(claim__in=once_credited).exclude(outcome="credited").order_by()
    uncredited = uncredited.annotate(last_credited=Subquery(credits[:1]))
    after_last_credit = verdicts.filter(pk__gt=OuterRef("last_credited")).order_by("pk")
    loss_ids = uncredited.values(loss=Subquery(after_last_credit[:1]))
    losses = Verdict.objects.filter(pk__in=loss_ids, judged_at__gte=now - RECENT)
    losses = losses.select_related("claim__site", "claim__alarm", "claim__scenario")
    for loss in losses.defer("snapshot", "result", "versions").annotate(reason=KT("result__reasons__0")):
        text = f"{loss.claim} lost its credit. {loss.reason or ''}"
        url = loss.claim.get_absolute_url()
        yield Notice(f"verdict {loss.pk}", "lost_credit", loss.judged_at, text, url)


def overrun_permits(permits: Sequence[PermitStatus]) -> Iterator[Notice]:
    """A bypass permit is past its end and not closed, or its alarm has not come back."""
    for status in permits:
        permit = status.permit
        if status.state == State.OVERRUN:
            at = permit.closed_at or permit.end
            yield Notice(f"permit {permit.pk} {at}", "overrun_permit", at, status.sentence, permit.get_absolute_url())


def silent_exports(site: Site, now: datetime) -> Iterator[Notice]:
    """A collector's feed is silent or keeps failing, or an ingest token has delivered nothing for three times its usual
    wait. That silence must last at least an hour, or 33 days after only one delivery. To end the notice of a source
    that is no longer used, remove its feed or revoke its token.
    """
    for feed in feed_statuses(site, now, details=False):
        trouble = feed.trouble
        if trouble and now > trouble.notice_at:
            url = reverse("feeds", args=[site.slug])
            yield Notice(f"{feed.key} {trouble.since}", "silent_export", trouble.notice_at, trouble.text, url)


def failed_imports(site: Site, now: datetime) -> Iterator[Notice]:
    """An import failed in the last week. Previews do not count.

    Only the last failure of each kind of import from each sender is given.
    """
    failed = site.jobs.filter(status=Job.Status.FAILED, created_at__gte=now - RECENT, uploads__isnull=False).distinct()
    latest = {}
    for job in reversed(failed[:200]):
        if not job.options.get("dry_run"):
            latest[job.kind, job.user_id, job.token_id] = job
    for job in latest.values():
        cause = without_flags(job.error.splitlines()[0]) if job.error else ""
        text = f"{job.title} failed. {cause}"
        yield Notice(f"job {job.pk}", "failed_import", job.created_at, text, reverse("job", args=[site.slug, job.pk]))


def failed_reports(site: Site, now: datetime) -> Iterator[Notice]:
    """A scheduled report is overdue, could not be made or mailed, or in the last week may not have arrived."""
    for failure in failures_of(site, now):
        url = reverse("reports", args=[site.slug], fragment="schedules")
        yield Notice(failure.key, "failed_report", failure.at, failure.text, url)


def silences(site: Site, windows: Windows) -> Iterator[Notice]:
    """A console's window leaves out a silence that is out of character.

    Only the console's latest silence is given.
    """
    for console, window in windows:
        if window is None or not window.silences:
            continue
        *earlier, silence = window.silences
        start = timezone.localtime(silence.start, site.zone)
        end = timezone.localtime(silence.end, site.zone)
        text = (
            f"{console} was silent from {start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M}, "
            "which is out of character: the same hours of other weeks hold "
            f"about {silence.usual_rows:,} rows. That time is left out of its window. Check that the export ran."
        )
        if earlier:
            verb = "is" if len(earlier) == 1 else "are"
            text += f" So {verb} {pluralize_count(len(earlier), 'earlier silence')}."
        url = reverse("rulings", args=[site.slug, console.pk])
        yield Notice(f"silence {console.pk} {silence.start}", "silence", silence.end, text, url)


def new_consoles(site: Site, now: datetime) -> Iterator[Notice]:
    """In the last week, a feed reported other consoles' alarms under a console that has none in the register."""
    has_alarms = Exists(AlarmRevision.objects.filter(console=OuterRef("pk")))
    for console in site.consoles.filter(~has_alarms):
        journals = Share.objects.filter(console=console, journal_import__withdrawn_at=None)
        snapshots = console.dcs_snapshots.filter(withdrawn_at=None)
        deliveries = [
            journals.aggregate(at=Max("journal_import__created_at"))["at"],
            snapshots.aggregate(at=Max("job__created_at"))["at"],
        ]
        at = max(filter(None, deliveries), default=None)
        if at is None or now - at > RECENT:
            continue
        reported = site.alarms.filter(retired=False, tag_key__in=site.seen_tags.filter(console=console).values("tag"))
        if homes := sorted(set(reported.values_list("latest__console__name", flat=True))):
            text = (
                f"A feed has made the new console {console} out of alarms that the register has on {join_with_and(homes)}. "
                "Their states still count, but their load does not. Correct the feed's console, or move the alarms."
            )
            yield Notice(f"console {console.pk}", "new_console", at, text, console.get_absolute_url())


def open_near_matches(site: Site, now: datetime) -> Iterator[Notice]:
    """A claimed alarm has a near match that no approver has answered.

    These are found when the claims are judged.
    """
    waiting = Standing.objects.of(site).among_the_few(has_open_near_match=True)
    if tags := sorted(set(waiting.values_list("claim__alarm__tag", flat=True))):
        some = join_with_and([*tags[:3], f"{len(tags) - 3:,} more"] if len(tags) > 4 else tags)
        text = f"Imported files have near matches of {some}. Their good news counts once an approver confirms them."
        yield Notice(f"near matches {tags}", "near_match", now, text, reverse("near-matches", args=[site.slug]))


# The function that finds each kind of notice. The manual prints the first paragraph of its docstring.
FINDERS: dict[NoticeKind, Callable[..., Iterator[Notice]]] = {
    "lost_credit": lost_credits,
    "silent_export": silent_exports,
    "failed_import": failed_imports,
    "silence": silences,
    "new_console": new_consoles,
    "near_match": open_near_matches,
    "overrun_permit": overrun_permits,
    "failed_report": failed_reports,
}
