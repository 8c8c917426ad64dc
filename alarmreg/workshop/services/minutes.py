"""Who came to a workshop, and what it left to do."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError

from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import assign_fields, log, write_transaction
from alarmreg.workshop.models import ActionItem, Attendee, Workshop
from alarmreg.workshop.services.workshops import require_same_site


def record_attendee(
    actor: Actor, workshop: Workshop, *, post: str, name: str = "", day: date | None = None
) -> Attendee:
    """Record that someone came. Recording the same person twice on a day changes nothing."""
    today = actor.site.today()
    if day and day > today:
        raise ValidationError({"day": "Attendance cannot be dated ahead."})
    values = {"day": day or today, "post": post, "name": name}
    with write_transaction(actor, Ability.EDIT):
        if known := require_same_site(actor, workshop).attendees.filter(**values).first():
            return known
        attendee = Attendee(workshop=workshop)
        changes = assign_fields(attendee, values)
        attendee.save()
        log(actor, "recorded attendance at", workshop, changes)
        return attendee


def repeat_attendance(actor: Actor, workshop: Workshop) -> list[Attendee]:
    """Record for today all who came on the last day before it."""
    with write_transaction(actor, Ability.EDIT):
        last = require_same_site(actor, workshop).attendees.filter(day__lt=actor.site.today()).first()
        if last is None:
            raise InputError("Nobody is recorded for an earlier day.")
        attendees = []
        for earlier in workshop.attendees.filter(day=last.day):
            attendees.append(record_attendee(actor, workshop, post=earlier.post, name=earlier.name))
        return attendees


def remove_attendee(actor: Actor, attendee: Attendee) -> None:
    with write_transaction(actor, Ability.EDIT):
        log(
            actor,
            "corrected attendance at",
            require_same_site(actor, attendee.workshop),
            {str(attendee.day): (attendee, None)},
        )
        attendee.delete()


def save_action_item(actor: Actor, action: ActionItem, **values: Any) -> ActionItem:
    """Raise an action item, as `ActionItem(workshop=workshop)`, or change or close one. None is ever deleted."""
    with write_transaction(actor, Ability.EDIT):
        require_same_site(actor, action.workshop)
        is_new = action.pk is None
        if not is_new:
            action.refresh_from_db()
        changes = assign_fields(action, values)
        if action.alarm and action.alarm.site_id != actor.site.pk:
            raise ValidationError({"alarm": "The site has no such alarm."})
        if changes:
            action.save()
            log(actor, "raised" if is_new else "changed", action, changes)
        return action
