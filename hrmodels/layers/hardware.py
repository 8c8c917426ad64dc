"""The PFD of a component, and of the alarm layer as a whole."""

import math
from typing import Annotated

from pydantic import Field

from hrmodels.fields import MAX_ITEMS, ConstantsStanding, Number, PerYear, Probability, Result, Version, label
from hrmodels.registry import method
from hrmodels.working import capped, joined

Probabilities = Annotated[tuple[Probability, ...], Field(max_length=MAX_ITEMS)]


class HardwarePfd(Result):
    pfd: Annotated[float, label("Average PFD")]
    version: Version = "1"
    standing: ConstantsStanding = "paper"


@method(
    "hardware-pfd",
    title="Hardware PFD",
    family="layers",
    source="Dearden and Brazier, contributions to the overall PFD",
    headline="pfd",
    example={"failures_per_year": 0.1, "test_interval_years": 1},
)
def hardware_pfd(
    *,
    failures_per_year: Annotated[
        PerYear, label("Failure rate (per year)", "Dangerous failures that stay hidden until a proof test.")
    ],
    test_interval_years: Annotated[
        Number, Field(gt=0, le=100_000), label("Proof test interval (years)", "The time between full proof tests.")
    ],
) -> HardwarePfd:
    """The average PFD of one channel that is proof tested at a fixed interval.

        PFD = failure rate × test interval / 2, at most 1

    The rate is per year and the interval, above zero, is in years. The formula overstates a PFD above about 0.1,
    which is the safe side. Source: Dearden and Brazier's worked example.

    >>> hardware_pfd(failures_per_year=0.1, test_interval_years=1).pfd
    0.05
    """
    pfd, shown = capped(failures_per_year * test_interval_years / 2)
    return HardwarePfd(pfd=pfd, working=(f"PFD = {failures_per_year:g} × {test_interval_years:g} / 2 = {shown}",))


class LayerPfd(Result):
    alarm_pfd: Annotated[float, label("Annunciation PFD")]
    response_pfd: Annotated[float, label("Response hardware PFD")]
    pfd: Annotated[float, label("Layer PFD")]
    version: Version = "1"
    standing: ConstantsStanding = "paper"


@method(
    "layer-pfd",
    title="Layer PFD",
    family="layers",
    source="Stauffer and Clarke, equation 1",
    headline="pfd",
    example={"alarm": [0.00111, 0.00616, 0.011], "operator": 0.1, "response": [0.0271]},
)
def layer_pfd(
    *,
    alarm: Annotated[
        Probabilities, label("Annunciation PFDs", "One for each part that raises the alarm: sensor, logic, display.")
    ],
    operator: Annotated[Probability, label("Operator PFD", "From one of the human reliability methods.")],
    response: Annotated[
        Probabilities, label("Response hardware PFDs", "One for each part that the operator acts through.")
    ],
) -> LayerPfd:
    """The PFD of an alarm layer, which fails if any one of its parts does.

        PFD = Σ annunciation parts + operator + Σ response parts, at most 1

    Every part is a probability. Source: Stauffer and Clarke, equation 1.

    >>> round(layer_pfd(alarm=(0.00111, 0.00616, 0.011), operator=0.1, response=(0.0271,)).pfd, 3)
    0.145
    """
    alarm_pfd, alarm_shown = capped(math.fsum(alarm))
    response_pfd, response_shown = capped(math.fsum(response))
    pfd, shown = capped(alarm_pfd + operator + response_pfd)
    return LayerPfd(
        alarm_pfd=alarm_pfd,
        response_pfd=response_pfd,
        pfd=pfd,
        working=(
            f"annunciation = {joined('+', alarm) or 'no parts'} = {alarm_shown}",
            f"response hardware = {joined('+', response) or 'no parts'} = {response_shown}",
            f"layer PFD = {alarm_pfd:.4g} + {operator:.4g} + {response_pfd:.4g} = {shown}",
        ),
    )
