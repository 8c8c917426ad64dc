"""The life of a piece of planned work: done, reopened if its alarm comes back, or dropped."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone

from alarmreg.common.errors import ConflictError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import SCHEDULE, AuditEvent, assign_fields, lock_site, log, log_by_name, write_transaction
from alarmreg.core.models import Console, Site
from alarmreg.register.models import Alarm, AlarmRevision, policy_of
from alarmreg.register.policy import Policy
from assessments.improvement.draft_designs import DELAYS, is_removed
from assessments.improvement.measurement import measure_work
from assessments.improvement.models import PlannedWork

State = PlannedWork.State
BEARS_ON_THE_RATE = {"setpoint", "deadband", "deadband_unit", *DELAYS, *AlarmRevision.SUPPRESSION_DESIGN}


def reassign(actor: Actor, work: PlannedWork, **values: Any) -> PlannedWork:
    """Change the `owner` or the `due_on` of outstanding work."""
    with write_transaction(actor, Ability.EDIT):
        work = _outstanding(actor, work)
        changes = assign_fields(work, values)
        if work.route == PlannedWork.Route.ACTION and not (work.owner and work.due_on):
            raise ValidationError("An action item needs an owner and a date.")
        if changes:
            work.save()
            log(actor, "changed", work, changes)
        return work


def mark_done(actor: Actor, work: PlannedWork, *, done_on: date | None = None) -> PlannedWork:
    """Record that the work is done. For an earlier day, it is measured from the end of that day."""
    with write_transaction(actor, Ability.EDIT):
        work = _outstanding(actor, work)
        if work.awaits_approval:
            raise ConflictError(f"The work on {work.key} is done when its draft is approved.")
        changes = assign_fields(work, {"state": State.DONE, "done_at": _time_done(work, done_on), "note": ""})
        work.save()
        log(actor, "finished", work, changes)
        return work


def _time_done(work: PlannedWork, day: date | None) -> datetime:
    site = work.site
    if day is None or day == site.today():
        return timezone.now()
    if day > site.today():
        raise ValidationError({"done_on": "Work cannot be dated ahead."})
    earliest = work.done_at or work.plan.start
    if earliest and site.end_of(day) <= earliest:
        what = "it was last done" if work.done_at else "the plan's range began"
        raise ValidationError({"done_on": f"That is before {what}."})
    return site.end_of(day)


def drop(actor: Actor, work: PlannedWork, *, reason: str) -> PlannedWork:
    """Give the work up. Its line can then be taken up again. A draft or a workshop that was made for it stays."""
    with write_transaction(actor, Ability.EDIT):
        work = _outstanding(actor, work)
        if not reason.strip():
            raise ValidationError({"reason": "Say why it is dropped."})
        changes = assign_fields(work, {"state": State.DROPPED})
        work.note = reason.strip()
        work.save()
        log(actor, "dropped", work, changes, reason=work.note)
        return work


def _outstanding(actor: Actor, work: PlannedWork) -> PlannedWork:
    """The work read again under the site's lock, provided that it is still to be done."""
    if work.site_id != actor.site.pk:
        raise PermissionDenied("This work belongs to another site.")
    work = PlannedWork.objects.get(pk=work.pk)
    if not work.is_outstanding:
        raise ConflictError(f"The work on {work.key} is already {work.state}.")
    return work


def finish_approved_work(site: Site, alarms: Sequence[Alarm]) -> None:
    """Mark as done the work that these alarms' new approvals carry out. Call it in the approval's transaction."""
    approved = {alarm.pk: alarm.approved for alarm in alarms if alarm.approved_id}
    if not approved:
        return
    waiting = site.planned_work.filter(state=State.OPEN).exclude(revision=None).prefetch_related("revision")
    for work in waiting:
        revision = approved.get(work.alarm_id or 0)
        if revision and _carries_out(revision, work, policy_of(site)):
            changes = assign_fields(work, {"state": State.DONE, "done_at": timezone.now()})
            work.save()
            reason = f"Revision {revision.number} of {work.alarm} was approved"
            log_by_name(site, str(revision.decided_by), [AuditEvent("finished", work, changes)], reason=reason)


def _carries_out(revision: AlarmRevision, work: PlannedWork, policy: Policy) -> bool:
    """A removal always does. Otherwise a draft's change must be in it; a workshop may choose any that bears on the rate."""
    if is_removed(revision, policy):
        return True
    if work.route == PlannedWork.Route.DRAFT:
        return work.is_held_by(revision)
    return bool(revision.differences(work.revision).keys() & BEARS_ON_THE_RATE)


def reopen_returned_work(console: Console) -> list[PlannedWork]:
    """Reopen each piece of done work whose alarm has come back."""
    done = console.planned_work.filter(state=State.DONE)
    pieces = list(done)
    measurements = measure_work(console, pieces)
    reopened = []
    for work in pieces:
        measurement = measurements.get(work.pk)
        if measurement is None or measurement.outcome != "came_back":
            continue
        with transaction.atomic():
            lock_site(console.site)
            unchanged = done.filter(pk=work.pk, done_at=work.done_at)
            if unchanged.update(state=State.REOPENED, reopened_at=timezone.now(), note=measurement.explanation):
                event = AuditEvent("reopened", work, {"state": (State.DONE, State.REOPENED)})
                log_by_name(console.site, SCHEDULE, [event], reason=measurement.explanation)
                reopened.append(work)
    return reopened
