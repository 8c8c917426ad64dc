"""Time sufficiency: the chance that a task takes longer than the time that there is for it."""

import math
from typing import Annotated

from pydantic import Field

from hrmodels.errors import InvalidInputError
from hrmodels.fields import AvailableMin, ConstantsStanding, Number, Result, TypicalMinutes, Version, label
from hrmodels.registry import method

Spread = Annotated[Number, Field(ge=0, le=5)]
MIN_COMBINED_SIGMA = 0.001


class TimeSufficiency(Result):
    combined_sigma: Annotated[float, label("Combined spread, σ")]
    hep: Annotated[float, label("Probability that the time is not enough")]
    version: Version = "1"
    standing: ConstantsStanding = "second-hand"


@method(
    "time-sufficiency",
    title="Time sufficiency",
    family="time",
    source="The time model of IDHEAS-ECA, through secondary sources",
    headline="hep",
    example={"required_min": 10, "required_sigma": 0.4, "available_min": 25, "available_sigma": 0.3},
)
def time_sufficiency(
    *,
    required_min: Annotated[
        TypicalMinutes, label("Median time required (min)", "Half of all crews need longer. Take it from drills.")
    ],
    required_sigma: Annotated[
        Spread,
        label(
            "Spread of the time required, σ",
            "The standard deviation of ln(time). It is 0.42 if one crew in twenty needs twice the median.",
        ),
    ],
    available_min: AvailableMin,
    available_sigma: Annotated[
        Spread,
        label(
            "Spread of the time available, σ",
            "The standard deviation of ln(time), with the available time as its median. It is 0 if that time is certain.",
        ),
    ],
) -> TimeSufficiency:
    """The probability that the time required exceeds the time available, when both are uncertain.

        HEP = Φ(ln(required / available) / √(σr² + σa²))

    Both times are independent and log-normal, given as medians in minutes. Each σ is 0 to 5, and they are not both 0.
    Source: the time model of IDHEAS-ECA, second-hand.

    From a 95th percentile, σ = ln(95th percentile / median) / 1.645. With a certain available time, this method is
    HCR/ORE. It counts only running out of time, and not a wrong diagnosis that is made in time.

    >>> round(time_sufficiency(required_min=10, required_sigma=0.4, available_min=25, available_sigma=0.3).hep, 4)
    0.0334
    """
    sigma = math.hypot(required_sigma, available_sigma)
    if sigma < MIN_COMBINED_SIGMA:
        raise InvalidInputError({"required_sigma": f"should be at least {MIN_COMBINED_SIGMA}, unless the other σ is"})
    if available_min <= 0:
        return TimeSufficiency(combined_sigma=sigma, hep=1, working=("HEP = 1: there is no time",))
    z = (math.log(required_min) - math.log(available_min)) / sigma
    hep = math.erfc(-z / math.sqrt(2)) / 2  # Φ(z), without losing the far tail
    return TimeSufficiency(
        combined_sigma=sigma,
        hep=hep,
        working=(
            f"σ = √({required_sigma:g}² + {available_sigma:g}²) = {sigma:g}",
            f"z = ln({required_min:g} / {available_min:g}) / {sigma:g} = {z:g}",
            f"HEP = Φ({z:g}) = {hep:.4g}",
        ),
    )
