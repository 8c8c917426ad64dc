"""Why a verdict changed, in the plant's words, from what differs between it and the one before."""

from collections.abc import Callable, Iterator, Sequence
from datetime import timedelta
from typing import Any, NamedTuple

from alarmreg.common.formatting import as_text, format_number, format_rounded_up, join_with_and
from alarmreg.core.models import Revision
from alarmreg.register.models import AlarmRevision
from alarmreg.safety.models import ClaimRevision, ScenarioRevision
from assessments.verdicts.as_of import is_readable
from assessments.verdicts.judge import Snapshot
from assessments.verdicts.judge.checklist_gates import record_due
from assessments.verdicts.judge.dcs_gates import UNAVAILABLE_WORDS
from assessments.verdicts.judge.gates import last_proof_test, proof_test_due
from assessments.verdicts.judge.observations import FACT_LABELS, SETTINGS, Observation
from assessments.verdicts.judge.result import Check
from assessments.verdicts.judge.snapshot import ComponentFacts
from assessments.verdicts.models import Verdict

REVISIONS: dict[str, type[Revision]] = {"alarm": AlarmRevision, "claim": ClaimRevision, "scenario": ScenarioRevision}
MAX_QUOTED_LENGTH = 40
BLOCKING_STATUSES = ("fail", "missing")
BEYOND_THE_CLAIM = ("rationalized", "performance_measured", "credible", "drills", "single_alarm")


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
    return [
        VerdictChange(before, after) for before, after in zip([*newest_first[1:], earlier], newest_first, strict=True)
    ]


def causes_of(before: Verdict | None, after: Verdict) -> list[str]:
    if before is None:
        return ["The claim was judged for the first time."]
    if not (is_readable(before) and is_readable(after)):
        return [f"{after.cause}."]
    old = before.inputs
    new = after.inputs
    decisions = [*_rules(before, after), *_revisions(old, new)]
    earlier = {check.id: check.status for check in before.judgement.checks}
    turned = [check for check in after.judgement.checks if check.status != earlier.get(check.id)]
    weighty = [
        check for check in turned if check.status in BLOCKING_STATUSES or earlier.get(check.id) in BLOCKING_STATUSES
    ]
    events = [sentence for check in weighty for sentence in _event(check, old, new, is_explained=bool(decisions))]
    found = [*decisions, *dict.fromkeys(events), *_sums(old, new)]
    judging = [check for check in turned if check.kind != "advice"]
    return found or [_turn(check) for check in judging or turned] or [f"{after.cause}."]


def _rules(before: Verdict, after: Verdict) -> Iterator[str]:
    if newer := [name for name, version in after.versions.items() if before.versions.get(name, version) != version]:
        yield f"A new version of {join_with_and(newer)} came into use."
    if before.philosophy_id != after.philosophy_id:
        yield f"Version {after.philosophy.version} of the philosophy was adopted."


def _revisions(old: Snapshot, new: Snapshot) -> Iterator[str]:
    for kind, model in REVISIONS.items():
        was = getattr(old, kind)
        now = getattr(new, kind)
        if (was.approval.revision, was.approval.approved) == (now.approval.revision, now.approval.approved):
            continue
        how = f"approved by {now.approval.by}" if now.approval.approved else "drafted"
        before, after = ({**dict(facts), **getattr(facts, "answers", {})} for facts in (was, now))
        fields = [name for name in model.content_fields() if before.get(name) != after.get(name)]
        details = "; ".join(_difference(model.label(name), before[name], after[name]) for name in fields)
        yield f"Revision {now.approval.revision} of the {kind} was {how}{details and ': '}{details}."


def _difference(label: str, old: Any, new: Any) -> str:
    was = as_text(old) or "blank"
    now = as_text(new) or "blank"
    return f"{label} changed" if max(len(was), len(now)) > MAX_QUOTED_LENGTH else f"{label} from {was} to {now}"


def _event(check: Check, old: Snapshot, new: Snapshot, *, is_explained: bool) -> list[str]:
    """What happened in the plant. Where nothing is known to have, a decision explains the check, or it speaks itself."""
    told = list(EVENTS[check.id](old, new)) if check.id in EVENTS else []
    return told or ([] if is_explained and check.id not in BEYOND_THE_CLAIM else [_turn(check)])


def _turn(check: Check) -> str:
    verb = {"pass": "passes", "fail": "fails", "missing": "lacks an input", "not_applicable": "does not apply"}
    return f"“{check.title}” now {verb[check.status]}. {check.message}" if check.status in verb else check.message


def _dcs(old: Snapshot, new: Snapshot) -> Iterator[str]:
    before = old.observed
    for fact, now in new.observed.items():
        was = before.get(fact)
        if was and was.value == now.value:
            continue
        seen = _seen(now, new)
        if fact == "present" and (was or not now.value):
            yield f"The alarm {'appeared' if now.value else 'was not found'} in the DCS {seen}."
        elif fact == "enabled" and now.source == "snapshot" and (now.is_unavailable or (was and was.is_unavailable)):
            yield f"The alarm was {'enabled again' if now.value else 'disabled'} in the DCS {seen}."
        elif fact in SETTINGS and now.is_unknown:
            yield f"The {FACT_LABELS[fact]} was changed to a value that cannot be read {seen}."
        elif fact in SETTINGS and was and not was.is_unknown:
            yield f"The {FACT_LABELS[fact]} moved in the DCS from {_blank(was.value)} to {_blank(now.value)} {seen}."
        elif fact in SETTINGS and now.differs_from(new.alarm, new.policy):
            approved = _blank(getattr(new.alarm, fact))
            yield f"The {FACT_LABELS[fact]} was found at {_blank(now.value)} in the DCS, not {approved} as approved {seen}."


def _seen(observation: Observation, snapshot: Snapshot) -> str:
    day = f" of {snapshot.day_of(observation.at)}" if observation.at else ""
    return f"({observation.source}{day})"


def _blank(value: object) -> str:
    return as_text(value) or "blank"


def _proof_test(old: Snapshot, new: Snapshot) -> Iterator[str]:
    was = last_proof_test(old)
    now = last_proof_test(new)
    due = proof_test_due(new)
    if was and (now is None or now.on < was.on):
        yield f"The proof test of {was.on} was taken off the record."
    elif now and now != was:
        yield f"The alarm {'passed' if now.passed else 'failed'} its proof test of {now.on}."
    if due and old.as_of <= due < new.as_of:
        yield f"The proof test fell due on {due}, and none was recorded."


def _record(kind: str) -> Callable[[Snapshot, Snapshot], Iterator[str]]:
    def tell(old: Snapshot, new: Snapshot) -> Iterator[str]:
        was = old.evidence.get(kind)
        now = new.evidence.get(kind)
        due = record_due(kind, new)
        if was and (now is None or now.on < was.on):
            yield f"The {kind} of {was.on} was taken off the record."
        elif now and now != was:
            yield f"The {kind} of {now.on} was recorded as {'passed' if now.passed else 'not passed'}."
        if now and due and due < new.as_of and (old.as_of <= due or now != was):
            yield f"The {kind} fell due on {due}, and no later one was recorded."

    return tell


def _service(old: Snapshot, new: Snapshot) -> Iterator[str]:
    was = old.conduct
    now = new.conduct
    enabled = new.observed.get("enabled")
    if enabled and enabled.source == "snapshot" and enabled.is_unavailable:
        yield from _dcs(old, new)
    elif now.hidden_state and (now.hidden_state, now.hidden_is_doubtful) != (was.hidden_state, was.hidden_is_doubtful):
        since = f" from {new.day_of(now.hidden_since)}" if now.hidden_since else ""
        yield f"The alarm {'may have been' if now.hidden_is_doubtful else 'was'} {UNAVAILABLE_WORDS[now.hidden_state]}{since}."
    elif was.hidden_state and not now.hidden_state:
        yield "The alarm came back into service."


def _load(old: Snapshot, new: Snapshot) -> Iterator[str]:
    was = old.console.window
    now = new.console.window
    if now and now != was:
        span = f"{format_number(now.covered_days)} days to {new.day_of(now.end - timedelta(seconds=1))}"
        in_flood = format_number(now.figures.flood_time_pct)
        load = f"{in_flood}% of the time in flood and had {format_number(now.figures.per_hour)} alarms an hour"
        earlier = (
            f" (before: {format_number(was.figures.flood_time_pct)}% and {format_number(was.figures.per_hour)})"
            if was
            else ""
        )
        yield f"In the {span}, {new.console.name} was {load}{earlier}."


EVENTS: dict[str, Callable[[Snapshot, Snapshot], Iterator[str]]] = {
    "dcs_match": _dcs,
    "proof_test": _proof_test,
    "trained": _record("training"),
    "change_controlled": _record("audit"),
    "in_service": _service,
    "alarm_load": _load,
    "performance_adequate": _load,
}


def _sums(old: Snapshot, new: Snapshot) -> Iterator[str]:
    """What moves the PFD without turning a check."""
    if old.claim.components != new.claim.components:
        kept = {each.name: each for each in old.claim.components}
        for component in new.claim.components:
            if _figures(kept.get(component.name, component)) != _figures(component):
                yield f"The library's figure for {component.name} changed. {component.last_change}".strip(" .") + "."
    was, now = (format_rounded_up(100 * each.conduct.hidden_share) for each in (old, new))
    if was != now:
        yield f"The alarm was hidden for {now}% of the window (before: {was}%)."
    yield from (ruling.rstrip(".") + "." for ruling in new.rulings if ruling not in old.rulings)


def _figures(component: ComponentFacts) -> ComponentFacts:
    return component.but(last_change="")
