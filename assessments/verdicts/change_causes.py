"""Why a verdict changed, in the plant's words, from what differs between it and the one before."""

from collections.abc import Callable, Iterator, Sequence
from datetime import timedelta
from typing import Any, NamedTuple

from alarmreg.common.formatting import as_text, format_number, format_rounded_up, join_with_and
from alarmreg.core.models import Revision
from alarmreg.modes.models import UnitRevision
from alarmreg.register.models import AlarmRevision
from alarmreg.register.operating_limits import LIMIT_LABELS
from alarmreg.safety.models import ClaimRevision, ScenarioRevision
from assessments.verdicts.as_of import is_readable
from assessments.verdicts.judge import Snapshot
from assessments.verdicts.judge.checklist_gates import record_due
from assessments.verdicts.judge.dcs_gates import UNAVAILABLE_WORDS
from assessments.verdicts.judge.gates import last_proof_test, proof_test_due
from assessments.verdicts.judge.mode_words import exposed_time_in_words, late_releases, measured_time
from assessments.verdicts.judge.observations import FACT_LABELS, SETTINGS, Observation
from assessments.verdicts.judge.result import Check
from assessments.verdicts.judge.snapshot import ComponentFacts, Facts
from assessments.verdicts.models import Verdict

REVISIONS: dict[str, type[Revision]] = {
    "alarm": AlarmRevision,
    "claim": ClaimRevision,
    "scenario": ScenarioRevision,
    "unit": UnitRevision,
}
MAX_QUOTED_LENGTH = 40
BLOCKING_STATUSES = ("fail", "missing")
CHECKS_NO_REVISION_EXPLAINS = ("rationalized", "performance_measured", "credible", "drills", "single_alarm")
CHECKS_THAT_FOLLOW_THE_MODE = ("in_service", "dcs_match")


class VerdictChange(NamedTuple):
    before: Verdict | None
    after: Verdict

    @property
    def causes(self) -> list[str]:
        return causes_of(self.before, self.after)


def changes_among(newest_first: Sequence[Verdict]) -> list[VerdictChange]:
    """Each of these consecutive verdicts of one claim, with the one before it."""
    if not newest_first:
        return []
    oldest = newest_first[-1]
    earlier = Verdict.objects.filter(claim=oldest.claim_id, pk__lt=oldest.pk).first()
    predecessors = [*newest_first[1:], earlier]
    return list(map(VerdictChange, predecessors, newest_first))


def causes_of(before: Verdict | None, after: Verdict) -> list[str]:
    """Sentences on why the verdict changed: people's decisions, then events in the plant, then changed values."""
    if before is None:
        return ["The claim was judged for the first time."]
    if not (is_readable(before) and is_readable(after)):
        return [f"{after.cause}."]
    old = before.inputs
    new = after.inputs
    decisions = [*_rule_changes(before, after), *_revision_changes(old, new), *_limit_changes(old, new)]
    earlier = {check.id: check.status for check in before.judgement.checks}
    checks = after.judgement.checks
    changed = [check for check in checks if check.status != earlier.get(check.id)]
    events: list[str] = []
    for check in changed:
        if check.status in BLOCKING_STATUSES or earlier.get(check.id) in BLOCKING_STATUSES:
            if check.id in CHECKS_THAT_FOLLOW_THE_MODE:
                events += _mode_events(old, new)
            events += _plant_events(check, old, new, is_explained=bool(decisions))
    if causes := [*decisions, *dict.fromkeys(events), *_value_changes(old, new)]:
        return causes
    if changed:
        gates_and_caps = [check for check in changed if check.kind != "advice"]
        return [_describe_status(check) for check in gates_and_caps or changed]
    return [f"{after.cause}."]


def _rule_changes(before: Verdict, after: Verdict) -> Iterator[str]:
    newer = []
    for name, version in after.versions.items():
        if name in before.versions and before.versions[name] != version:
            newer.append(name)
    if newer:
        yield f"A new version of {join_with_and(newer)} came into use."
    if before.philosophy_id != after.philosophy_id:
        yield f"Version {after.philosophy.version} of the philosophy was adopted."


def _revision_changes(old: Snapshot, new: Snapshot) -> Iterator[str]:
    for kind, model in REVISIONS.items():
        was = getattr(old, kind)
        now = getattr(new, kind)
        if was is None or now is None or (kind == "unit" and was.name != now.name):
            continue  # the alarm's revision says that it joined or left a unit
        if (was.approval.revision, was.approval.approved) == (now.approval.revision, now.approval.approved):
            continue
        how = f"approved by {now.approval.by}" if now.approval.approved else "drafted"
        before = _field_values(was)
        after = _field_values(now)
        differences = []
        for name in model.content_fields():
            if before.get(name) != after.get(name):
                differences.append(_difference(model.label(name), before[name], after[name]))
        details = ": " + "; ".join(differences) if differences else ""
        yield f"Revision {now.approval.revision} of the {kind} was {how}{details}."
    if old.unit and new.unit is None and old.alarm.mode_unit == new.alarm.mode_unit:
        yield f"The unit {old.unit.name} was retired."


def _limit_changes(old: Snapshot, new: Snapshot) -> Iterator[str]:
    """The operating limits that changed with another alarm of the tag. The alarm's own are among its revision's changes."""
    before = old.tag_view.limits
    after = new.tag_view.limits
    for name, label in LIMIT_LABELS.items():
        was = getattr(before, name)
        now = getattr(after, name)
        if was != now and getattr(old.alarm, name) == getattr(new.alarm, name):
            yield f"The tag's {label} changed from {_text_or_blank(was)} to {_text_or_blank(now)}."


def _field_values(facts: Facts) -> dict[str, Any]:
    """A record's values by field name, with a claim's answers among them."""
    return {**dict(facts), **getattr(facts, "answers", {})}


def _difference(label: str, old: Any, new: Any) -> str:
    was = _text_or_blank(old)
    now = _text_or_blank(new)
    return f"{label} changed" if max(len(was), len(now)) > MAX_QUOTED_LENGTH else f"{label} from {was} to {now}"


def _plant_events(check: Check, old: Snapshot, new: Snapshot, *, is_explained: bool) -> list[str]:
    """What happened in the plant to change a check. Failing that, its new status, unless a decision explains it."""
    if check.id in EVENT_DESCRIBERS and (events := list(EVENT_DESCRIBERS[check.id](old, new))):
        return events
    if is_explained and check.id not in CHECKS_NO_REVISION_EXPLAINS:
        return []
    return [_describe_status(check)]


def _describe_status(check: Check) -> str:
    verb = {"pass": "passes", "fail": "fails", "missing": "lacks an input", "not_applicable": "does not apply"}
    return f"“{check.title}” now {verb[check.status]}. {check.message}" if check.status in verb else check.message


def _dcs_events(old: Snapshot, new: Snapshot) -> Iterator[str]:
    before = old.observed
    for fact, now in new.observed.items():
        was = before.get(fact)
        if was and was.value == now.value:
            continue
        seen = _source_and_day(now, new)
        is_or_was_unavailable = now.is_unavailable or (was and was.is_unavailable)
        if fact == "present" and (was or not now.value):
            happened = "appeared" if now.value else "was not found"
            yield f"The alarm {happened} in the DCS {seen}."
        elif fact == "enabled" and now.source == "snapshot" and is_or_was_unavailable:
            state = "enabled again" if now.value else "disabled"
            yield f"The alarm was {state} in the DCS {seen}."
        elif fact in SETTINGS and now.is_unknown:
            yield f"The {FACT_LABELS[fact]} was changed to a value that cannot be read {seen}."
        elif fact in SETTINGS and was and not was.is_unknown:
            yield f"The {FACT_LABELS[fact]} moved in the DCS from {_text_or_blank(was.value)} to {_text_or_blank(now.value)} {seen}."
        elif fact in SETTINGS and now.differs_from(new.alarm, new.policy):
            approved = _text_or_blank(getattr(new.alarm, fact))
            yield f"The {FACT_LABELS[fact]} was found at {_text_or_blank(now.value)} in the DCS, not {approved} as approved {seen}."


def _mode_events(old: Snapshot, new: Snapshot) -> Iterator[str]:
    was = old.exposure
    now = new.exposure
    unit = new.alarm.mode_unit
    if was is None or now is None or was.mode_now == now.mode_now or old.alarm.mode_unit != unit:
        return
    if now.mode_now is None:
        yield f"The mode of {unit} became unknown: {now.why_unknown}."
    else:
        yield f"The mode of {unit} changed from {was.mode_now or 'unknown'} to {now.mode_now}."


def _source_and_day(observation: Observation, snapshot: Snapshot) -> str:
    day = f" of {snapshot.day_of(observation.at)}" if observation.at else ""
    return f"({observation.source}{day})"


def _text_or_blank(value: object) -> str:
    return as_text(value) or "blank"


def _proof_test_events(old: Snapshot, new: Snapshot) -> Iterator[str]:
    was = last_proof_test(old)
    now = last_proof_test(new)
    due = proof_test_due(new)
    if was and (now is None or now.on < was.on):
        yield f"The proof test of {was.on} was taken off the record."
    elif now and now != was:
        result = "passed" if now.passed else "failed"
        yield f"The alarm {result} its proof test of {now.on}."
    if due and old.as_of <= due < new.as_of:
        yield f"The proof test fell due on {due}, and none was recorded."


def _evidence_events(kind: str) -> Callable[[Snapshot, Snapshot], Iterator[str]]:
    def events(old: Snapshot, new: Snapshot) -> Iterator[str]:
        was = old.evidence.get(kind)
        now = new.evidence.get(kind)
        due = record_due(kind, new)
        if was and (now is None or now.on < was.on):
            yield f"The {kind} of {was.on} was taken off the record."
        elif now and now != was:
            result = "passed" if now.passed else "not passed"
            yield f"The {kind} of {now.on} was recorded as {result}."
        is_overdue = due is not None and due < new.as_of
        was_in_date = due is not None and old.as_of <= due
        is_news = was_in_date or now != was
        if now and is_overdue and is_news:
            yield f"The {kind} fell due on {due}, and no later one was recorded."

    return events


def _availability_events(old: Snapshot, new: Snapshot) -> Iterator[str]:
    was = old.conduct
    now = new.conduct
    enabled = new.observed.get("enabled")
    if enabled and enabled.source == "snapshot" and enabled.is_unavailable:
        yield from _dcs_events(old, new)
    elif now.hidden_state and (now.hidden_state, now.hidden_is_doubtful) != (was.hidden_state, was.hidden_is_doubtful):
        since = f" from {new.day_of(now.hidden_since)}" if now.hidden_since else ""
        verb = "may have been" if now.hidden_is_doubtful else "was"
        yield f"The alarm {verb} {UNAVAILABLE_WORDS[now.hidden_state]}{since}."
    elif was.hidden_state and not now.hidden_state:
        yield "The alarm came back into service."


def _console_load_events(old: Snapshot, new: Snapshot) -> Iterator[str]:
    was = old.console.window
    now = new.console.window
    if now and now != was:
        span = f"{format_number(now.covered_days)} days to {new.day_of(now.end - timedelta(seconds=1))}"
        in_flood = format_number(now.figures.flood_time_pct)
        load = f"{in_flood}% of the time in flood and had {format_number(now.figures.per_hour)} alarms an hour"
        earlier = ""
        if was:
            earlier = (
                f" (before: {format_number(was.figures.flood_time_pct)}% and {format_number(was.figures.per_hour)})"
            )
        yield f"In the {span}, {new.console.name} was {load}{earlier}."


EVENT_DESCRIBERS: dict[str, Callable[[Snapshot, Snapshot], Iterator[str]]] = {
    "dcs_match": _dcs_events,
    "proof_test": _proof_test_events,
    "trained": _evidence_events("training"),
    "change_controlled": _evidence_events("audit"),
    "in_service": _availability_events,
    "alarm_load": _console_load_events,
    "performance_adequate": _console_load_events,
}


def _value_changes(old: Snapshot, new: Snapshot) -> Iterator[str]:
    """The changes that move the PFD without changing the status of a check."""
    if old.claim.components != new.claim.components:
        old_components = {each.name: each for each in old.claim.components}
        for component in new.claim.components:
            if _failure_data(old_components.get(component.name, component)) != _failure_data(component):
                yield (
                    f"The library's failure data for {component.name} changed. {component.last_change}".strip(" .")
                    + "."
                )
    was = format_rounded_up(100 * old.conduct.hidden_share)
    now = format_rounded_up(100 * new.conduct.hidden_share)
    if was != now:
        yield f"The alarm was unavailable for {now}% of {measured_time(new)} (before: {was}%)."
        yield from _exposure_changes(old, new)
    for ruling in new.rulings:
        if ruling not in old.rulings:
            yield ruling.rstrip(".") + "."


def _exposure_changes(old: Snapshot, new: Snapshot) -> Iterator[str]:
    """What the unit's modes have to do with a new share of time unavailable."""
    was = old.exposure
    now = new.exposure
    if now is None:
        return
    if was is None or was.measured_over != now.measured_over:
        yield from filter(None, [exposed_time_in_words(new)])
    if now.late_releases > (was.late_releases if was else 0):
        yield late_releases(new)


def _failure_data(component: ComponentFacts) -> ComponentFacts:
    return component.but(last_change="")
