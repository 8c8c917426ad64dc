"""The HCR correlation, and its log-normal successor HCR/ORE."""

import math
from typing import Annotated, Literal

from hrmodels.fields import AvailableMin, ConstantsStanding, Level, Levels, Result, TypicalMinutes, Version, label
from hrmodels.lognormal import Sigma
from hrmodels.registry import method
from hrmodels.working import joined

# Weibull (a, b, c).
COEFFICIENTS = {"skill": (0.7, 1.2, 0.407), "rule": (0.6, 0.9, 0.601), "knowledge": (0.5, 0.8, 0.791)}
BEHAVIOURS = Levels(
    skill=Level("Skill-based", "So well practised that it takes no conscious thought."),
    rule=Level("Rule-based", "The situation is recognised, and a known rule or procedure is followed."),
    knowledge=Level("Knowledge-based", "No rule fits, and the operator must reason it out."),
)
# The value of each level below is its correction K.
EXPERIENCE = Levels(
    novice=Level("Novice", "The least training that the job allows.", 0.44),
    average=Level("Average", "Trained, with ordinary knowledge of the plant.", 0),
    expert=Level("Expert", "Thoroughly trained and long in the job.", -0.22),
)
STRESS = Levels(
    grave=Level("Grave emergency", "The operator feels under threat.", 0.44),
    high_workload=Level("High workload", "Much to do, and an emergency may be developing.", 0.28),
    normal=Level("Normal", "Busy enough to be alert.", 0),
    low_vigilance=Level("Low vigilance", "Too quiet: the alarm comes out of nowhere.", 0.28),
)
INTERFACE = Levels(
    very_poor=Level("Very poor", "What is needed cannot be seen from where the operator works.", 0.92),
    poor=Level("Poor", "The displays are there, but badly designed.", 0.78),
    fair=Level("Fair", "Sound displays, but the operator must piece the picture together.", 0.44),
    good=Level("Good", "The displays bring together what is needed.", 0),
    excellent=Level("Excellent", "Good displays, with aids that guide the response.", -0.22),
)

MedianMin = Annotated[
    TypicalMinutes, label("Median response time (min)", "The time by which half of all crews have responded.")
]
NonResponse = Annotated[float, label("Probability of no response in time")]


class Hcr(Result):
    corrected_median_min: Annotated[float, label("Corrected median time (min)")]
    hep: NonResponse
    version: Version = "1"
    standing: ConstantsStanding = "unverified"


@method(
    "hcr",
    title="HCR",
    family="hcr",
    source="Hannaman and others (1984); the form is Kosmowski's equation 1",
    headline="hep",
    example={"available_min": 15, "median_min": 4, "behaviour": "rule", "stress": "high_workload"},
)
def hcr(
    *,
    available_min: AvailableMin,
    median_min: MedianMin,
    behaviour: Annotated[
        Literal["skill", "rule", "knowledge"], label("Behaviour", "How much thought the response takes."), BEHAVIOURS
    ],
    experience: Annotated[
        Literal["novice", "average", "expert"], label("Experience", "Of the least practised responder."), EXPERIENCE
    ] = "average",
    stress: Annotated[
        Literal["grave", "high_workload", "normal", "low_vigilance"],
        label("Stress", "When this alarm is real."),
        STRESS,
    ] = "normal",
    interface: Annotated[
        Literal["very_poor", "poor", "fair", "good", "excellent"],
        label("Interface", "The displays that the response relies on."),
        INTERFACE,
    ] = "good",
) -> Hcr:
    """The probability that a crew has not responded in time, by how much thought the response takes.

        T = median × (1 + K experience) × (1 + K stress) × (1 + K interface)
        HEP = exp(−((t/T − a) / c)^b), and 1 while t/T ≤ a
        a, b, c = 0.7, 1.2, 0.407 for skill; 0.6, 0.9, 0.601 for rule; 0.5, 0.8, 0.791 for knowledge

    Times are minutes. t is the available time, and the crews' median time is above zero. Source: Kosmowski's equation 1 for the form.

    Take the median from drills or a simulator. Each correction's value is its K. Leave a correction out if the median
    was measured in the conditions that it describes. No source was opened for the constants, though each set gives 0.5
    at the median, as it must.

    The method gives only the chance of being late. With ample time it falls far below what an operator can be credited
    with.

    >>> round(hcr(available_min=4, median_min=4, behaviour="rule").hep, 2)
    0.5
    """
    k_values = (EXPERIENCE.value(experience), STRESS.value(stress), INTERFACE.value(interface))
    corrections = [1 + k for k in k_values]
    corrected_min = median_min * math.prod(corrections)
    ratio = available_min / corrected_min
    a, b, c = COEFFICIENTS[behaviour]
    if ratio <= a:
        hep = 1.0
        line = f"HEP = 1, as {ratio:g} ≤ {a}"
    else:
        hep = math.exp(-(((ratio - a) / c) ** b))
        line = f"HEP = exp(−(({ratio:g} − {a}) / {c})^{b}) = {hep:.4g}"
    return Hcr(
        corrected_median_min=corrected_min,
        hep=hep,
        working=(
            f"T = {joined('×', [median_min, *corrections])} = {corrected_min:g} min",
            f"t/T = {available_min:g} / {corrected_min:g} = {ratio:g}",
            line,
        ),
    )


class HcrOre(Result):
    hep: NonResponse
    version: Version = "1"
    standing: ConstantsStanding = "paper"


@method(
    "hcr-ore",
    title="HCR/ORE",
    family="hcr",
    source="The critical-cue paper, section 3.3",
    headline="hep",
    example={"available_min": 15, "median_min": 4, "sigma": 0.57},
)
def hcr_ore(*, available_min: AvailableMin, median_min: MedianMin, sigma: Sigma) -> HcrOre:
    """The probability that a crew has not responded in time, with response times spread log-normally.

        HEP = 1 − Φ(ln(t/T) / σ)

    Times are minutes; the median T and σ are above zero. Source: the critical-cue paper, for the distribution and two
    measured values of σ.

    Like HCR, it gives only the chance of being late. The two measured values of σ are those of `critical-cue`.

    >>> round(hcr_ore(available_min=1.75, median_min=1, sigma=0.3403).hep, 3)
    0.05
    """
    if available_min <= 0:
        return HcrOre(hep=1, working=("HEP = 1: there is no time",))
    z = (math.log(available_min) - math.log(median_min)) / sigma
    hep = math.erfc(z / math.sqrt(2)) / 2  # 1 − Φ(z), without losing the far tail
    return HcrOre(
        hep=hep,
        working=(f"z = ln({available_min:g} / {median_min:g}) / {sigma:g} = {z:g}", f"HEP = 1 − Φ({z:g}) = {hep:.4g}"),
    )
