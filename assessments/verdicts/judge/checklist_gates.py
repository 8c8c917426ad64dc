"""The gates that are the team's answers, and the records that can overrule a yes."""

from collections.abc import Callable
from datetime import date
from functools import partial

from alarmreg.evidence.intervals import due_on, interval_months
from alarmreg.safety.questions import GATES
from assessments.verdicts.judge.calculation import Calculation
from assessments.verdicts.judge.independence import (
    shared_with_cause,
    shared_with_layers,
    unlisted_beside_cause,
    unlisted_beside_layers,
)
from assessments.verdicts.judge.result import Check
from assessments.verdicts.judge.rules import RULES, Finding, Rule
from assessments.verdicts.judge.snapshot import Snapshot


def record_due(kind: str, snapshot: Snapshot) -> date | None:
    return due_on(snapshot.evidence.get(kind), interval_months(snapshot.policy, snapshot.alarm.classes, kind))


def why_lapsed(kind: str, snapshot: Snapshot) -> str:
    done = snapshot.evidence.get(kind)
    due = record_due(kind, snapshot)
    if done and not done.passed:
        return f"The {kind} of {done.on} was not passed. Put it right and record a new one."
    return f"The {kind} was due on {due}. Hold it and record it." if due and due < snapshot.as_of else ""


# What the record holds against an answer, in words; nothing if it holds nothing.
CONTRADICTIONS: dict[str, Callable[[Snapshot], str]] = {
    "independent_of_cause": shared_with_cause,
    "independent_of_layers": shared_with_layers,
    "trained": partial(why_lapsed, "training"),
    "change_controlled": partial(why_lapsed, "audit"),
}
# Those same rules, as the manual gives them.
CONTRADICTION_RULES = {
    "independent_of_cause": "It fails despite a yes if the alarm's tag, equipment or controller is also the initiator's, "
    "as at Buncefield. It also fails if the responder is the one whose error starts the scenario. "
    "A site that follows [approach B](scenarios.md#independence) may allow a shared controller.",
    "independent_of_layers": "It fails despite a yes if the alarm shares equipment or a controller with a layer that is "
    "not an alarm. Other alarms are judged by `single_alarm`. Approach B applies here too.",
    "trained": "It fails despite a yes if the alarm's last training record is failed or overdue.",
    "change_controlled": "It fails despite a yes if the alarm's last audit record is failed or overdue.",
}
# What the record must hold before a yes counts, in words; nothing if it holds it.
OMISSIONS: dict[str, Callable[[Snapshot], str]] = {
    "independent_of_cause": unlisted_beside_cause,
    "independent_of_layers": unlisted_beside_layers,
}


def check_answer(name: str, snapshot: Snapshot, sums: Calculation) -> Finding:
    question = GATES[name]
    answer = snapshot.claim.answers.get(name)
    if name in CONTRADICTIONS and (against := CONTRADICTIONS[name](snapshot)):
        despite = f" The record outweighs the team's yes to “{question.label}”." if answer else ""
        return Finding("fail", against + despite, "contradicted", "yes")
    if answer is None:
        return Finding("missing", f"“{question.label}” is not answered. {question.prompt}", None, "yes")
    if not answer:
        return Finding("fail", f"The team answered no to “{question.label}”. {question.action}", "no", "yes")
    if name in OMISSIONS and (omission := OMISSIONS[name](snapshot)):
        return Finding("missing", omission, "not shown", "yes")
    return Finding("pass", question.prompt, "yes", "yes")


def is_unanswered(check: Check) -> bool:
    """Whether the check is a question of the checklist that the team has left blank."""
    return check.id in GATES and check.status == "missing" and check.value is None


def _rule_for(name: str) -> Rule:
    question = GATES[name]
    documentation = f"Passes when the team answers yes: “{question.prompt}”"
    if name in CONTRADICTIONS:
        documentation += f"\n\n{CONTRADICTION_RULES[name]}"
    return Rule(name, "gate", question.label, question.source, partial(check_answer, name), __name__, documentation)


RULES.extend(map(_rule_for, GATES))
