"""Bridges's plan for a year of drills: a sample of operator and alarm pairs, or all of them."""

import math
from typing import Annotated

from pydantic import Field

from hrmodels.bridges.binomial import at_most
from hrmodels.bridges.drills import STRESS_FACTOR
from hrmodels.bridges.screen import GRANTED_PFD
from hrmodels.fields import WHOLE, ConstantsStanding, Number, Result, TypicalMinutes, Version, label
from hrmodels.registry import method

Z = 1.96
SMALLEST_SAMPLE = 30

Operators = Annotated[
    int, Field(ge=1, le=100_000), WHOLE, label("Operators", "Everyone, on every shift, who may have to respond.")
]
Alarms = Annotated[
    int, Field(ge=1, le=100_000), WHOLE, label("Alarms in the group", "Those with a similar action and time limit.")
]
Population = Annotated[int, label("Operator and alarm pairs", "The number of drills in the 100% plan.")]
SampleSize = Annotated[int, label("Drills to hold in a year")]
RejectAt = Annotated[int, label("Failures that reject the group")]
PassChance = Annotated[
    float, label("Chance of passing a group that is just too poor", "One that fails 1 drill in 10; stress is ignored.")
]
PassChanceWithStress = Annotated[
    float,
    label("Chance of passing such a group, with stress", "One that fails 1 drill in 20, and so 1 real demand in 10."),
]


def pass_chance(reject_at: int, sample_size: int, rate: float) -> tuple[float, str]:
    """The exact chance that a group failing drills at `rate` stays under the reject number, with its working."""
    chance = at_most(reject_at - 1, sample_size, rate)
    return chance, f"P(at most {reject_at - 1} of {sample_size} fail, at a rate of {rate:g}) = {chance:.4g}"


class DrillPlan(Result):
    population: Population
    sample_size: SampleSize
    reject_at: RejectAt
    reject_at_with_stress: Annotated[int, label("Failures that reject the group, with stress")]
    pass_chance: PassChance
    pass_chance_with_stress: PassChanceWithStress
    can_gate: Annotated[bool, label("Fit to gate a claim", "Only with a margin under 0.1.")]
    staff_hours: Annotated[float, label("Staff hours a year")]
    full_plan_staff_hours: Annotated[float, label("Staff hours a year for the 100% plan")]
    version: Version = "1"
    # The sample sizes are the paper's; the rule for the reject numbers is fitted to its four.
    standing: ConstantsStanding = "inferred"


@method(
    "drill-plan",
    title="Drill plan",
    family="bridges",
    source="Bridges, section 5.3, equations 1 and 2, cases A and B",
    headline="sample_size",
    example={"operators": 20, "alarms": 130},
)
def drill_plan(
    *,
    operators: Operators,
    alarms: Alarms,
    margin: Annotated[
        Number,
        Field(ge=0.001, le=0.5),
        label("Margin of error", "0.05 is usual. A plan that gates a claim needs one under 0.1."),
    ] = 0.05,
    success: Annotated[
        Number,
        Field(gt=0, lt=1),
        label("Expected success rate", "0.9 for a PFD of 0.1; 0.5 assumes nothing and gives the largest sample."),
    ] = 0.9,
    drill_min: Annotated[TypicalMinutes, label("Time per drill (min)", "The operator's time for one drill.")] = 10,
) -> DrillPlan:
    """How many drills to hold in a year, and how many failures show that a PFD of 0.1 is not met.

        SS = 1.96² × success × (1 − success) / margin²
        n = SS / (1 + (SS − 1) / population), rounded, at least 30 and at most the population
        reject at ⌈n × (0.1 − margin)⌉ + 1; with stress half of that, rounded down; both at least 1

    The margin is 0.001 to 0.5. The exact chance of passing a poor group is given too.
    Source: Bridges's equations 1 and 2; the reject rule is fitted to his cases A and B.

    The population is every pair of an operator and an alarm in a group with similar responses. The plan draws pairs at
    random over a year. A plan can gate a claim only if its margin is under 0.1.

    Drills lack the stress of a real demand, which Bridges takes to double the failure rate. A group is therefore just
    too poor when it fails one drill in 20. His case A passes such a group 10% of the time and case B 16%, where his
    stated confidence suggests 2.5%.

    >>> plan = drill_plan(operators=20, alarms=130)
    >>> plan.sample_size, plan.reject_at, plan.reject_at_with_stress, round(plan.pass_chance_with_stress, 2)
    (131, 8, 4, 0.1)
    """
    population = operators * alarms
    unlimited = Z**2 * success * (1 - success) / margin**2
    finite = unlimited * population / (population - 1 + unlimited) if population > 1 else 1
    size = min(population, max(SMALLEST_SAMPLE, math.floor(finite + 0.5)))
    # Rounded first, so that binary noise cannot lift a whole number to the next.
    reject_at = max(1, math.ceil(round(size * (GRANTED_PFD - margin), 9)) + 1)
    reject_at_with_stress = max(1, reject_at // STRESS_FACTOR)
    chance, chance_line = pass_chance(reject_at, size, GRANTED_PFD)
    stressed_chance, stressed_line = pass_chance(reject_at_with_stress, size, GRANTED_PFD / STRESS_FACTOR)
    hours = size * drill_min / 60
    full_hours = population * drill_min / 60
    return DrillPlan(
        population=population,
        sample_size=size,
        reject_at=reject_at,
        reject_at_with_stress=reject_at_with_stress,
        pass_chance=chance,
        pass_chance_with_stress=stressed_chance,
        can_gate=margin < GRANTED_PFD,
        staff_hours=hours,
        full_plan_staff_hours=full_hours,
        working=(
            f"population = {operators} × {alarms} = {population}",
            f"SS = {Z}² × {success:g} × (1 − {success:g}) / {margin:g}² = {unlimited:g}",
            f"sample = {unlimited:g} / (1 + ({unlimited:g} − 1) / {population}) = {finite:g}, taken as {size}",
            f"reject at max(1, ⌈{size} × ({GRANTED_PFD} − {margin:g})⌉ + 1) = {reject_at}",
            f"with stress, reject at max(1, ⌊{reject_at} / {STRESS_FACTOR}⌋) = {reject_at_with_stress}",
            chance_line,
            stressed_line,
            f"staff hours = {size} × {drill_min:g} / 60 = {hours:.4g}; for all {population} pairs, {full_hours:g}",
        ),
    )
