"""Splitting a name that two alarms share, and taking that back."""

from itertools import count

from django.core.exceptions import PermissionDenied, ValidationError

from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import log, write_transaction
from alarmreg.core.services.revisions import send_records_changed
from alarmreg.journal.alarm_descriptions import DescriptionGroup, is_cut_off, words_of
from alarmreg.journal.events import EVERY_CONDITION
from alarmreg.register.models import Alarm, Split
from alarmreg.register.services import create_alarm
from alarmreg.workshop.services.workshops import queue_split_alarm
from assessments.performance.console_range import ConsoleRange
from assessments.performance.shared_names import descriptions_of
from assessments.performance.unregistered import draft_values
from assessments.verdicts.observations.entries import Identity


def split_alarm(actor: Actor, original: Alarm, *, description: str, condition: str = "") -> Split:
    """Make a draft alarm for the rows that have this description. The original keeps the name and the other rows."""
    actor.require(Ability.EDIT)
    _check_site(actor, original)
    console_range = ConsoleRange(original.of_record.console)
    wordings = descriptions_of(console_range, console_range.policy.key(original.tag, original.condition))
    moved = _wording_meant(original, wordings, description)
    kept = [wording.description for wording in wordings if wording is not moved]
    own_description = original.of_record.description
    if words_of(own_description) and not is_cut_off(words_of(own_description), words_of(moved.description)):
        kept.append(own_description)
    if not kept:
        raise InputError(f"The register and the journal know {original} by this description alone.")

    with write_transaction(actor, Ability.EDIT):
        _check_it_can_be_split(original, moved)
        condition = condition or free_condition(original)
        _check_condition(console_range, original, condition)
        values = draft_values(console_range, moved.description, moved.priority) | {"area": original.of_record.area}
        alarm = create_alarm(
            actor, tag=original.tag, condition=condition, values=values, reason=f"Split from {original}"
        )
        split = actor.site.splits.create(
            original=original, alarm=alarm, description=moved.description, kept_descriptions=kept, created_by=actor.user
        )
        log(actor, "split", original, {"alarm": (None, alarm), "description": (None, moved.description)})
        queue_split_alarm(actor, original, alarm, moved.activations)
        return split


def withdraw_split(actor: Actor, alarm: Alarm) -> None:
    """The rows go back to the original. The alarm stays in the register, where it can be retired."""
    with write_transaction(actor, Ability.EDIT):
        _check_site(actor, alarm)
        split = actor.site.splits.filter(alarm=alarm).first()
        if split is None:
            raise InputError(f"{alarm} was not split from another alarm.")
        if alarm.claims.filter(retired=False).exists():
            raise InputError(
                f"{alarm} has a claim, which would lose sight of its journal rows. Retire the claim first."
            )
        if split.counts_for_verdicts:
            actor.require(Ability.APPROVE)
            send_records_changed(actor, [split.alarm], "joined to its original again")
        log(actor, "withdrew the split of", split.original, {"alarm": (alarm, None)})
        split.delete()


def free_condition(original: Alarm) -> str:
    """A condition that the tag does not have yet, such as `HI 2`."""
    taken = set(original.site.alarms.filter(tag_key=original.tag_key).values_list("condition", flat=True))
    names = (f"{original.condition[:55]} {number}".strip() for number in count(2))
    return next(name for name in names if name not in taken)


def _check_site(actor: Actor, alarm: Alarm) -> None:
    if alarm.site_id != actor.site.pk:
        raise PermissionDenied("This alarm belongs to another site.")


def _wording_meant(original: Alarm, wordings: list[DescriptionGroup], description: str) -> DescriptionGroup:
    for wording in wordings:
        if words_of(wording.description) == words_of(description):
            return wording
    raise ValidationError(
        {"description": f"The journal's window has no activation of {original} with this description."}
    )


def _check_it_can_be_split(original: Alarm, moved: DescriptionGroup) -> None:
    """Refuse a split after which a row that cannot be told apart, and so has no condition, would miss an alarm."""
    if parent := original.site.splits.filter(alarm=original).first():
        raise InputError(f"{original} was itself split from {parent.original}.")
    if original.splits.filter(description=moved.description).exists():
        raise InputError("The rows with this description have been split off already.")
    if not original.condition_key:
        if original.splits.exists():
            raise InputError(f"{original} has no condition, so it can be split only once.")
    elif original.site.alarms.filter(tag_key=original.tag_key, condition_key="", retired=False).exists():
        raise InputError(f"{original.tag} also has an alarm without a condition. Retire that one first.")


def _check_condition(console_range: ConsoleRange, original: Alarm, condition: str) -> None:
    new = console_range.policy.key(original.tag, condition)
    logged = console_range.frame("alarms").filter(tag=new.tag)["condition"]
    taken = {console_range.policy.key("", original.condition).condition, *logged} - {"", EVERY_CONDITION}
    if not words_of(condition) or any(map(Identity(new).may_be, taken)):
        raise ValidationError({"condition": f"Choose a condition that the journal does not have for {original.tag}."})
