"""The SPAR-H error probability."""

import math
from typing import Annotated, Literal

from hrmodels.errors import InvalidInputError
from hrmodels.fields import ConstantsStanding, Level, Levels, Result, Version, label
from hrmodels.registry import method
from hrmodels.shaping import Factors
from hrmodels.sparh.factors import ActionFactors, DiagnosisFactors
from hrmodels.working import capped, joined

SOURCE = "NUREG/CR-6883, through secondary sources"
NOMINAL_DIAGNOSIS = 0.01
NOMINAL_ACTION = 0.001
LOWEST_HEP = 1e-5
NEGATIVE_FACTORS_TO_ADJUST = 3

Dependency = Literal["zero", "low", "moderate", "high", "complete"]
# A level's value is the chance that the earlier failure carries over: 1/n in (1 + (n − 1)P) / n.
DEPENDENCIES = Levels(
    zero=Level("Zero", "No human failure comes before this response in the scenario.", 0),
    low=Level("Low", "Much later, and by another crew or elsewhere on a new cue.", 1 / 20),
    moderate=Level("Moderate", "Another crew soon afterwards, or the same crew later.", 1 / 7),
    high=Level("High", "The same crew: soon but elsewhere, or later in the same place with no new cue.", 1 / 2),
    complete=Level("Complete", "The same crew, soon afterwards, in the same place.", 1),
)


class SparH(Result):
    diagnosis_hep: Annotated[float | None, label("Diagnosis error probability")]
    action_hep: Annotated[float | None, label("Action error probability")]
    independent_hep: Annotated[float, label("Error probability before dependency")]
    hep: Annotated[float, label("Human error probability")]
    version: Version = "1"
    standing: ConstantsStanding = "second-hand"


@method(
    "spar-h",
    title="SPAR-H",
    family="spar-h",
    source=f"{SOURCE}; the adjustment is in Kosmowski",
    headline="hep",
    example={"diagnosis": {"stress": "high", "complexity": "moderate"}, "action": {"stress": "high"}},
)
def spar_h(
    *,
    diagnosis: Annotated[
        DiagnosisFactors | None, label("Diagnosis", "Working out what the alarm means and what to do.")
    ] = None,
    action: Annotated[ActionFactors | None, label("Action", "Carrying out the response.")] = None,
    dependency: Annotated[
        Dependency, label("Dependency", "How far an earlier human failure in the scenario carries over."), DEPENDENCIES
    ] = "zero",
) -> SparH:
    """The probability of human error, from nominal rates for diagnosis and action and eight factors that shape each.

        part = nominal × C, with C the product of the multipliers; nominal is 0.01 for diagnosis, 0.001 for action
        part = nominal × C / (nominal × (C − 1) + 1) when three or more multipliers exceed 1
        P = the sum of the parts given, each kept within 1e-5 and 1
        HEP = P, (1 + 19P)/20, (1 + 6P)/7, (1 + P)/2 or 1, from zero to complete dependency

    At least one part must be given. Source: NUREG/CR-6883, second-hand; Kosmowski has the adjustment.

    The value of a factor's level is its multiplier. The value of a level of dependency is the chance that the earlier
    failure carries over.

    An alarm response has both parts. A factor that is left out is nominal. Because the formula switches, a third bad
    factor can lower a figure that is already high. Poor ergonomics and low experience give a diagnosis 1, and adding
    high stress gives 0.67.

    >>> round(spar_h(diagnosis=DiagnosisFactors(stress="high"), action=ActionFactors()).hep, 6)
    0.021
    """
    if diagnosis is None and action is None:
        raise InvalidInputError({"diagnosis": "rate the diagnosis, the action or both"})
    diagnosis_hep, diagnosis_lines = _part("diagnosis", NOMINAL_DIAGNOSIS, diagnosis)
    action_hep, action_lines = _part("action", NOMINAL_ACTION, action)
    parts = [part for part in (diagnosis_hep, action_hep) if part is not None]
    independent, shown = capped(sum(parts))
    hep, dependency_lines = _with_dependency(independent, dependency)
    return SparH(
        diagnosis_hep=diagnosis_hep,
        action_hep=action_hep,
        independent_hep=independent,
        hep=hep,
        working=(*diagnosis_lines, *action_lines, f"HEP = {joined('+', parts)} = {shown}", *dependency_lines),
    )


def _part(name: str, nominal: float, factors: Factors | None) -> tuple[float | None, list[str]]:
    if factors is None:
        return None, []
    if fatal := factors.fatal():
        return 1, [f"{name} = 1: {', '.join(map(factors.rating, fatal))}"]
    multipliers = factors.multipliers().values()
    product = math.prod(multipliers)
    hep = nominal * product
    formula = f"{nominal} × {product:g}"
    if sum(multiplier > 1 for multiplier in multipliers) >= NEGATIVE_FACTORS_TO_ADJUST:
        hep /= nominal * (product - 1) + 1
        formula += f" / ({nominal} × ({product:g} − 1) + 1)"
    hep, shown = capped(hep, LOWEST_HEP)
    return hep, [f"{name} factors = {factors.product_shown()} = {product:g}", f"{name} = {formula} = {shown}"]


def _with_dependency(independent: float, dependency: Dependency) -> tuple[float, list[str]]:
    if dependency == "zero":
        return independent, []
    n = round(1 / DEPENDENCIES.value(dependency))
    hep = (1 + (n - 1) * independent) / n
    return hep, [f"with {dependency} dependency = (1 + {n - 1} × {independent:.4g}) / {n} = {hep:.4g}"]
