"""Starting a workshop, deciding on its alarms, and submitting its drafts for approval."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import F
from django.utils import timezone

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import join_with_and, pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import assign_fields, log, write_transaction
from alarmreg.core.models import Status
from alarmreg.core.services import approval, revisions
from alarmreg.core.services.revisions import PendingRevision
from alarmreg.core.services.selections import SeenRevision
from alarmreg.names import AlarmKey
from alarmreg.register.models import Alarm, AlarmRevision, policy_of
from alarmreg.workshop import patterns, rules
from alarmreg.workshop.models import Item, Workshop
from alarmreg.workshop.queue import alarms_matching, drafts_of


def start_workshop(
    actor: Actor,
    *,
    name: str,
    filters: str = "",
    annunciations: Mapping[AlarmKey, int] | None = None,
    remarks: Sequence[str] = (),
) -> Workshop:
    """Start a workshop. Its queue is in the register's order or, given `annunciations`, has the most frequent first."""
    with write_transaction(actor, Ability.EDIT):
        queued = list(alarms_matching(actor.site, filters).values_list("pk", "tag", "condition"))
        if not queued:
            raise InputError("No alarm in use matches these filters.")
        policy = policy_of(actor.site)
        counts: dict[int, int | None] = {}
        for pk, tag, condition in queued:
            counts[pk] = None if annunciations is None else annunciations.get(policy.key(tag, condition), 0)
        is_by_load = annunciations is not None
        return create_workshop(
            actor, counts, name=name, filters=filters, bad_actors_first=is_by_load, remarks=list(remarks)
        )


def create_workshop(actor: Actor, counts: Mapping[int, int | None], **values: object) -> Workshop:
    """Start a workshop on the alarms with these ids, the most annunciated first. Call it inside `write_transaction`."""
    workshop = Workshop(site=actor.site, started_by=actor.user)
    changes = assign_fields(workshop, values)
    workshop.save()
    most_first = sorted(counts, key=lambda pk: -(counts[pk] or 0))
    items = []
    for position, pk in enumerate(most_first, 1):
        items.append(Item(workshop=workshop, position=position, alarm_id=pk, annunciations=counts[pk]))
    Item.objects.bulk_create(items, batch_size=revisions.BATCH_SIZE)
    log(actor, "started", workshop, {**changes, "alarms": (None, len(counts))})
    return workshop


def queue_split_alarm(actor: Actor, original: Alarm, alarm: Alarm, annunciations: int) -> None:
    """Give an alarm that was split off a place at the end of each queue that still has its original to do.

    Call it inside `write_transaction`.
    """
    for item in original.workshop_items.exclude(state=Item.State.DONE).select_related("workshop"):
        workshop = item.workshop
        count = None if item.annunciations is None else min(annunciations, item.annunciations)
        workshop.items.create(position=workshop.items.count() + 1, alarm=alarm, annunciations=count)
        if count:
            workshop.items.filter(pk=item.pk).update(annunciations=F("annunciations") - count)
        workshop.remarks.append(f"{alarm} has since been split from {original}, and is at the end of the queue.")
        workshop.save(update_fields=["remarks"])
        log(actor, "added to the queue of", workshop, {"alarm": (None, alarm)})


def require_same_site(actor: Actor, workshop: Workshop) -> Workshop:
    """The workshop, provided that it belongs to the actor's site."""
    if workshop.site_id != actor.site.pk:
        raise PermissionDenied("This workshop belongs to another site.")
    return workshop


def rationalize(
    actor: Actor, item: Item, *, values: Mapping[str, Any], seen: int, state: str = Item.State.DONE
) -> Item:
    """Save what the room said of an alarm, and put it in this state.

    To be done it must be fit for approval; if it fails the test, that proposes retiring it. In any other state it may
    be unfinished.
    """
    with write_transaction(actor, Ability.EDIT):
        workshop = require_same_site(actor, item.workshop)
        policy = policy_of(actor.site)
        alarm = revisions.reload_if_unchanged(actor, item.alarm, seen)
        change = rules.unsaved_revision(alarm, values, policy)
        is_done = state == Item.State.DONE
        revision = rules.revision_in(change)
        if is_done:
            rules.check_complete(revision)
        else:
            revision.retires = alarm.latest.retires and not change.differences
        if is_done or change.differences.keys() & set(AlarmRevision.RANKING):
            rules.check_priority(revision, policy)
        _write_drafts(actor, workshop, [change], resubmit=is_done)
        _set_item_state(actor, workshop, [alarm], state)
        return workshop.items.get(pk=item.pk)


def apply_pattern(
    actor: Actor, workshop: Workshop, pattern: patterns.Pattern, *, targets: Sequence[tuple[Alarm, int]], source: str
) -> list[Alarm]:
    """Draft the pattern on each alarm as it was seen, all or nothing. Those that it completes are done."""
    if not 0 < len(targets) <= patterns.MAX_TARGETS:
        raise InputError(f"Choose between 1 and {patterns.MAX_TARGETS} alarms.")
    with write_transaction(actor, Ability.EDIT):
        policy = policy_of(require_same_site(actor, workshop).site)
        reloaded = []
        for alarm, seen in targets:
            reloaded.append(revisions.reload_if_unchanged(actor, alarm, seen))
        alarms = list(dict.fromkeys(reloaded))
        previews = [patterns.preview(pattern, alarm, policy) for alarm in alarms]
        if problems := [f"{each.alarm}: {each.problem}" for each in previews if each.problem]:
            raise ValidationError(problems)
        _write_drafts(actor, workshop, [each.change for each in previews if each.change], resubmit=True, source=source)
        _set_item_state(
            actor, workshop, [alarm for alarm in alarms if not rules.missing_fields(alarm.latest)], Item.State.DONE
        )
        return alarms


def copy_alarm(
    actor: Actor,
    item: Item,
    *,
    seen: int,
    targets: Sequence[tuple[Alarm, int]],
    parts: Sequence[str] = patterns.DEFAULT_PARTS,
    renumber: bool = True,
) -> list[Alarm]:
    with write_transaction(actor, Ability.EDIT):
        alarm = revisions.reload_if_unchanged(actor, item.alarm, seen)
        pattern = patterns.pattern_of(alarm, parts, renumber=renumber)
        return apply_pattern(actor, item.workshop, pattern, targets=targets, source=f"copied from {alarm}")


def _write_drafts(
    actor: Actor, workshop: Workshop, changes: Sequence[PendingRevision], *, resubmit: bool, source: str = ""
) -> None:
    """Write the drafts that are needed. With `resubmit`, an unchanged rejected revision becomes a draft again."""
    by_reason: dict[str, list[PendingRevision]] = {}
    for change in changes:
        if change.is_needed or (resubmit and change.record.latest.status == Status.REJECTED):
            failed = rules.failed_criteria(change.revision.content()) if change.revision.retires else []
            reason = [f"Workshop {workshop}", source, f"no alarm, as it {join_with_and(failed)}" if failed else ""]
            by_reason.setdefault("; ".join(filter(None, reason)), []).append(change)
    for text, needed in by_reason.items():
        revisions.write_revisions(actor, needed, reason=text)
    workshop.revisions.add(*(change.record.latest for change in changes))


def _set_item_state(actor: Actor, workshop: Workshop, alarms: Sequence[Alarm], state: str) -> None:
    moving = workshop.items.filter(alarm__in=alarms).exclude(state=state)
    changes = {}
    for item in moving.select_related("alarm"):
        changes[str(item.alarm)] = (item.state, state)
    if changes:
        moving.update(state=state, done_at=timezone.now() if state == Item.State.DONE else None)
        log(actor, "worked on", workshop, changes)


class HeldBack(NamedTuple):
    """A draft that is not submitted, and why."""

    alarm: Alarm
    reason: str


@dataclass
class Submission:
    """The drafts of a workshop that are submitted for approval, and those that are held back."""

    submitted: list[Alarm] = field(default_factory=list)
    held_back: list[HeldBack] = field(default_factory=list)

    def __str__(self) -> str:
        held = f" {pluralize_count(len(self.held_back), 'unfinished draft')} held back." if self.held_back else ""
        return f"Submitted {pluralize_count(len(self.submitted), 'draft')} for approval.{held}"


def plan_submission(workshop: Workshop) -> Submission:
    states = dict(workshop.items.exclude(state=Item.State.DONE).values_list("alarm_id", "state"))
    plan = Submission()
    for alarm in drafts_of(workshop).select_related("latest"):
        if missing := rules.missing_fields(alarm.latest):
            plan.held_back.append(HeldBack(alarm, f"It needs its {join_with_and(missing)}."))
        elif alarm.pk in states:
            plan.held_back.append(HeldBack(alarm, f"It is still {states[alarm.pk]}."))
        else:
            plan.submitted.append(alarm)
    return plan


def submit_drafts(actor: Actor, workshop: Workshop) -> Submission:
    """Submit every finished draft for approval."""
    with write_transaction(actor, Ability.EDIT):
        plan = plan_submission(require_same_site(actor, workshop))
        selection = []
        for alarm in plan.submitted:
            selection.append(SeenRevision(alarm.kind(), alarm.pk, alarm.latest.number))
        if selection:
            approval.apply_action_to_all(actor, [Alarm], selection, "submit", comment=f"Workshop {workshop}")
        return plan
