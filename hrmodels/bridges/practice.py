"""The Process Improvement Institute's estimate of a response's PFD from human factors and practice."""

import math
from typing import Annotated, Literal

from pydantic import Field

from hrmodels.bridges.screen import GRANTED_PFD
from hrmodels.fields import ConstantsStanding, Level, Levels, PerYear, Result, Version, label
from hrmodels.registry import method
from hrmodels.shaping import Factors
from hrmodels.working import capped

BASELINE = 0.0008


class PracticeFactors(Factors):
    """The ten human factors of Bridges's table 5. A factor left out is nominal, which few sites achieve throughout."""

    available_time: Annotated[
        Literal["inadequate", "barely_adequate", "nominal", "extra", "expansive"],
        label("Available time", "Against the time to detect, decide, act and check."),
        Levels(
            inadequate=Level("Inadequate", "It cannot be done in the time: failure is certain."),
            barely_adequate=Level("Barely adequate", "About two thirds of the usual time.", 10),
            nominal=Level("Nominal", "As long as it usually takes.", 1),
            extra=Level("Extra", "Twice what is needed, and over 20 minutes.", 0.5),
            expansive=Level("Expansive", "Four times what is needed, and over 20 minutes.", 0.1),
        ),
    ] = "nominal"
    stress: Annotated[
        Literal["extreme", "high", "nominal"],
        label("Stress", "When this alarm is real, short staffing included."),
        Levels(
            extreme=Level("Extreme", "Danger is close, or the strain has gone on for hours.", 5),
            high=Level("High", "Working against the clock, or with worries from outside work.", 2),
            nominal=Level("Nominal", "No unusual pressure.", 1),
        ),
    ] = "nominal"
    complexity: Annotated[
        Literal["high", "moderate", "nominal", "obvious"],
        label("Complexity", "Of the task as it is designed."),
        Levels(
            high=Level("High", "Very intricate, or dull yet needing unbroken attention past 45 minutes.", 5),
            moderate=Level("Moderate", "It takes two or more people.", 2),
            nominal=Level("Nominal", "An ordinary task for one person.", 1),
            obvious=Level("Obvious", "The cause is plain at a glance.", 0.2),
        ),
    ] = "nominal"
    experience: Annotated[
        Literal["low", "nominal", "high"],
        label("Experience and training", "Leave out practice of this response, which is counted separately."),
        Levels(
            low=Level("Low", "Too new for a task this hard, or barely trained.", 10),
            nominal=Level("Nominal", "Trained and qualified.", 1),
            high=Level("High", "Seasoned in this unit.", 0.5),
        ),
    ] = "nominal"
    procedures: Annotated[
        Literal["not_available", "incomplete", "poor_format", "nominal"],
        label("Procedures", "The written guide to this response."),
        Levels(
            not_available=Level("Not available", "One is needed, and none is at hand where the work is done.", 20),
            incomplete=Level("Incomplete", "It omits steps, or is right less than 85% of the time.", 8),
            poor_format=Level("Poorly laid out", "Over 90% right but hard to use. Usual in process plants.", 3),
            nominal=Level("Nominal", "At least 95% right and well laid out, or led by symptoms.", 1),
        ),
    ] = "nominal"
    interface: Annotated[
        Literal["misleading", "poor", "unclear", "nominal"],
        label("Interface", "Displays, controls, labels and tools."),
        Levels(
            misleading=Level("Missing or misleading", "Absent, or works against what people expect.", 20),
            poor=Level("Poor", "The right control is hard to locate, or mental arithmetic is needed.", 10),
            unclear=Level("Unclear in places", "A few labels or displays leave doubt.", 2),
            nominal=Level("Nominal", "Clear and easy to use.", 1),
        ),
    ] = "nominal"
    fitness: Annotated[
        Literal["unfit", "highly_degraded", "moderately_degraded", "slight_fatigue", "nominal"],
        label("Fitness for duty", "Judge it from the hours really worked."),
        Levels(
            unfit=Level("Unfit", "Past 17 hours a day or 80 a week, or ill or intoxicated.", 20),
            highly_degraded=Level("Highly degraded", "Past 15 hours a day or 72 a week, or hurt or unwell.", 10),
            moderately_degraded=Level("Moderately degraded", "From 12 hours a day or 60 a week.", 5),
            slight_fatigue=Level("Slight fatigue", "Days of 8 to 12 hours, 48 a week. Usual in process plants.", 2),
            nominal=Level("Nominal", "Rested, on days of up to 8 hours.", 1),
        ),
    ] = "nominal"
    work_processes: Annotated[
        Literal["poor", "nominal", "good"],
        label("Work processes and supervision", "How work is organised and overseen."),
        Levels(
            poor=Level("Poor", "They get in the way of doing the job right.", 2),
            nominal=Level("Nominal", "They neither help nor hinder.", 1),
            good=Level("Good", "They visibly help the crew.", 0.8),
        ),
    ] = "nominal"
    environment: Annotated[
        Literal["extreme", "nominal"],
        label("Work environment", "Where the action is carried out."),
        Levels(
            extreme=Level("Extreme", "Very hot, cold, damp, loud, dark or shaking.", 5),
            nominal=Level("Nominal", "Comfortable enough to work in.", 1),
        ),
    ] = "nominal"
    communication: Annotated[
        Literal["poor", "no_standard", "nominal"],
        label("Communication", "It matters where people must coordinate the response."),
        Levels(
            poor=Level("Poor", "Radios fail, or people cannot hear one another.", 10),
            no_standard=Level("No standard", "No agreed rules for spoken messages. Usual in process plants.", 3),
            nominal=Level("Nominal", "Agreed rules, such as repeating back, are in daily use.", 1),
        ),
    ] = "nominal"


class PracticeAdjusted(Result):
    practice_factor: Annotated[float, label("Practice factor")]
    hep: Annotated[float, label("Human error probability")]
    granted_pfd: Annotated[float, label("PFD granted to the layer", "0.1 at best; 1 if the estimate is over 0.1.")]
    version: Version = "1"
    standing: ConstantsStanding = "paper"


@method(
    "practice-adjusted",
    title="Practice-adjusted estimate",
    family="bridges",
    source="Process Improvement Institute's method, in Bridges, section 5.2 and table 5",
    headline="hep",
    example={"factors": {"fitness": "slight_fatigue", "communication": "no_standard"}, "practices_per_year": 2},
)
def practice_adjusted(
    *,
    practices_per_year: Annotated[
        PerYear,
        Field(ge=0.001),
        label("Practices per year", "For each operator: drills and real responses to this or a very similar alarm."),
    ],
    factors: Annotated[
        PracticeFactors | None, label("Human factors", "Conditions at the site, for this response.")
    ] = None,
) -> PracticeAdjusted:
    """The probability of error from ten human factors and how often each operator practises the response.

        HEP = 0.0008 × factors × ((250/n)^0.6 + 0.4 × (n/1000)²), at most 1

    n is practices a year, above zero. An HEP over 0.1 gives no credit. A lower one gives the layer 0.1, never better.
    Source: the Process Improvement Institute's method, in Bridges's table 5.

    Bridges regards slight fatigue, poorly laid out procedures and no standard for spoken messages as usual in process
    plants. Do not leave those factors at nominal without a reason.

    >>> factors = PracticeFactors(fitness="slight_fatigue", communication="no_standard")
    >>> result = practice_adjusted(factors=factors, practices_per_year=2)
    >>> round(result.hep, 3), result.granted_pfd
    (0.087, 0.1)
    """
    factors = factors or PracticeFactors()
    n = practices_per_year
    practice_factor = (250 / n) ** 0.6 + 0.4 * (n / 1000) ** 2
    working = [f"practice factor = (250 / {n:g})^0.6 + 0.4 × ({n:g} / 1000)² = {practice_factor:g}"]
    if fatal := factors.fatal():
        hep = 1.0
        working.append(f"HEP = 1: {', '.join(map(factors.rating, fatal))}")
    else:
        product = math.prod(factors.multipliers().values())
        hep, shown = capped(BASELINE * product * practice_factor)
        working.append(f"factors = {factors.product_shown()} = {product:g}")
        working.append(f"HEP = {BASELINE} × {product:g} × {practice_factor:g} = {shown}")
    granted = GRANTED_PFD if hep <= GRANTED_PFD else 1
    comparison = "≤" if hep <= GRANTED_PFD else ">"
    working.append(f"PFD granted = {granted}, as {hep:.4g} {comparison} {GRANTED_PFD}")
    return PracticeAdjusted(practice_factor=practice_factor, hep=hep, granted_pfd=granted, working=tuple(working))
