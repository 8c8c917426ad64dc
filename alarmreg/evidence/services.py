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
        earlier = actor.site.evidence.filter(done_on__in={each.done_on for each in records}).order_by(*WEAKEST_FIRST)
        day_passed = {each.occasion: each.passed for each in earlier if not each.withdrawn_at}
        twins = defaultdict(list)
        for each in earlier:
            twins[each.identity].append(each)
        saved = []
        news = []
        for each in records:
            stands = day_passed.get(each.occasion, each.passed) == each.passed
            twin = next((old for old in twins[each.identity] if _repeats(each, old, stands=stands)), None)
            saved.append(twin or each)
            if twin is None:
                news.append(each)
                twins[each.identity].append(each)
        Evidence.objects.bulk_create(news, batch_size=2000)
        log_all(
            actor,
            [
                AuditEvent("recorded", each, {"passed": (None, each.passed), "reference": (None, each.reference)})
                for each in news
            ],
        )
        if news:
            what = (
                f"the {'passed' if news[0].passed else 'failed'} {news[0]}"
                if len(news) == 1
                else pluralize_count(len(news), "record")
            )
            _announce(actor, news, f"{actor.user} entered {what}")
        return saved


def _repeats(new: Evidence, old: Evidence, *, stands: bool) -> bool:
    """Whether `new` adds nothing to the identical `old`. `stands` says that theirs is the day's result so far."""
    if old.withdrawn_at:  # the table that brought a false pass still has it
        return new.imported and new.passed
    if new.imported or stands:
        return True
    # A failure after a pass is always news. A pass after a failure may be a retry, which must not clear it.
    return new.passed and not old.imported


def withdraw(actor: Actor, evidence: Evidence, *, reason: str) -> None:
    """For a record made in error. It takes an approver, since withdrawing a failure wins back a credit."""
    if not reason.strip():
        raise ValidationError({"reason": "Say why the record is withdrawn."})
    with write_transaction(actor, Ability.APPROVE):
        if not actor.site.evidence.filter(pk=evidence.pk, withdrawn_at=None).update(withdrawn_at=timezone.now()):
            raise InputError(f"The {evidence} is already withdrawn.")
        log(actor, "withdrew", evidence, reason=reason)
        _announce(actor, [evidence], f"{actor.user} withdrew the {evidence}")


def withdraw_misread_passes(actor: Actor, passes: Sequence[Evidence], *, reason: str) -> None:
    """Call it inside `writing`. It needs no approver, since withdrawing a pass wins nothing."""
    if not passes:
        return
    for ids in in_batches(each.pk for each in passes):
        actor.site.evidence.filter(pk__in=ids, passed=True, withdrawn_at=None).update(withdrawn_at=timezone.now())
    log_all(actor, [AuditEvent("withdrew", each, {}) for each in passes], reason=reason)
    _announce(actor, passes, f"{actor.user} withdrew {pluralize_count(len(passes), 'record')}")


def _announce(actor: Actor, records: Sequence[Evidence], cause: str) -> None:
    records_changed.send(Alarm, site=actor.site, records=list({each.alarm for each in records}), cause=cause)


def import_evidence(
    actor: Actor,
    files: "Iterable[File[Any]]",
    *,
    date_order: str = "",
    kind: str = "",
    dry_run: bool = False,
    answers: Mapping[str, str] | None = None,
) -> Job:
    """`kind` is that of the rows that name none."""
    options = {"date_order": date_order, "record_kind": kind, "dry_run": dry_run, "answers": dict(answers or {})}
    return import_table(actor, "evidence", files, **options)
