"""The spread of crews' response times, which the critical cue and HCR/ORE both take as log-normal."""

from typing import Annotated

from pydantic import Field

from hrmodels.fields import Level, Levels, Number, label

SIGMAS = Levels(
    conventional=Level("Conventional control room", "Measured in pressurised water reactor simulators.", 0.57),
    apr1400=Level("Digital control room", "Measured on APR1400 crews.", 0.3403),
)

Sigma = Annotated[
    Number,
    Field(ge=0.001, le=5),
    label(
        "Spread of response times, σ",
        "The standard deviation of ln(time). Measured in nuclear plants: "
        + ", ".join(f"{level.value} in a {level.label.lower()}" for level in SIGMAS.values())
        + ".",
    ),
]
