"""Taking a collector's reports, and removing a feed that has been shut down."""

from datetime import datetime, timedelta
from uuid import UUID

from django.utils import timezone

from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import log, write_transaction
from alarmreg.core.jobs import visible_to
from alarmreg.core.models import Job
from alarmreg.feeds.models import Feed

MAX_FEEDS = 1000
SAME_RUN = timedelta(seconds=30)  # reports or posts that come closer together say nothing of the schedule


def report_feed(
    actor: Actor,
    *,
    name: str,
    console: str,
    kind: str,
    max_silence_h: float = 24,
    last_job: UUID | None = None,
    read_up_to: datetime | None = None,
    waiting: int = 0,
    refused: int = 0,
    is_failing: bool = False,
    error: str = "",
) -> Feed:
    """Only a new feed goes on the audit trail, since a report comes every minute. The last error stays after it is over."""
    now = timezone.now()
    with write_transaction(actor, Ability.INGEST):
        feed = actor.site.feeds.filter(name=name).first() or Feed(site=actor.site, name=name)
        is_new = feed.pk is None
        if is_new and actor.site.feeds.count() >= MAX_FEEDS:
            raise InputError(f"A site has at most {MAX_FEEDS:,} feeds. Remove those that have been shut down.")
        if now - feed.reported_at > SAME_RUN:
            feed.report_interval_s = (now - feed.reported_at).total_seconds()
        elif now - feed.created_at > SAME_RUN and feed.report_interval_s is None:
            feed.report_interval_s = SAME_RUN.total_seconds()
        feed.reported_at = now
        feed.console = console
        feed.kind = kind
        feed.token = actor.token
        feed.max_silence_h = max_silence_h
        feed.delivered_at = (last_job and _finished_at(actor, last_job)) or feed.delivered_at
        feed.read_up_to = min(read_up_to, now) if read_up_to else None
        feed.waiting = waiting
        feed.refused = refused
        feed.failing_since = (feed.failing_since or now) if is_failing else None
        if error:
            feed.last_error = error
            feed.last_error_at = now
        feed.save()
        if is_new:
            log(actor, "created", feed, {"console": (None, console), "kind": (None, kind)})
        return feed


def remove_feed(actor: Actor, feed: Feed) -> None:
    """It ends the feed's notice. What it delivered stays, and its next report would bring it back."""
    with write_transaction(actor, Ability.EDIT):
        log(actor, "removed", feed, {"console": (feed.console, None), "kind": (feed.kind, None)})
        feed.delete()


def _finished_at(actor: Actor, job_id: UUID) -> datetime | None:
    """The time of a delivery is the site's own record, and not the collector's word."""
    done = visible_to(actor).filter(pk=job_id, status=Job.Status.DONE)
    return done.values_list("finished_at", flat=True).first()
