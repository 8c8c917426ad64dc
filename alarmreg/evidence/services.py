from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.utils import timezone

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import AuditEvent, log, log_all, write_transaction
from alarmreg.core.models import Job
from alarmreg.core.signals import records_changed
from alarmreg.evidence.models import WEAKEST_FIRST, Evidence
from alarmreg.imports.services import import_table
from alarmreg.register.models import Alarm, in_batches


def new_evidence(actor: Actor, *, alarm: Alarm, **values: Any) -> Evidence:
    """A record that is checked but not saved."""
    if alarm.site_id != actor.site.pk:
        raise ValidationError({"alarm": "This alarm belongs to another site."})
    evidence = Evidence(site=actor.site, alarm=alarm, recorded_by=actor.user, **values)
    evidence.full_clean(exclude={"site", "alarm", "recorded_by"}, validate_unique=False)
    return evidence


def record(actor: Actor, records: Sequence[Evidence]) -> list[Evidence]:
    """Save those that are not on record yet, so that a retry or a second import doubles nothing.

    Each comes back as it is on record: itself if it is new, or else the earlier one.
    """
    with write_transaction(actor, Ability.EDIT):
        days = {evidence.done_on for evidence in records}
        day_passed = {}  # the result that counts so far, for each alarm, kind and day
        identical = defaultdict(list)
        for earlier in actor.site.evidence.filter(done_on__in=days).order_by(*WEAKEST_FIRST):
            identical[earlier.identity].append(earlier)
            if not earlier.withdrawn_at:
                day_passed[earlier.occasion] = earlier.passed
        saved = []
        new_records = []
        for evidence in records:
            is_days_result = day_passed.get(evidence.occasion, evidence.passed) == evidence.passed
            duplicate = _duplicate_of(evidence, identical[evidence.identity], is_days_result=is_days_result)
            saved.append(duplicate or evidence)
            if duplicate is None:
                new_records.append(evidence)
                identical[evidence.identity].append(evidence)
        Evidence.objects.bulk_create(new_records, batch_size=2000)
        log_all(actor, [_recorded(evidence) for evidence in new_records])
        if new_records:
            what = _in_words(new_records)
            _send_records_changed(actor, new_records, f"{actor.user} entered {what}")
        return saved


def _recorded(evidence: Evidence) -> AuditEvent:
    changes = {"passed": (None, evidence.passed), "reference": (None, evidence.reference)}
    return AuditEvent("recorded", evidence, changes)


def _in_words(records: Sequence[Evidence]) -> str:
    if len(records) > 1:
        return pluralize_count(len(records), "record")
    result = "passed" if records[0].passed else "failed"
    return f"the {result} {records[0]}"


def _duplicate_of(new: Evidence, identical: Sequence[Evidence], *, is_days_result: bool) -> Evidence | None:
    for old in identical:
        if _repeats(new, old, is_days_result=is_days_result):
            return old
    return None


def _repeats(new: Evidence, old: Evidence, *, is_days_result: bool) -> bool:
    """Whether `new` adds nothing to the identical `old`, given whether theirs is the day's result so far."""
    if old.withdrawn_at:  # the table that brought a false pass still has it
        return new.imported and new.passed
    if new.imported or is_days_result:
        return True
    # A failure after a pass is always news. A pass after a failure may be a retry, which must not clear it.
    return new.passed and not old.imported


def withdraw(actor: Actor, evidence: Evidence, *, reason: str) -> None:
    """Withdraw a record made in error. It takes an approver, since withdrawing a failure wins back a credit."""
    if not reason.strip():
        raise ValidationError({"reason": "Say why the record is withdrawn."})
    with write_transaction(actor, Ability.APPROVE):
        if not actor.site.evidence.filter(pk=evidence.pk, withdrawn_at=None).update(withdrawn_at=timezone.now()):
            raise InputError(f"The {evidence} is already withdrawn.")
        log(actor, "withdrew", evidence, reason=reason)
        _send_records_changed(actor, [evidence], f"{actor.user} withdrew the {evidence}")


def withdraw_misread_passes(actor: Actor, passes: Sequence[Evidence], *, reason: str) -> None:
    """Withdraw passes, inside `write_transaction`. It needs no approver, since withdrawing a pass wins nothing."""
    if not passes:
        return
    for ids in in_batches(evidence.pk for evidence in passes):
        actor.site.evidence.filter(pk__in=ids, passed=True, withdrawn_at=None).update(withdrawn_at=timezone.now())
    log_all(actor, [AuditEvent("withdrew", evidence, {}) for evidence in passes], reason=reason)
    _send_records_changed(actor, passes, f"{actor.user} withdrew {pluralize_count(len(passes), 'record')}")


def _send_records_changed(actor: Actor, records: Sequence[Evidence], cause: str) -> None:
    records_changed.send(Alarm, site=actor.site, records=list({evidence.alarm for evidence in records}), cause=cause)


def import_evidence(
    actor: Actor,
    files: "Iterable[File[Any]]",
    *,
    date_order: str = "",
    kind: str = "",
    dry_run: bool = False,
    answers: Mapping[str, str] | None = None,
) -> Job:
    """Save the files and queue their import. `kind` is that of the rows that name none."""
    options = {"date_order": date_order, "record_kind": kind, "dry_run": dry_run, "answers": dict(answers or {})}
    return import_table(actor, "evidence", files, **options)
