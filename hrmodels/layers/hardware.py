"""The PFD of a component, and of the alarm layer as a whole."""

import math
from typing import Annotated, Literal

from pydantic import Field

from hrmodels.fields import (
    ConstantsStanding,
    Level,
    Levels,
    Number,
    PerYear,
    Probabilities,
    Probability,
    Result,
    Version,
    label,
)
from hrmodels.registry import method
from hrmodels.working import capped, joined

Component = Literal[
    "sensor",
    "sil_sensor",
    "logic_solver",
    "sil_logic_solver",
    "operator_station",
    "valve",
    "sil_valve",
    "stroked_sil_valve",
]
GENERIC_HARDWARE = Levels(
    sensor=Level("Generic pressure sensor", "Annunciation. Not SIL rated.", 1.11e-3),
    sil_sensor=Level("Generic pressure sensor, SIL rated", "Annunciation. Rated for SIL 2.", 4.19e-4),
    logic_solver=Level("Generic logic solver", "Annunciation. Not SIL rated.", 6.16e-3),
    sil_logic_solver=Level("Generic logic solver, SIL rated", "Annunciation. A safety controller.", 6.85e-5),
    operator_station=Level("Generic operator station", "Annunciation. Two in parallel, always watched.", 1.1e-2),
    valve=Level("Generic solenoid valve", "Response. Not SIL rated.", 2.71e-2),
    sil_valve=Level("Generic solenoid valve, SIL rated", "Response. No partial stroke test.", 1.25e-2),
    stroked_sil_valve=Level(
        "Generic solenoid valve, SIL rated and stroke tested", "Response. Partly stroked every month.", 9.11e-3
    ),
)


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

        PFD = hidden failure rate × test interval / 2, at most 1

    The rate is per year and the interval, above zero, is in years. The formula overstates a PFD above about 0.1,
    which is the safe side. Source: Dearden and Brazier's worked example.

    >>> hardware_pfd(failures_per_year=0.1, test_interval_years=1).pfd
    0.05
    """
    pfd, shown = capped(failures_per_year * test_interval_years / 2)
    return HardwarePfd(pfd=pfd, working=(f"PFD = {failures_per_year:g} × {test_interval_years:g} / 2 = {shown}",))


class GenericHardware(Result):
    pfd: Annotated[float, label("Generic PFD", "A starting value, until the site has its own.")]
    version: Version = "1"
    standing: ConstantsStanding = "paper"


@method(
    "generic-hardware",
    title="Generic hardware values",
    family="layers",
    source="Stauffer and Clarke, table 2",
    headline="pfd",
    example={"component": "sensor"},
)
def generic_hardware(
    *, component: Annotated[Component, label("Component", "The nearest kind of equipment."), GENERIC_HARDWARE]
) -> GenericHardware:
    """A generic PFD for a kind of component, to start from until the site has figures of its own.

        PFD = the tabled value

    The values are for particular products; those for sensors, logic solvers and valves assume a 15-year mission.
    Source: Stauffer and Clarke, table 2.

    They were also worked out for particular duties, so replace them with the site's own figures. The operator station's
    value is for two in parallel, and the stroke-tested valve's is for a partial stroke each month.

    >>> generic_hardware(component="valve").pfd
    0.0271
    """
    pfd = GENERIC_HARDWARE.value(component)
    return GenericHardware(pfd=pfd, working=(f"{GENERIC_HARDWARE[component].label}: PFD = {pfd:g}, as tabled",))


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
