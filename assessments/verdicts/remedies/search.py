"""Finding the least change that is enough. The search does only the calculation; the whole judge checks what it finds."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from assessments.verdicts.judge.calculation import calculate
from assessments.verdicts.judge.outcome import decide
from assessments.verdicts.judge.result import Check, Outcome
from assessments.verdicts.judge.rules import RULES
from assessments.verdicts.judge.snapshot import Snapshot
from assessments.verdicts.remedies.steps import RemedyPlan, with_claim

TIME_GATE = next(rule for rule in RULES if rule.id == "time_available")


class Improvement(NamedTuple):
    """One way to improve a claim. Its settings are already rounded, and run from the least change to the most."""

    id: str
    title: str
    settings: Sequence[Any]
    pull: Callable[[RemedyPlan, Any], RemedyPlan]  # adds the step for one of the settings to a plan


def calculation_only(snapshot: Snapshot, caps: Sequence[Check] = ()) -> tuple[Outcome, float]:
    """The outcome and the supported PFD, if every check but these and the time to respond passes."""
    governing = snapshot.policy.limits.governing_methods  # reading the other worksheets would only cost time
    sheets = {}
    for name, sheet in snapshot.claim.worksheets.items():
        if name in governing:
            sheets[name] = sheet
    calculation = calculate(with_claim(snapshot, worksheets=sheets))
    return decide(snapshot, calculation, [TIME_GATE.apply(snapshot, calculation), *caps])


def meets_claim(snapshot: Snapshot) -> bool:
    return calculation_only(snapshot)[0] == "credited"


def smallest_plan(plan: RemedyPlan, levers: Sequence[Improvement]) -> RemedyPlan | None:
    """The plan with as few of these improvements as will do, each taken no further than needed. Later ones are spared first."""
    chosen = {each.id: each.settings[-1] for each in levers}

    def plan_with(settings: dict[str, Any]) -> RemedyPlan:
        result = plan
        for improvement in levers:
            if improvement.id in settings:
                result = improvement.pull(result, settings[improvement.id])
        return result

    if not meets_claim(plan_with(chosen).snapshot):
        return None
    for improvement in reversed(levers):
        others = dict(chosen)
        del others[improvement.id]
        if others and meets_claim(plan_with(others).snapshot):
            chosen = others
    for improvement in reversed(levers):
        if improvement.id not in chosen:
            continue

        def is_enough(setting: object, name: str = improvement.id) -> bool:
            return meets_claim(plan_with({**chosen, name: setting}).snapshot)

        least = bisect_left(improvement.settings, True, hi=len(improvement.settings) - 1, key=is_enough)
        chosen[improvement.id] = improvement.settings[least]
    return plan_with(chosen)
