"""Adding, changing and removing a report schedule."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.utils import timezone

from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import Changes, assign_fields, log, write_transaction
from alarmreg.core.models import Console, Membership
from assessments.reports.models import SETTLING_TIME, Delivery, Paper, ReportSchedule


def create_schedule(
    actor: Actor,
    *,
    kind: str,
    frequency: str,
    console: Console | None = None,
    paper: str = Paper.A4,
    recipients: Sequence[Membership] = (),
) -> ReportSchedule:
    """Add a schedule. Its first report is the next that falls due."""
    with write_transaction(actor, Ability.EDIT):
        site = actor.site
        if console and console.site_id != site.pk:
            raise ValidationError({"console": "The site has no such console."})
        day = timezone.localdate(timezone.now() - SETTLING_TIME, site.zone)
        schedule = ReportSchedule(site=site, owner=actor.user, next_period_start=day)
        changes = assign_fields(schedule, {"kind": kind, "frequency": frequency, "console": console, "paper": paper})
        if site.report_schedules.filter(kind=kind, frequency=frequency, console=console).exists():
            raise InputError("This report has such a schedule already. Change who gets it there.")
        schedule.next_period_start = schedule.period_of(day).first_day
        schedule.save()
        log(actor, "created", schedule, {**changes, **_set_recipients(schedule, recipients)})
        return schedule


def update_schedule(
    actor: Actor, schedule: ReportSchedule, *, paper: str | None = None, recipients: Sequence[Membership] | None = None
) -> ReportSchedule:
    with write_transaction(actor, Ability.EDIT):
        schedule = _reloaded(actor, schedule)
        changes = dict(assign_fields(schedule, {"paper": paper or schedule.paper}))
        schedule.save(update_fields=["paper"])
        if recipients is not None:
            changes |= _set_recipients(schedule, recipients)
        if changes:
            log(actor, "changed", schedule, changes)
        return schedule


def remove_schedule(actor: Actor, schedule: ReportSchedule) -> None:
    """Remove a schedule, and any mail that it has yet to send. The reports that it made are kept."""
    with write_transaction(actor, Ability.EDIT):
        schedule = _reloaded(actor, schedule)
        log(actor, "removed", schedule)
        schedule.delete()


def _reloaded(actor: Actor, schedule: ReportSchedule) -> ReportSchedule:
    current = actor.site.report_schedules.filter(pk=schedule.pk).first()
    if current is None:
        raise InputError("The site has no such schedule. Someone may have removed it.")
    return current


def _set_recipients(schedule: ReportSchedule, recipients: Sequence[Membership]) -> Changes:
    for member in recipients:
        if member.site_id != schedule.site_id:
            raise ValidationError({"recipients": "Only the site's members can get its reports."})
        if not member.email:
            message = f"{member} has no e-mail address. An admin can give one under Settings, Members."
            raise ValidationError({"recipients": message})
    before = _recipient_names(schedule)
    schedule.recipients.set(recipients)
    unsent = Delivery.objects.filter(scheduled_report__schedule=schedule, status=Delivery.Status.WAITING)
    unsent.exclude(member__in=recipients).delete()
    after = _recipient_names(schedule)
    return {"recipients": (before, after)} if before != after else {}


def _recipient_names(schedule: ReportSchedule) -> list[str]:
    return list(schedule.recipients.values_list("user__username", flat=True))
