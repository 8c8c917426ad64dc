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
REASON = "Proposed as a remedy. Approve it only once it is true."
# A factor is put right in the diagnosis and the action at once: it is one procedure, one display, one crew.
PATHS = {
    **{name: (f"diagnosis.{name}", f"action.{name}") for name in hrmodels.DiagnosisFactors.model_fields},
    "dependency": ("dependency",),
}


def spar_h_improvement(snapshot: Snapshot) -> Improvement:
    """Its settings are the factor that matters most, then that and the next, and so on."""
    sheet = snapshot.claim.worksheets.get(METHOD)
    order = list[str]()
    if sheet and METHOD in snapshot.policy.limits.governing_methods:
        inputs, _ = with_poor_ratings(METHOD, sheet.inputs, snapshot.policy.control_room)
        left = [factor for factor in PATHS if _poor(inputs, factor)]
        while left:
            order.append(min(left, key=partial(_hep_after, snapshot, inputs, order)))
            left.remove(order[-1])
    return Improvement(
        METHOD, "Better conditions (SPAR-H)", [order[: count + 1] for count in range(len(order))], with_nominal_factors
    )


def with_nominal_factors(plan: RemedyPlan, factors: list[str]) -> RemedyPlan:
    worksheets = {
        name: {"inputs": sheet.inputs, **sheet.model_dump(exclude_defaults=True)}
        for name, sheet in plan.snapshot.claim.worksheets.items()
    }
    sheet = plan.snapshot.claim.worksheets[METHOD]
    rated, _ = with_poor_ratings(METHOD, sheet.inputs, plan.snapshot.policy.control_room)
    paths = [path for factor in factors for path in _poor(rated, factor)]
    worksheets[METHOD] = {
        "inputs": _nominal(sheet.inputs, paths),
        "reasons": sheet.reasons | dict.fromkeys(paths, REASON),
    }
    changes = join_with_and(_change(rated, _poor(rated, factor)[0]) for factor in factors)
    which = "factors that matter" if factors[1:] else "factor that matters"
    return plan.saving(Step(text=f"Improve the SPAR-H {which} most: {changes}.", claim={"worksheets": worksheets}))


def _poor(inputs: Inputs, factor: str) -> list[str]:
    """Where the factor is rated worse than nominal."""
    return [path for path in PATHS[factor] if (level := value_at(inputs, path)) and _is_poor(path, level)]


def _is_poor(path: str, level: str) -> bool:
    field = field_at(METHOD, path)
    levels = hrmodels.levels_of(field)
    value = levels[level].value
    return value is None or value > levels.value(field.default)


def _nominal(inputs: Inputs, paths: list[str]) -> dict[str, Any]:
    changed = dict(inputs)
    for path in paths:
        changed = with_value(changed, path, field_at(METHOD, path).default)
    return changed


def _hep_after(snapshot: Snapshot, inputs: Inputs, done: list[str], factor: str) -> tuple[float, float]:
    """Where the figure stays at 1 either way, the larger multiplier matters more."""
    paths = [path for each in (*done, factor) for path in _poor(inputs, each)]
    changed = with_claim(snapshot, worksheets={METHOD: WorksheetFacts(inputs=_nominal(inputs, paths))})
    reading = read(METHOD, changed, timeline_of(changed))
    path = _poor(inputs, factor)[0]
    multiplier = hrmodels.levels_of(field_at(METHOD, path))[value_at(inputs, path)].value or float("inf")
    return reading.operator_pfd if reading else 1, -multiplier


def _change(inputs: Inputs, path: str) -> str:
    field = field_at(METHOD, path)
    return f"{field.title} from {hrmodels.levels_of(field)[value_at(inputs, path)].label} to {field.default}".lower()
