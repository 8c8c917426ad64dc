"""How each feed is doing, for the Feeds page and for the overview's notices."""

import statistics
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Literal, NamedTuple

from django.db.models import Max
from django.utils import timezone

from alarmreg.common.formatting import without_flags
from alarmreg.core.models import Job, Site, Token
from alarmreg.feeds.models import Feed
from alarmreg.feeds.services import SAME_RUN
from alarmreg.journal.models import Share

MIN_SILENCE = timedelta(hours=1)
DEFAULT_DELIVERY_INTERVAL = timedelta(days=11)  # three of these are a little over a month
POSTS_CONSIDERED = 12
EXPORT_JOB = "export_job"

Status = Literal["working", "failing", "silent"]


class Trouble(NamedTuple):
    status: Status
    since: datetime
    notice_at: datetime  # a short failure is not worth a notice
    text: str


@dataclass(frozen=True)
class FeedStatus:
    """A collector's feed, or else an ingest token that some other export job posts with."""

    key: str
    name: str
    kind: str
    last_delivery: datetime | None
    trouble: Trouble | None
    id: int | None = None  # only of a collector's feed
    console: str = ""
    read_up_to: datetime | None = None
    waiting: int | None = None
    refused: int | None = None
    last_error: str = ""
    last_error_at: datetime | None = None

    @property
    def status(self) -> Status:
        return self.trouble.status if self.trouble else "working"

    @property
    def kind_label(self) -> str:
        return "Export job" if self.kind == EXPORT_JOB else Feed.Kind(self.kind).label

    @property
    def lag_s(self) -> float | None:
        """How far the site's journal is behind the present."""
        if self.read_up_to is None:
            return None
        return max((timezone.now() - self.read_up_to).total_seconds(), 0)


def feed_statuses(site: Site, now: datetime, *, details: bool = True) -> list[FeedStatus]:
    """Without `details`, an export job has no lag and no error, and is left out until it has delivered."""
    statuses = [_of_feed(site, feed, now) for feed in site.feeds.select_related("token")]
    for token in site.tokens.filter(scope="ingest", revoked_at=None, feeds=None):
        if status := _of_export_job(site, token, now, details=details):
            statuses.append(status)
    return statuses


def _of_feed(site: Site, feed: Feed, now: datetime) -> FeedStatus:
    return FeedStatus(
        key=f"feed {feed.pk}",
        name=feed.name,
        kind=feed.kind,
        last_delivery=feed.delivered_at,
        trouble=_trouble_of_feed(site, feed, now),
        id=feed.pk,
        console=feed.console,
        read_up_to=feed.read_up_to,
        waiting=feed.waiting,
        refused=feed.refused,
        last_error=feed.last_error,
        last_error_at=feed.last_error_at,
    )


def _trouble_of_feed(site: Site, feed: Feed, now: datetime) -> Trouble | None:
    subject = f"The feed “{feed.name}”"
    interval = timedelta(seconds=feed.report_interval_s) if feed.report_interval_s else DEFAULT_DELIVERY_INTERVAL
    overdue_at = feed.reported_at + _patience(interval)
    if now > overdue_at:
        text = f"{subject} has not reported since {_local(site, feed.reported_at)}.{_token_fault(feed.token, now)}"
        return Trouble("silent", feed.reported_at, overdue_at, text)
    if feed.failing_since:
        text = f"{subject} has been failing since {_local(site, feed.failing_since)}. {feed.last_error}"
        return Trouble("failing", feed.failing_since, feed.failing_since + MIN_SILENCE, text.strip())
    newest = feed.read_up_to or feed.created_at
    stale_at = newest + timedelta(hours=feed.max_silence_h)
    if feed.reported_at > stale_at:
        text = (
            f"{subject} has found nothing new since {_local(site, newest)}. Check that its source is still written to."
        )
        return Trouble("silent", newest, stale_at, text)
    return None


def _of_export_job(site: Site, token: Token, now: datetime, *, details: bool) -> FeedStatus | None:
    """It is silent once it has delivered nothing for three times its usual wait."""
    jobs = site.jobs.filter(token=token)
    posts = dict(jobs.filter(status=Job.Status.DONE).values_list("pk", "created_at")[:POSTS_CONSIDERED])
    last_post = max(posts.values(), default=None)
    name = token.name or token.prefix
    trouble = None
    if last_post:
        overdue_at = last_post + _patience(_usual_wait(list(posts.values())))
        text = (
            f"The export job “{name}” has delivered nothing since {_local(site, last_post)}.{_token_fault(token, now)}"
        )
        trouble = Trouble("silent", last_post, overdue_at, text) if now > overdue_at else None
    status = FeedStatus(f"token {token.pk}", name, EXPORT_JOB, last_post, trouble)
    if not details:
        return status if posts else None
    failed = jobs.filter(status=Job.Status.FAILED).only("error", "created_at", "site_id").first()
    if not (posts or failed):
        return None
    shares = Share.objects.filter(journal_import__job__in=list(posts), journal_import__withdrawn_at=None)
    status = replace(status, read_up_to=shares.aggregate(end=Max("end"))["end"])
    return _with_failure(status, failed) if failed else status


def _with_failure(status: FeedStatus, failed: Job) -> FeedStatus:
    error = without_flags(failed.error.partition("\n")[0])
    trouble = status.trouble
    if trouble is None and failed.created_at > (status.last_delivery or failed.created_at - SAME_RUN):
        trouble = Trouble("failing", failed.created_at, failed.created_at, "Its latest import failed.")
    return replace(status, trouble=trouble, last_error=error, last_error_at=failed.created_at)


def _usual_wait(posts: list[datetime]) -> timedelta:
    """`posts` are newest first. Those in one burst, such as a file for each console, are one delivery."""
    waits = [later - earlier for later, earlier in pairwise(posts)]
    waits = [wait for wait in waits if wait > SAME_RUN]
    return statistics.median_high(waits) if waits else DEFAULT_DELIVERY_INTERVAL


def _patience(usual_wait: timedelta) -> timedelta:
    return max(3 * usual_wait, MIN_SILENCE)


def _token_fault(token: Token | None, now: datetime) -> str:
    if token and token.revoked_at:
        return " Its token has been revoked."
    return " Its token has expired." if token and token.expires_at <= now else ""


def _local(site: Site, time: datetime) -> str:
    return f"{timezone.localtime(time, site.zone):%Y-%m-%d %H:%M}"
