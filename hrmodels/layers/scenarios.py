"""How often a scenario reaches its hazard: as one product, or branch by branch."""

import math
from typing import Annotated, Literal

from pydantic import Field

from hrmodels.fields import (
    ROUNDING,
    ConstantsStanding,
    Level,
    Levels,
    PerYear,
    Probabilities,
    Probability,
    Record,
    Result,
    Version,
    label,
)
from hrmodels.registry import method
from hrmodels.working import joined

InitiatingPerYear = Annotated[PerYear, label("Initiating frequency (per year)", "How often the cause occurs.")]

Sil = Literal["none", "below_sil_1", "sil_1", "sil_2", "sil_3", "sil_4", "beyond_sil_4"]
# A level's value is the greatest risk reduction that it covers.
SILS = Levels(
    none=Level("None", "The scenario is tolerable as it stands.", 1),
    below_sil_1=Level("Below SIL 1", "A risk reduction of up to 10 is still needed.", 10),
    sil_1=Level("SIL 1", "A risk reduction over 10, up to 100.", 100),
    sil_2=Level("SIL 2", "A risk reduction over 100, up to 1,000.", 1000),
    sil_3=Level("SIL 3", "A risk reduction over 1,000, up to 10,000.", 10_000),
    sil_4=Level("SIL 4", "A risk reduction over 10,000, up to 100,000.", 100_000),
    beyond_sil_4=Level("Beyond SIL 4", "No single safety function can close the gap."),
)


class Lopa(Result):
    mitigated_per_year: Annotated[float, label("Mitigated frequency (per year)")]
    tolerable: Annotated[bool | None, label("Tolerable", "None without a tolerable frequency.")]
    risk_reduction_needed: Annotated[float | None, label("Risk reduction still needed", "1 means none.")]
    sil_needed: Annotated[Sil | None, label("SIL still needed"), SILS]
    version: Version = "1"
    standing: ConstantsStanding = "paper"


@method(
    "lopa",
    title="Layer of protection analysis",
    family="layers",
    source="Stauffer and Clarke, figure 7",
    headline="mitigated_per_year",
    example={"initiating_per_year": 0.5, "layers": [0.01, 0.2, 0.07], "modifiers": [0.3], "tolerable_per_year": 1e-6},
)
def lopa(
    *,
    initiating_per_year: InitiatingPerYear,
    layers: Annotated[Probabilities, label("Layer PFDs", "One for each independent protection layer.")] = (),
    modifiers: Annotated[
        Probabilities, label("Modifiers", "Enabling conditions and the chances of ignition, occupancy and harm.")
    ] = (),
    tolerable_per_year: Annotated[
        Annotated[PerYear, Field(ge=1e-30)] | None,
        label("Tolerable frequency (per year)", "The site's target for this consequence."),
    ] = None,
) -> Lopa:
    """How often a scenario ends in its consequence, and the risk reduction still needed to make that tolerable.

        mitigated = initiating frequency × Π layers × Π modifiers
        risk reduction needed = mitigated / tolerable, at least 1; SIL n covers over 10^n up to 10^(n+1)

    Frequencies are per year, and the layers must be independent. Source: Stauffer and Clarke, figure 7.

    A risk reduction of up to 10 is below SIL 1, and the highest level is SIL 4.

    >>> result = lopa(initiating_per_year=0.1, layers=(0.1,), tolerable_per_year=2e-5)
    >>> round(result.risk_reduction_needed), result.sil_needed
    (500, 'sil_2')
    """
    terms = (initiating_per_year, *layers, *modifiers)
    mitigated = math.prod(terms)
    working = [f"mitigated frequency = {joined('×', terms)} = {mitigated:.4g} a year"]
    needed = sil = None
    if tolerable_per_year is not None:
        ratio = mitigated / tolerable_per_year
        sil = _sil_covering(ratio)
        needed = 1 if sil == "none" else ratio
        working.append(f"against the target = {mitigated:.4g} / {tolerable_per_year:g} = {ratio:.4g}")
        working.append(f"SIL still needed: {SILS[sil].label}")
    return Lopa(
        mitigated_per_year=mitigated,
        tolerable=None if sil is None else sil == "none",
        risk_reduction_needed=needed,
        sil_needed=sil,
        working=tuple(working),
    )


def _sil_covering(risk_reduction: float) -> str:
    """The lowest SIL that gives this risk reduction."""
    for name, level in SILS.items():
        if level.value is not None and risk_reduction <= level.value * (1 + ROUNDING):
            return name
    return "beyond_sil_4"


class Branch(Record):
    """One path through the tree, for drawing it."""

    name: Annotated[str, label("Sequence")]
    works: Annotated[
        tuple[bool | None, ...],
        label("Outcomes", "For the alarm, the operator, then each layer: works, fails, or None if not called on."),
    ]
    per_year: Annotated[float, label("Frequency (per year)")]
    hazard: Annotated[bool, label("Ends in the hazard")]


class EventTree(Result):
    branches: Annotated[tuple[Branch, ...], label("Sequences")]
    sequences_per_year: Annotated[tuple[float, ...], label("Frequency of each sequence (per year)")]
    hazard_per_year: Annotated[float, label("Hazard frequency (per year)")]
    version: Version = "1"
    standing: ConstantsStanding = "paper"


@method(
    "event-tree",
    title="Event tree",
    family="layers",
    source="Kosmowski, section 5.1 and table 1",
    headline="hazard_per_year",
    example={"initiating_per_year": 0.1, "alarm_pfd": 0.1, "operator_pfd": 0.5, "layers": [0.01, 0.01]},
)
def event_tree(
    *,
    initiating_per_year: InitiatingPerYear,
    alarm_pfd: Annotated[Probability, label("Alarm hardware PFD", "The chance that the alarm does not annunciate.")],
    operator_pfd: Annotated[
        Probability, label("Operator PFD", "The chance of no right response to an alarm that does.")
    ],
    layers: Annotated[Probabilities, label("PFDs of later layers", "In the order in which they are called on.")] = (),
) -> EventTree:
    """The frequency of every way that a scenario can end, with the alarm split into hardware and operator.

        sequence = initiating frequency × Π (PFD of each part that fails) × Π (1 − PFD of each part that works)
        hazard = the sum of the two sequences in which every later layer fails

    Frequencies are per year. The order is: the operator succeeds; the operator fails and each layer in turn saves it,
    or none does; the same once the alarm fails. Source: Kosmowski, table 1.

    The layers must be independent.

    >>> tree = event_tree(initiating_per_year=0.1, alarm_pfd=0.1, operator_pfd=0.5, layers=(0.01, 0.01))
    >>> f"{tree.hazard_per_year:.2g}", len(tree.branches)
    ('5.5e-06', 7)
    """
    pfds = (alarm_pfd, operator_pfd, *layers)
    branches = []
    working = []
    for number, works in enumerate(_paths(len(layers)), start=1):
        chances = []
        for pfd, part_works in zip(pfds, works, strict=True):
            if part_works is not None:
                chances.append(1 - pfd if part_works else pfd)
        per_year = initiating_per_year * math.prod(chances)
        branches.append(Branch(name=f"S{number}", works=works, per_year=per_year, hazard=True not in works[1:]))
        working.append(f"S{number} = {joined('×', [initiating_per_year, *chances])} = {per_year:.4g} a year")
    hazards = [branch for branch in branches if branch.hazard]
    hazard_per_year = sum(branch.per_year for branch in hazards)
    hazard_names = " + ".join(branch.name for branch in hazards)
    return EventTree(
        branches=tuple(branches),
        sequences_per_year=tuple(branch.per_year for branch in branches),
        hazard_per_year=hazard_per_year,
        working=(*working, f"hazard = {hazard_names} = {hazard_per_year:.4g} a year"),
    )


def _paths(layer_count: int) -> list[tuple[bool | None, ...]]:
    """Every path through the tree. The alarm, the operator and each layer works, fails, or is not called on (None)."""
    no_layer_called = (None,) * layer_count
    paths: list[tuple[bool | None, ...]] = [(True, True, *no_layer_called)]
    operator_fails = (True, False)
    alarm_fails = (False, None)
    for start in (operator_fails, alarm_fails):
        for failed_count in range(layer_count):
            failed = (False,) * failed_count
            not_called = (None,) * (layer_count - failed_count - 1)
            paths.append((*start, *failed, True, *not_called))
        every_layer_fails = (False,) * layer_count
        paths.append((*start, *every_layer_fails))
    return paths
