"""Waiting drafts as a design: what each would change that replay can follow, and what it cannot."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from django.db.models import QuerySet

from alarmreg.common.errors import InputError
from alarmreg.core.models import Site
from alarmreg.core.models.records import OPEN
from alarmreg.core.services.selections import abbreviated_list
from alarmreg.names import AlarmKey
from alarmreg.register.models import HAS_DRAFT, Alarm, AlarmRevision, in_batches
from alarmreg.register.policy import Policy
from assessments.improvement.inputs import DesignRow, DraftChoice
from assessments.improvement.modes import RangeModes, UnknownModeError
from assessments.performance.console_range import ConsoleRange
from assessments.performance.unregistered import RegisterIndex, annunciated_alarms
from assessments.replay import Change, Design
from assessments.replay.design import MAX_DELAY_S, MAX_SUPPRESSION_MIN, changes_by_alarm

DELAYS = ("on_delay_s", "off_delay_s")

NEW_SETPOINT = "a new setpoint, since a journal has no process values"
NEW_DEADBAND = "a new deadband, since a journal has no process values"
SHORTER_DELAY = "a shorter delay, since the journal lacks what the longer one held back"
LESS_SUPPRESSION = "less suppression, since the journal may lack what was suppressed"
NO_LONGER_LOG_ONLY = "annunciating an alarm that is now log-only or retired"
BY_LOGIC = "suppression by logic that the journal does not show"
OTHER_CONSOLE = "a move to another console"
UNAPPROVED_DELAY = "a delay on an alarm that was never approved, since the DCS may have it already"
UNAPPROVED_MODE = "suppression in a mode that is not approved yet"


class DraftChange(NamedTuple):
    """What one draft changes. `unknowns` are the parts whose effect replay cannot tell."""

    alarm: Alarm
    row: DesignRow | None
    unknowns: list[str]


class SiteDesign(NamedTuple):
    """A design for one console, with sentences on what it leaves out."""

    design: Design
    cannot_tell: Sequence[str] = ()
    warnings: Sequence[str] = ()


def draft_changes(site: Site, choice: DraftChoice, policy: Policy) -> dict[int, list[DraftChange]]:
    """The chosen drafts that bear on the alarm load, by the id of the console that has each alarm today."""
    alarms = _chosen_alarms(site, choice)
    baselines = baseline_revisions(alarms)
    by_console = defaultdict(list)
    for alarm in alarms:
        before = baselines[alarm.pk]
        change = DraftChange(alarm, _row(alarm, before, policy), list(_unknowns(alarm, before, policy)))
        if change.row or change.unknowns:
            by_console[alarm.of_record.console_id].append(change)
    return dict(by_console)


def _chosen_alarms(site: Site, choice: DraftChoice) -> list[Alarm]:
    alarms: QuerySet[Alarm] = site.alarms.filter(HAS_DRAFT, latest__status__in=OPEN)
    alarms = alarms.select_related("latest", "approved")
    if choice.workshop is not None:
        if not site.workshops.filter(pk=choice.workshop).exists():
            raise InputError(f"The site has no workshop {choice.workshop}.")
        alarms = alarms.filter(latest__workshops=choice.workshop)
    if choice.today:
        alarms = alarms.filter(latest__created_at__gte=site.start_of(site.today()))
    if choice.alarms is None:
        return list(alarms)
    chosen: list[Alarm] = []
    for batch in in_batches(set(choice.alarms)):
        chosen += alarms.filter(pk__in=batch)
    return chosen


def baseline_revisions(alarms: Collection[Alarm]) -> dict[int, AlarmRevision]:
    """What stands for each alarm as it is in the DCS, by its id: its approved revision, or else its first."""
    found = {alarm.pk: alarm.approved or alarm.latest for alarm in alarms}
    never_approved = [alarm for alarm in alarms if alarm.approved_id is None]
    revised = [alarm.pk for alarm in never_approved if alarm.latest.number > 1]
    for batch in in_batches(revised):
        for revision in AlarmRevision.objects.filter(record__in=batch, number=1):
            found[revision.record_id] = revision
    return found


def is_removed(revision: AlarmRevision, policy: Policy) -> bool:
    return revision.retires or policy.is_log_only(revision.priority)


def _silent_modes(revision: AlarmRevision | None, policy: Policy) -> set[tuple[str, str]]:
    """Each unit and mode in which the alarm is suppressed or log-only."""
    if revision is None or not revision.mode_unit:
        return set()
    modes = set(revision.suppressed_in_modes)
    for mode, priority in revision.mode_priorities.items():
        if policy.is_log_only(priority):
            modes.add(mode)
    return {(revision.mode_unit, mode) for mode in modes}


def _trigger(revision: AlarmRevision | None, policy: Policy) -> AlarmKey | None:
    if revision is None or not revision.trigger_tag:
        return None
    return policy.key(revision.trigger_tag, revision.trigger_condition)


def _limit_min(revision: AlarmRevision) -> float:
    return min(revision.suppress_for_min or MAX_SUPPRESSION_MIN, MAX_SUPPRESSION_MIN)


def _added_delay(name: str, draft: AlarmRevision, before: AlarmRevision) -> float:
    return min((getattr(draft, name) or 0.0) - (getattr(before, name) or 0.0), MAX_DELAY_S)


def _row(alarm: Alarm, before: AlarmRevision, policy: Policy) -> DesignRow | None:
    draft = alarm.latest
    approved = alarm.approved
    if is_removed(draft, policy):
        is_new = approved is None or not is_removed(approved, policy)
        return DesignRow(tag=alarm.tag, condition=alarm.condition, remove=True) if is_new else None

    values: dict[str, Any] = {}
    for name in DELAYS:
        if (added := _added_delay(name, draft, before)) > 0:
            values[name] = added
    trigger = _trigger(draft, policy)
    if trigger and (trigger != _trigger(approved, policy) or _limit_min(draft) > _limit_min(before)):
        values["trigger_tag"] = draft.trigger_tag
        values["trigger_condition"] = draft.trigger_condition
        values["suppress_for_min"] = draft.suppress_for_min and _limit_min(draft)
    if new_modes := _silent_modes(draft, policy) - _silent_modes(approved, policy):
        values["mode_unit"] = draft.mode_unit
        values["suppressed_in_modes"] = sorted(mode for _, mode in new_modes)
    return DesignRow(tag=alarm.tag, condition=alarm.condition, **values) if values else None


def _unknowns(alarm: Alarm, before: AlarmRevision, policy: Policy) -> Iterator[str]:
    draft = alarm.latest
    if is_removed(draft, policy):
        return
    changed = draft.differences(before).keys()
    if changed & {"setpoint", "mode_setpoints"}:
        yield NEW_SETPOINT
    if changed & {"deadband", "deadband_unit"}:
        yield NEW_DEADBAND
    if any(_added_delay(name, draft, before) < 0 for name in DELAYS):
        yield SHORTER_DELAY
    if draft.pk == before.pk and (draft.on_delay_s or draft.off_delay_s):
        yield UNAPPROVED_DELAY
    if _suppresses_less(draft, before, policy):
        yield LESS_SUPPRESSION
    if is_removed(before, policy):
        yield NO_LONGER_LOG_ONLY
    if "suppressed_by_logic_h" in changed:
        yield BY_LOGIC
    if "console" in changed:
        yield OTHER_CONSOLE


def _suppresses_less(draft: AlarmRevision, before: AlarmRevision, policy: Policy) -> bool:
    if _silent_modes(before, policy) - _silent_modes(draft, policy):
        return True
    trigger = _trigger(before, policy)
    return trigger is not None and (trigger != _trigger(draft, policy) or _limit_min(draft) < _limit_min(before))


def design_from_drafts(console_range: ConsoleRange, drafts: Sequence[DraftChange]) -> SiteDesign:
    """One console's drafts as a design, under the names that its journal has for their alarms."""
    unknowns = defaultdict(list)
    for draft in drafts:
        for reason in draft.unknowns:
            unknowns[reason].append(draft.alarm)

    rows = [(draft.alarm, draft.row) for draft in drafts if draft.row]
    names = _journal_names(console_range) if rows and console_range.span else {}
    modes = RangeModes(console_range)
    changes: dict[AlarmKey, Change] = {}
    for alarm, row in rows:
        try:
            change = modes.change_for(row)
        except UnknownModeError:
            unknowns[UNAPPROVED_MODE].append(alarm)
            change = modes.change_for(row.model_copy(update={"mode_unit": ""}))
        if change.trigger_tag:
            trigger = _logged_as(console_range.policy.key(row.trigger_tag, row.trigger_condition), names)[0]
            change = change.model_copy(update={"trigger_tag": trigger.tag, "trigger_condition": trigger.condition})
        for name in _logged_as(console_range.policy.key(alarm.tag, alarm.condition), names):
            changes[name] = change.model_copy(update=name._asdict())

    cannot_tell = []
    for reason, alarms in unknowns.items():
        cannot_tell.append(f"Replay cannot tell the effect of {reason}: {abbreviated_list(alarms)}.")
    return SiteDesign(checked_design(list(changes.values()), console_range.policy), cannot_tell)


def checked_design(changes: Sequence[Change], policy: Policy) -> Design:
    """The changes as a design. Two changes to one alarm, or a loop of triggers, raise `InputError`."""
    changes_by_alarm(changes, policy.condition_aliases)
    return Design(changes=tuple(changes))


def _journal_names(console_range: ConsoleRange) -> dict[AlarmKey, list[AlarmKey]]:
    """For each registered alarm, the names in the journal that are certainly its own."""
    index = RegisterIndex(console_range)
    names = defaultdict(list)
    for name in map(AlarmKey._make, annunciated_alarms(console_range).select(AlarmKey._fields).iter_rows()):
        placement = index.place(name)
        if placement.status == "registered":
            names[placement.key].append(name)
    return names


def _logged_as(key: AlarmKey, names: dict[AlarmKey, list[AlarmKey]]) -> list[AlarmKey]:
    return names.get(key) or [key]
