"""Finding the least change that is enough. The search does only the sums; the whole judge checks what it finds."""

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
    pull: Callable[[RemedyPlan, Any], RemedyPlan]


def calculation_only(snapshot: Snapshot, caps: Sequence[Check] = ()) -> tuple[Outcome, float]:
    """The outcome and the supported PFD, if every check but these and the time to respond passes."""
    governing = snapshot.policy.limits.governing_methods  # reading the other worksheets would only cost time
    sheets = {name: sheet for name, sheet in snapshot.claim.worksheets.items() if name in governing}
    sums = calculate(with_claim(snapshot, worksheets=sheets))
    return decide(snapshot, sums, [TIME_GATE.apply(snapshot, sums), *caps])


def meets_claim(snapshot: Snapshot) -> bool:
    return calculation_only(snapshot)[0] == "credited"


def smallest_plan(plan: RemedyPlan, levers: Sequence[Improvement]) -> RemedyPlan | None:
    """The plan with as few of the levers as will do, each pulled no further than needed. Later ones are spared first."""
    chosen = {lever.id: lever.settings[-1] for lever in levers}

    def pulled(settings: dict[str, Any]) -> RemedyPlan:
        result = plan
        for lever in levers:
            if lever.id in settings:
                result = lever.pull(result, settings[lever.id])
        return result

    if not meets_claim(pulled(chosen).snapshot):
        return None
    for lever in reversed(levers):
        others = {name: setting for name, setting in chosen.items() if name != lever.id}
        if others and meets_claim(pulled(others).snapshot):
            chosen = others
    for lever in (lever for lever in reversed(levers) if lever.id in chosen):

        def is_enough(setting: object, name: str = lever.id) -> bool:
            return meets_claim(pulled({**chosen, name: setting}).snapshot)

        chosen[lever.id] = lever.settings[bisect_left(lever.settings, True, hi=len(lever.settings) - 1, key=is_enough)]
    return pulled(chosen)
