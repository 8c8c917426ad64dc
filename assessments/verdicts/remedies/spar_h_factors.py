"""The SPAR-H factors that matter most."""

from functools import partial
from typing import Any

import hrmodels
from alarmreg.common.formatting import join_with_and
from assessments.verdicts.judge.calculation import timeline_of
from assessments.verdicts.judge.methods import read
from assessments.verdicts.judge.methods.control_room import with_poor_ratings
from assessments.verdicts.judge.methods.input_paths import Inputs, field_at, value_at, with_value
from assessments.verdicts.judge.snapshot import Snapshot, WorksheetFacts
from assessments.verdicts.remedies.search import Improvement
from assessments.verdicts.remedies.steps import RemedyPlan, Step, with_claim

METHOD = "spar-h"
TITLE = "Better conditions (SPAR-H)"
REASON = "Proposed as a remedy. Approve it only once it is true."
# A factor is put right in the diagnosis and the action at once: it is one procedure, one display, one crew.
FACTORS = hrmodels.DiagnosisFactors.model_fields
PATHS: dict[str, tuple[str, ...]] = {name: (f"diagnosis.{name}", f"action.{name}") for name in FACTORS}
PATHS["dependency"] = ("dependency",)


def spar_h_improvement(snapshot: Snapshot) -> Improvement:
    """Making poor factors nominal. Its settings are the factor that matters most, then that and the next, and so on."""
    sheet = snapshot.claim.worksheets.get(METHOD)
    order = list[str]()
    if sheet and METHOD in snapshot.policy.limits.governing_methods:
        inputs, _ = with_poor_ratings(METHOD, sheet.inputs, snapshot.policy.control_room)
        left = [factor for factor in PATHS if _poor_paths(inputs, factor)]
        while left:
            order.append(min(left, key=partial(_hep_after, snapshot, inputs, order)))
            left.remove(order[-1])
    settings = [order[: count + 1] for count in range(len(order))]
    return Improvement(METHOD, TITLE, settings, with_nominal_factors)


def with_nominal_factors(plan: RemedyPlan, factors: list[str]) -> RemedyPlan:
    """Raises the poor factors that matter most to nominal."""
    worksheets = {}
    for name, sheet in plan.snapshot.claim.worksheets.items():
        worksheets[name] = {"inputs": sheet.inputs, **sheet.model_dump(exclude_defaults=True)}
    sheet = plan.snapshot.claim.worksheets[METHOD]
    rated, _ = with_poor_ratings(METHOD, sheet.inputs, plan.snapshot.policy.control_room)
    paths = _poor_paths(rated, *factors)
    worksheets[METHOD] = {
        "inputs": _with_nominal_levels(sheet.inputs, paths),
        "reasons": sheet.reasons | dict.fromkeys(paths, REASON),
    }
    changes = []
    for factor in factors:
        first_path = _poor_paths(rated, factor)[0]
        changes.append(_describe_change(rated, first_path))
    which = "factors that matter" if len(factors) > 1 else "factor that matters"
    text = f"Improve the SPAR-H {which} most: {join_with_and(changes)}."
    return plan.saving(Step(text=text, claim={"worksheets": worksheets}))


def _poor_paths(inputs: Inputs, *factors: str) -> list[str]:
    """The paths of the inputs at which these factors are rated worse than nominal."""
    paths = []
    for factor in factors:
        for path in PATHS[factor]:
            level = value_at(inputs, path)
            if level and _is_poor(path, level):
                paths.append(path)
    return paths


def _is_poor(path: str, level: str) -> bool:
    field = field_at(METHOD, path)
    levels = hrmodels.levels_of(field)
    value = levels[level].value
    return value is None or value > levels.value(field.default)


def _with_nominal_levels(inputs: Inputs, paths: list[str]) -> dict[str, Any]:
    changed = dict(inputs)
    for path in paths:
        changed = with_value(changed, path, field_at(METHOD, path).default)
    return changed


def _hep_after(snapshot: Snapshot, inputs: Inputs, done: list[str], factor: str) -> tuple[float, float]:
    """A sort key: the operator's PFD once this factor is nominal too. In a tie, the larger multiplier comes first."""
    paths = _poor_paths(inputs, *done, factor)
    changed = with_claim(snapshot, worksheets={METHOD: WorksheetFacts(inputs=_with_nominal_levels(inputs, paths))})
    reading = read(METHOD, changed, timeline_of(changed))
    path = _poor_paths(inputs, factor)[0]
    multiplier = hrmodels.levels_of(field_at(METHOD, path))[value_at(inputs, path)].value or float("inf")
    return reading.operator_pfd if reading else 1, -multiplier


def _describe_change(inputs: Inputs, path: str) -> str:
    field = field_at(METHOD, path)
    return f"{field.title} from {hrmodels.levels_of(field)[value_at(inputs, path)].label} to {field.default}".lower()
