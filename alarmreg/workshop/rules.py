"""What a workshop holds an alarm to: the test of whether it is one, and the matrix's priority."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError

from alarmreg.common.formatting import join_with_and
from alarmreg.core.services.revisions import PendingRevision, prepare_revision
from alarmreg.register.models import Alarm, AlarmRevision
from alarmreg.register.policy import Policy

# Each question of the test, and what a no says of the alarm.
ALARM_CRITERIA = {
    "is_abnormal": "tells of nothing abnormal",
    "has_consequence": "has no consequence",
    "needs_response": "needs no response",
    "has_time": "leaves no time to act",
    "is_unique": "repeats another alarm",
}


def failed_criteria(values: Mapping[str, Any]) -> list[str]:
    """What each no in the test says of the alarm."""
    failed = []
    for name, failing in ALARM_CRITERIA.items():
        if values.get(name) is False:
            failed.append(failing)
    return failed


def unsaved_revision(alarm: Alarm, values: Mapping[str, Any], policy: Policy) -> PendingRevision:
    """The alarm with these values, not yet saved. A blank priority is the matrix's, or failing that stays as it is."""
    change = prepare_revision(alarm, values)
    revision = revision_in(change)
    if not revision.priority:
        revision.priority = matrix_priority(revision, policy) or alarm.latest.priority
    revision.retires = bool(failed_criteria(revision.content()))
    return change


def revision_in(change: PendingRevision) -> AlarmRevision:
    assert isinstance(change.revision, AlarmRevision)
    return change.revision


def matrix_priority(revision: AlarmRevision, policy: Policy) -> str | None:
    return policy.matrix_priority(revision.severity, revision.time_to_respond_min)


def check_priority(revision: AlarmRevision, policy: Policy) -> None:
    if not revision.retires and revision.overrides(policy) and not revision.priority_reason:
        message = f"The matrix gives {matrix_priority(revision, policy)}. Say why it is to be {revision.priority}."
        raise ValidationError({"priority_reason": message})


def missing_fields(revision: AlarmRevision) -> list[str]:
    """What a revision needs before anyone could approve it."""
    return [] if revision.retires else revision.lacks_for_approval()


def check_complete(revision: AlarmRevision) -> None:
    if missing := missing_fields(revision):
        raise ValidationError(f"It still needs its {join_with_and(missing)}. Fill that in, or park the alarm.")
