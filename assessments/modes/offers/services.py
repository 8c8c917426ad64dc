"""Opening an offer as drafts, which then go through management of change like any other."""

from collections.abc import Collection
from typing import Any, NamedTuple

from django.core.exceptions import PermissionDenied, ValidationError

from alarmreg.common.errors import ConflictError, InputError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import write_transaction
from alarmreg.core.services.revisions import PendingRevision, prepare_revision, reload_if_unchanged, write_revisions
from alarmreg.modes.models import Unit
from alarmreg.modes.services import create_unit
from alarmreg.names import fold
from alarmreg.register.models import Alarm, policy_of
from alarmreg.register.services import find_alarm, new_alarm
from assessments.modes.offers.selectors import Offer, OfferedAlarm, offers_for
from assessments.performance.console_range import ConsoleRange
from assessments.performance.unregistered import with_descriptions

STALE = "This design is no longer offered as you saw it, since the journal or the register has changed. Look again."


class Drafts(NamedTuple):
    unit: Unit | None  # if it is new
    alarms: list[Alarm]


def draft_offer(
    actor: Actor, console_range: ConsoleRange, *, key: str, alarms: Collection[str] | None = None, unit_name: str = ""
) -> Drafts:
    """Draft the design for the named `alarms`, all or nothing. By default that is each one without an IPL claim."""
    actor.require(Ability.EDIT)
    if console_range.site != actor.site:
        raise PermissionDenied("This console belongs to another site.")
    offer = next((offer for offer in offers_for(console_range) if offer.key == key), None)
    if offer is None:
        raise ConflictError(STALE)
    chosen = _chosen(offer, alarms)
    as_logged = _as_logged(console_range)
    reason = f"From the journal of {offer.console}. {' '.join(offer.evidence)}"

    with write_transaction(actor, Ability.EDIT):
        unit = _create_unit(actor, offer, unit_name, reason) if offer.new_unit else None
        values = offer.alarm_values(unit.name if unit else "")
        changes = []
        for alarm in chosen:
            if alarm.record:
                record = reload_if_unchanged(actor, alarm.record, alarm.record.latest.number)
                changes.append(prepare_revision(record, values))
            else:
                changes.append(
                    _new_alarm(actor, alarm, {"console": offer.console, **as_logged.get(alarm.key, {}), **values})
                )
        write_revisions(actor, changes, reason=reason)
    return Drafts(unit, [change.record for change in changes if isinstance(change.record, Alarm)])


def _chosen(offer: Offer, names: Collection[str] | None) -> list[OfferedAlarm]:
    if names is None:
        names = [alarm.name for alarm in offer.alarms if not alarm.claims]
    by_name = {fold(alarm.name): alarm for alarm in offer.alarms}
    for name in names:
        if fold(name) not in by_name:
            raise ValidationError({"alarms": f"“{name[:100]}” is not one of the offer's alarms."})
    if not names:
        raise ValidationError({"alarms": "Choose at least one alarm."})
    return [by_name[name] for name in dict.fromkeys(map(fold, names))]


def _create_unit(actor: Actor, offer: Offer, name: str, reason: str) -> Unit:
    assert offer.new_unit
    name = name.strip() or offer.new_unit.name
    if not offer.new_unit.rules and fold(name) != fold(offer.new_unit.name):
        raise ValidationError(
            {"unit_name": f"The journal calls this unit {offer.new_unit.name}, so it needs that name."}
        )
    return create_unit(actor, name=name, values=offer.unit_values, reason=reason)


def _as_logged(console_range: ConsoleRange) -> dict[tuple[str, str], dict[str, str]]:
    """The description and the priority that the journal gives each alarm."""
    alarms = with_descriptions(console_range, console_range.frame("alarms"))
    policy = console_range.policy
    found = {}
    for tag, condition, description, priority in alarms.select(
        "tag", "condition", "description", "priority"
    ).iter_rows():
        is_known = priority is not None and policy.rank(priority) is not None
        found[tag, condition] = {
            "description": (description or "")[:500],
            "priority": policy.priority_name(priority) if is_known else "",
        }
    return found


def _new_alarm(actor: Actor, alarm: OfferedAlarm, values: dict[str, Any]) -> PendingRevision:
    if find_alarm(actor.site, alarm.key, policy_of(actor.site)):
        raise ConflictError(STALE)
    try:
        return prepare_revision(new_alarm(actor.site, *alarm.key), values)
    except ValidationError as error:
        raise InputError(f"{alarm.name[:100]}: {' '.join(error.messages)}") from error
