"""The digest: at most one e-mail a day for a site, and only when there is news."""

import logging
from datetime import timedelta

from django.conf import settings
from django.core.mail import EmailMessage
from django.template.loader import render_to_string
from django.utils import timezone

from alarmreg.celery import app
from alarmreg.core.models import Site
from alarmreg.display import counted
from assessments.overview.notices import notices_of

logger = logging.getLogger(__name__)

PAUSE = timedelta(days=1)


@app.task
def send_digests() -> None:
    for site in Site.objects.all() if settings.SENDS_EMAIL else ():
        try:
            send_digest(site)
        except OSError:  # SMTP's errors too. Nothing is marked as sent, so the next run tries again.
            logger.exception("The digest of %s could not be sent", site.slug)


def send_digest(site: Site) -> None:
    last, now = site.digests.first(), timezone.now()
    addresses = list(site.memberships.filter(user__is_active=True).exclude(email="").values_list("email", flat=True))
    if not addresses or (last and now - last.sent_at < PAUSE):
        return
    notices = notices_of(site)
    if news := [notice for notice in notices if not last or notice.key not in last.keys]:
        body = render_to_string("overview/digest.txt", {"site": site, "notices": news, "base": settings.PUBLIC_URL})
        subject = " ".join(f"{site}: {counted(len(news), 'thing')} to look at".split())
        EmailMessage(subject, body, to=addresses).send()
        site.digests.create(sent_at=now, keys=[notice.key for notice in notices])
