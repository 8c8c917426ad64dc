"""What a workshop holds an alarm to: the test of whether it is one, and the matrix's priority."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError

from alarmreg.core.services.revisions import Change, propose
from alarmreg.display import listed
from alarmreg.register.models import Alarm, AlarmRevision
from alarmreg.register.policy import Policy

# Each question of the test, and what a no says of the alarm.
TEST = {
    "is_abnormal": "tells of nothing abnormal",
    "has_consequence": "has no consequence",
    "needs_response": "needs no response",
    "has_time": "leaves no time to act",
    "is_unique": "repeats another alarm",
}


def failings(values: Mapping[str, Any]) -> list[str]:
    return [failing for name, failing in TEST.items() if values.get(name) is False]


def proposal(alarm: Alarm, values: Mapping[str, Any], policy: Policy) -> Change:
    """The alarm with these values, not yet saved. A blank priority is the matrix's, or failing that stays as it is."""
    change = propose(alarm, values)
    revision = revision_in(change)
    if not revision.priority:
        revision.priority = by_matrix(revision, policy) or alarm.latest.priority
    revision.retires = bool(failings(revision.content()))
    return change


def revision_in(change: Change) -> AlarmRevision:
    assert isinstance(change.revision, AlarmRevision)
    return change.revision


def by_matrix(revision: AlarmRevision, policy: Policy) -> str | None:
    return policy.matrix_priority(revision.severity, revision.time_to_respond_min)


def check_priority(revision: AlarmRevision, policy: Policy) -> None:
    if not revision.retires and revision.overrides(policy) and not revision.priority_reason:
        message = f"The matrix gives {by_matrix(revision, policy)}. Say why it is to be {revision.priority}."
        raise ValidationError({"priority_reason": message})


def lacking(revision: AlarmRevision) -> list[str]:
    """What it needs before anyone could approve it."""
    return [] if revision.retires else revision.lacks_for_approval()


def check_complete(revision: AlarmRevision) -> None:
    if missing := lacking(revision):
        raise ValidationError(f"It still needs its {listed(missing)}. Fill that in, or park the alarm.")
