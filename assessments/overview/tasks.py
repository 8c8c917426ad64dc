"""The overview's work in the background: the digest, the daily tally, and the statuses of the scenarios.

The digest is at most one e-mail a day to each member of a site, and only when there is news.
"""

import logging
from datetime import timedelta
from smtplib import SMTPDataError, SMTPRecipientsRefused

from celery.signals import worker_ready
from django.conf import settings
from django.core.mail import EmailMessage
from django.dispatch import receiver
from django.template.loader import render_to_string
from django.utils import timezone

from alarmreg.celery import app, queue_after_commit
from alarmreg.common.formatting import pluralize_count
from alarmreg.core.models import Site
from assessments.lopa.statuses import ScenarioStatuses
from assessments.overview.notices import Notice, notices_of
from assessments.overview.site_summaries import take_tally
from assessments.verdicts.tasks import many_judged

logger = logging.getLogger(__name__)

DIGEST_INTERVAL = timedelta(days=1)


@app.task
def send_digests() -> None:
    for site in Site.objects.all() if settings.SENDS_EMAIL else ():
        try:
            send_digest(site)
        except OSError:  # SMTP's errors too. Nothing is marked as sent, so the next run tries again.
            logger.exception("The digest of %s could not be sent", site.slug)


def send_digest(site: Site) -> None:
    """E-mail the news to the site's members. Each address has its own record, so one that is refused is tried again alone."""
    members = site.memberships.filter(user__is_active=True).exclude(email="")
    addresses = sorted(set(members.values_list("email", flat=True)))
    notices = None
    for address in addresses:
        last = site.digests.filter(address__in=[address, ""]).first()
        if last and timezone.now() - last.sent_at < DIGEST_INTERVAL:
            continue
        if notices is None:
            notices = notices_of(site)
        already_told = last.keys if last else []
        news = [notice for notice in notices if notice.key not in already_told]
        if news and _is_delivered(site, address, news):
            site.digests.create(address=address, sent_at=timezone.now(), keys=[notice.key for notice in notices])


def _is_delivered(site: Site, address: str, news: list[Notice]) -> bool:
    body = render_to_string("overview/digest.txt", {"site": site, "notices": news, "base": settings.PUBLIC_URL})
    subject = " ".join(f"{site}: {pluralize_count(len(news), 'thing')} to look at".split())
    try:
        EmailMessage(subject, body, to=[address]).send()
    except (SMTPRecipientsRefused, SMTPDataError, ValueError) as error:
        logger.warning("The digest of %s was refused for %s, and will be tried again: %s", site.slug, address, error)
        return False
    return True


@app.task
def take_tallies() -> None:
    """Send a message for each site, so that one site's fault stops no other."""
    for site_id in Site.objects.values_list("pk", flat=True):
        queue_after_commit(tally_site, site_id)


@app.task
def tally_site(site_id: int) -> None:
    if site := Site.objects.filter(pk=site_id).first():
        take_tally(site)


@app.task
def share_statuses(site_id: int) -> None:
    """Work out the site's scenarios ahead of the overview's next visitor."""
    if site := Site.objects.filter(pk=site_id).first():
        ScenarioStatuses(site).share()


@receiver(many_judged)
def refresh_after_judging(site: Site, **signal: object) -> None:
    queue_after_commit(share_statuses, site.pk)


@worker_ready.connect
def refresh_at_start(**signal: object) -> None:
    if "jobs" in app.amqp.queues.consume_from:
        take_tallies()  # which shares the statuses too
