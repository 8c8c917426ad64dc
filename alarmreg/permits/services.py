"""Asking for a bypass permit, deciding on it and closing it. Each step is dated by the clock, never by its author."""

from datetime import datetime, timedelta

from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Max
from django.utils import timezone

from alarmreg.common.errors import ConflictError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import Changes, log, write_transaction
from alarmreg.permits.models import Permit, State
from alarmreg.permits.selectors import needs_another_approver, permits_of
from alarmreg.register.models import Alarm

# A start this little in the past means now. It allows for a slow clock, and for the time that a form takes to fill in.
START_TOLERANCE = timedelta(minutes=15)
OWN_PERMIT = "You asked for this permit, and the alarm is claimed or highly managed, so someone else must approve it."
LOGGED_FIELDS = ("alarm", "extends", "start", "end", "compensating_measures", "reference")
UNDECIDED = (State.WAITING, State.LAPSED)
BEGUN = (State.IN_FORCE, State.EXTENDED, State.OVERRUN)
EXTENDABLE = (State.SCHEDULED, State.IN_FORCE, State.OVERRUN)
CLOSABLE = (*UNDECIDED, State.SCHEDULED, *BEGUN)


def request_permit(
    actor: Actor,
    *,
    alarm: Alarm,
    reason: str,
    compensating_measures: str,
    end: datetime,
    start: datetime | None = None,
    reference: str = "",
    extends: Permit | None = None,
) -> Permit:
    """Ask for a permit. Without a start it runs from its approval. An extension starts where its permit ends."""
    with write_transaction(actor, Ability.EDIT):
        now = timezone.now()
        if not actor.site.alarms.filter(pk=alarm.pk, retired=False).exists():
            raise ValidationError({"alarm": "Choose an alarm of this site that is in use."})
        if start and start < now - START_TOLERANCE:
            raise ValidationError({"start": "A permit cannot be backdated. Leave the start blank for now."})
        if extends:
            start = _start_of_extension(_reloaded(actor, extends), alarm, start)
        last_number = actor.site.permits.aggregate(last=Max("number"))["last"] or 0
        permit = Permit(
            site=actor.site,
            number=last_number + 1,
            alarm=alarm,
            extends=extends,
            reason=reason,
            compensating_measures=compensating_measures,
            start=max(start or now, now),
            end=end,
            reference=reference,
            requested_by=actor.user,
            requested_at=now,
        )
        permit.clean_fields()
        _check_not_blank(permit)
        permit.clean()
        _check_no_overlap(permit)
        permit.save()
        log(actor, "requested", permit, _as_changes(permit), reason=permit.reason)
        return permit


def approve_permit(actor: Actor, permit: Permit, *, comment: str = "") -> Permit:
    with write_transaction(actor, Ability.APPROVE):
        permit = _reloaded(actor, permit)
        _check_state(permit, (State.WAITING,), "approved")
        if needs_another_approver(actor, permit):
            raise PermissionDenied(OWN_PERMIT)
        if permit.alarm.retired:
            raise ConflictError(f"{permit.alarm} has been retired since this permit was asked for.")
        return _record_decision(actor, permit, Permit.Decision.APPROVED, comment)


def reject_permit(actor: Actor, permit: Permit, *, comment: str = "") -> Permit:
    with write_transaction(actor, Ability.APPROVE):
        permit = _reloaded(actor, permit)
        _check_state(permit, UNDECIDED, "rejected")
        if not comment.strip():
            raise ValidationError({"comment": "Say why the permit is rejected."})
        return _record_decision(actor, permit, Permit.Decision.REJECTED, comment)


def close_permit(actor: Actor, permit: Permit, *, comment: str = "") -> Permit:
    """Close a permit with its extensions, or withdraw one that is not yet approved.

    Closing one that has begun says that the bypass is over, so it also closes the permits that it extended.
    """
    with write_transaction(actor, Ability.EDIT):
        permit = _reloaded(actor, permit)
        _check_state(permit, CLOSABLE, "closed")
        first = permit
        if permit.state in BEGUN:
            while first.extends:
                first = first.extends
        now = timezone.now()
        for member in _with_extensions(first):
            if member.state in CLOSABLE:
                log(actor, "closed" if member.is_approved else "withdrew", member, reason=comment)
                actor.site.permits.filter(pk=member.pk).update(
                    closed_by=actor.user, closed_at=now, closing_comment=comment
                )
        return _reloaded(actor, permit)


STEPS = {"approve": approve_permit, "reject": reject_permit, "close": close_permit}


def _reloaded(actor: Actor, permit: Permit) -> Permit:
    return permits_of(actor.site).get(pk=permit.pk)


def _as_changes(permit: Permit) -> Changes:
    """What was asked for, as the audit trail takes it."""
    changes = {}
    for name in LOGGED_FIELDS:
        if value := getattr(permit, name):
            changes[name] = (None, value)
    return changes


def _check_state(permit: Permit, allowed: tuple[State, ...], step: str) -> None:
    if permit.state not in allowed:
        raise ConflictError(f"Bypass permit {permit.number} cannot be {step}: it is {permit.state.label.lower()}.")


def _check_not_blank(permit: Permit) -> None:
    if not permit.reason:
        raise ValidationError({"reason": "Say why the alarm is taken out of service."})
    if not permit.compensating_measures:
        raise ValidationError({"compensating_measures": "Say what protects the plant meanwhile."})


def _start_of_extension(extended: Permit, alarm: Alarm, start: datetime | None) -> datetime:
    if extended.alarm_id != alarm.pk:
        raise ValidationError({"extends": f"Bypass permit {extended.number} is for {extended.alarm}."})
    if start:
        raise ValidationError({"start": "An extension starts where its permit ends, so give no start."})
    _check_state(extended, EXTENDABLE, "extended")
    return extended.end


def _check_no_overlap(permit: Permit) -> None:
    """Refuse a second permit for the same alarm and time, as a retry or a second click would make."""
    others = permit.alarm.permits.filter(closed_at=None).exclude(decision=Permit.Decision.REJECTED)
    if other := others.filter(start__lt=permit.end, end__gt=permit.start).first():
        raise ConflictError(f"Bypass permit {other.number} already covers part of that time. Extend or close it.")


def _with_extensions(permit: Permit) -> list[Permit]:
    family = [permit]
    for member in family:  # the list grows as it is read
        family.extend(member.extensions.all())
    return family


def _record_decision(actor: Actor, permit: Permit, decision: Permit.Decision, comment: str) -> Permit:
    log(actor, decision.value, permit, reason=comment)
    actor.site.permits.filter(pk=permit.pk).update(
        decision=decision, decided_by=actor.user, decided_at=timezone.now(), comment=comment
    )
    return _reloaded(actor, permit)
