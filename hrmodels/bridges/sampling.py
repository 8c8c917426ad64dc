"""Two other drill plans: an exact binomial one, and the ANSI Z1.4 table."""

from bisect import bisect_left
from typing import Annotated, Literal

from pydantic import Field

from hrmodels.bridges.binomial import at_most
from hrmodels.bridges.drills import MAX_DRILLS, STRESS_FACTOR
from hrmodels.bridges.plans import (
    Alarms,
    Operators,
    PassChance,
    PassChanceWithStress,
    Population,
    RejectAt,
    SampleSize,
    pass_chance,
)
from hrmodels.bridges.screen import GRANTED_PFD
from hrmodels.errors import InvalidInputError
from hrmodels.fields import WHOLE, ConstantsStanding, Level, Levels, Number, Result, Version, label
from hrmodels.registry import method

SMALLEST_LOT = 91
LARGEST_LOTS = (150, 280, 500, 1200, 3200, 10_000)
SAMPLE_SIZES = (20, 32, 50, 80, 125, 200)
ACCEPT_AT = {"2.5": (1, 2, 3, 5, 7, 10), "4": (2, 3, 5, 7, 10, 14), "6.5": (3, 5, 7, 10, 14, 21)}


class ExactDrillPlan(Result):
    sample_size: SampleSize
    reject_at: RejectAt
    pass_chance_with_stress: Annotated[float, label("Chance of passing a group that is just too poor, with stress")]
    version: Version = "1"
    standing: ConstantsStanding = "paper"


@method(
    "exact-drill-plan",
    title="Exact binomial drill plan",
    family="bridges",
    source="The binomial distribution, with Bridges's doubling for stress",
    headline="sample_size",
    example={"risk": 0.025, "failures_allowed": 3},
)
def exact_drill_plan(
    *,
    risk: Annotated[
        Number,
        Field(ge=0.0001, le=0.5),
        label("Risk of passing a poor group", "0.05 gives 95% confidence, and 0.025 gives 97.5%."),
    ] = 0.05,
    failures_allowed: Annotated[
        int,
        Field(ge=0, le=1000),
        WHOLE,
        label("Failures allowed", "Allowing more takes more drills, but rejects fewer good groups by bad luck."),
    ] = 0,
    operator_pfd: Annotated[
        Number, Field(ge=0.01, le=1), label("Operator PFD to show", "For a real demand, with its stress.")
    ] = GRANTED_PFD,
) -> ExactDrillPlan:
    """The fewest drills that hold the chance of passing a poor group to a chosen risk.

        n = the least for which P(at most the failures allowed, at a rate of operator PFD / 2) ≤ risk

    The risk is 0.0001 to 0.5, and the PFD 0.01 to 1. Source: the binomial distribution; the halving is Bridges's
    allowance for stress.

    >>> exact_drill_plan(risk=0.05, failures_allowed=0).sample_size
    59
    """
    rate = operator_pfd / STRESS_FACTOR
    size = bisect_left(range(MAX_DRILLS), True, key=lambda drills: at_most(failures_allowed, drills, rate) <= risk)
    chance, line = pass_chance(failures_allowed + 1, size, rate)
    return ExactDrillPlan(
        sample_size=size,
        reject_at=failures_allowed + 1,
        pass_chance_with_stress=chance,
        working=(
            f"rate in drills = {operator_pfd:g} / {STRESS_FACTOR} = {rate:g}",
            f"{line}, within the risk of {risk:g}",
            f"{pass_chance(failures_allowed + 1, size - 1, rate)[1]}, which is not",
        ),
    )


class Z14DrillPlan(Result):
    population: Population
    sample_size: SampleSize
    accept_at: Annotated[int, label("Failures allowed")]
    reject_at: RejectAt
    pass_chance: PassChance
    pass_chance_with_stress: PassChanceWithStress
    version: Version = "1"
    standing: ConstantsStanding = "second-hand"


@method(
    "z14-drill-plan",
    title="ANSI Z1.4 drill plan",
    family="bridges",
    source="ANSI Z1.4, level II, normal inspection, through secondary sources",
    headline="sample_size",
    example={"operators": 20, "alarms": 130, "aql": "2.5"},
)
def z14_drill_plan(
    *,
    operators: Operators,
    alarms: Alarms,
    aql: Annotated[
        Literal["2.5", "4", "6.5"],
        label("Acceptable quality level", "The failure rate that the plan nearly always passes."),
        Levels(
            {
                "2.5": Level("2.5%", "The strictest of the three."),
                "4": Level("4%", "Passes a group that fails 1 drill in 25."),
                "6.5": Level("6.5%", "Passes a group that, under stress, would miss a PFD of 0.1."),
            }
        ),
    ] = "2.5",
) -> Z14DrillPlan:
    """A drill plan from the standard table for sampling lots.

        lot = operators × alarms; the sample size and the failures allowed are looked up

    The lot is 91 to 10,000. The table is designed to pass good lots, so check its chance of passing a poor group.
    Source: ANSI Z1.4, level II, normal inspection, second-hand.

    >>> plan = z14_drill_plan(operators=20, alarms=130, aql="2.5")
    >>> plan.sample_size, plan.reject_at
    (125, 8)
    """
    lot = operators * alarms
    if not SMALLEST_LOT <= lot <= LARGEST_LOTS[-1]:
        cause = f"operators × alarms is {lot:,}, and the table covers {SMALLEST_LOT} to {LARGEST_LOTS[-1]:,}"
        raise InvalidInputError({"alarms": cause})
    row = bisect_left(LARGEST_LOTS, lot)
    size = SAMPLE_SIZES[row]
    accept_at = ACCEPT_AT[aql][row]
    chance, chance_line = pass_chance(accept_at + 1, size, GRANTED_PFD)
    stressed_chance, stressed_line = pass_chance(accept_at + 1, size, GRANTED_PFD / STRESS_FACTOR)
    return Z14DrillPlan(
        population=lot,
        sample_size=size,
        accept_at=accept_at,
        reject_at=accept_at + 1,
        pass_chance=chance,
        pass_chance_with_stress=stressed_chance,
        working=(
            f"lot = {operators} × {alarms} = {lot}",
            f"lots up to {LARGEST_LOTS[row]} take a sample of {size}, and at AQL {aql} accept {accept_at}",
            chance_line,
            stressed_line,
        ),
    )
