"""Mailing the scheduled reports that are made.

A delivery is marked as being sent before its message goes, and only one scheduler can mark it. It is tried again only
if the mail server certainly did not take the message. Where that is unknown, a notice says so instead.
"""

import logging
from contextlib import suppress
from smtplib import SMTPRecipientsRefused, SMTPResponseException

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from alarmreg.core.models import Job, Site
from assessments.reports.models import Delivery

logger = logging.getLogger(__name__)

MAX_ATTACHMENT_BYTES = 7_000_000  # encoded, that is under the 10 MB at which many mail servers stop


def mail_reports(site: Site) -> None:
    for delivery in _ready_to_send(site):
        connection = get_connection()
        try:
            message = _message_for(delivery)
            connection.open()
        except OSError as error:  # SMTP's errors too
            _record_failure(_row(delivery, Delivery.Status.WAITING), Delivery.Status.WAITING, error)
        else:
            message.connection = connection
            _send_once(delivery, message)
        finally:
            with suppress(OSError):
                connection.close()


def _ready_to_send(site: Site) -> QuerySet[Delivery]:
    deliveries = Delivery.objects.filter(
        member__site=site,
        member__user__is_active=True,
        status=Delivery.Status.WAITING,
        scheduled_report__job__status=Job.Status.DONE,
    )
    return deliveries.select_related("member__site", "scheduled_report__job__report")


def _row(delivery: Delivery, status: Delivery.Status) -> QuerySet[Delivery]:
    """The delivery's row, if it still has this status. A member who has left has none."""
    return Delivery.objects.filter(pk=delivery.pk, status=status)


def _send_once(delivery: Delivery, message: EmailMessage) -> None:
    waiting = _row(delivery, Delivery.Status.WAITING)
    if not waiting.update(status=Delivery.Status.SENDING, tried_at=timezone.now(), error=""):
        return
    sending = _row(delivery, Delivery.Status.SENDING)
    try:
        message.send()
    except (SMTPResponseException, SMTPRecipientsRefused, ValueError) as refusal:
        _record_failure(sending, Delivery.Status.WAITING, refusal)
    except OSError as error:  # the line was lost, perhaps after the server had taken the message
        _record_failure(sending, Delivery.Status.SENDING, error)
    else:
        sending.update(status=Delivery.Status.SENT)


def _record_failure(row: QuerySet[Delivery], status: Delivery.Status, error: Exception) -> None:
    """Keep the cause in words that every member may read. The log has the server's own."""
    logger.warning("A scheduled report could not be mailed: %r", error)
    if isinstance(error, SMTPRecipientsRefused | ValueError):
        cause = "The address was refused."
    elif isinstance(error, SMTPResponseException):
        cause = f"The mail server refused it with the code {error.smtp_code}."
    elif status == Delivery.Status.SENDING:
        cause = "The connection to the mail server was lost."
    else:
        cause = "The mail server or the stored report could not be reached."
    row.update(status=status, tried_at=timezone.now(), error=cause)


def _message_for(delivery: Delivery) -> EmailMessage:
    site = delivery.member.site
    job = delivery.scheduled_report.job
    report = job.report
    is_attached = report.file.size <= MAX_ATTACHMENT_BYTES
    context = {"site": site, "job": job, "is_attached": is_attached}
    if settings.PUBLIC_URL:
        context["url"] = settings.PUBLIC_URL + reverse("job", args=[site.slug, job.pk])
    subject = " ".join(f"{site}: {job.title}".split())
    message = EmailMessage(subject, render_to_string("reports/mail.txt", context), to=[delivery.member.email])
    if is_attached:
        with report.file.open("rb") as file:
            message.attach(report.name, file.read(), "application/pdf")
    return message
