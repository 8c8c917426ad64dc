"""A scenario's event tree, as supported today: its sequences, and the lines that draw them. No Django."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from assessments.lopa.risk import Risk


class Step(NamedTuple):
    label: str
    pfd: float
    is_annunciation: bool = False  # if it works the operator is next; if not, the operator is skipped


class Sequence(NamedTuple):
    name: str
    works: tuple[bool | None, ...]  # for each step; None if it is not called on
    per_year: float
    hazard: bool


class EventTree(NamedTuple):
    start_per_year: float
    steps: list[Step]
    sequences: list[Sequence]
    hazard_per_year: float
    harm_per_year: float  # after the conditional modifiers
    lines: list[tuple[float, float, float, float]]  # x counts steps, y counts sequences from the top


def build_event_tree(risk: Risk) -> EventTree | None:
    """The scenario's event tree, in Kosmowski's order: at each step the branch on which it works comes first."""
    if risk.initiating_per_year is None or not risk.layers:
        return None
    start_per_year = risk.initiating_per_year * _product_of_modifiers(risk, "enabling")
    steps = list(steps_of(risk))
    sequences = []
    for number, (works, hazard) in enumerate(paths(steps), 1):
        per_year = start_per_year * probability_of(steps, works)
        sequences.append(Sequence(f"S{number}", works, per_year, hazard))
    hazard_per_year = sum(sequence.per_year for sequence in sequences if sequence.hazard)
    harm_per_year = hazard_per_year * _product_of_modifiers(risk, "conditional")
    return EventTree(start_per_year, steps, sequences, hazard_per_year, harm_per_year, list(lines_of(sequences)))


def _product_of_modifiers(risk: Risk, kind: str) -> float:
    return math.prod(each.probability for each in risk.modifiers if each.kind == kind)


def steps_of(risk: Risk) -> Iterator[Step]:
    splits = 0
    for layer in risk.layers:
        # Each split doubles the sequences after it.
        if layer.annunciation_pfd is not None and layer.operator_pfd is not None and splits < 2:
            splits += 1
            yield Step(f"{layer.label} annunciates", layer.annunciation_pfd, is_annunciation=True)
            yield Step("Response", layer.operator_pfd)
        else:
            yield Step(layer.label, layer.supported_pfd)


def paths(steps: list[Step]) -> Iterator[tuple[tuple[bool | None, ...], bool]]:
    """Each path through the steps: which of them work, and whether it ends in the hazard."""
    if not steps:
        yield (), True
    elif steps[0].is_annunciation:
        for works, hazard in paths(steps[1:]):
            yield (True, *works), hazard
        for works, hazard in paths(steps[2:]):  # with no annunciation, the operator is not called on
            yield (False, None, *works), hazard
    else:
        yield (True, *[None] * (len(steps) - 1)), False
        for works, hazard in paths(steps[1:]):
            yield (False, *works), hazard


def probability_of(steps: list[Step], works: tuple[bool | None, ...]) -> float:
    probability: float = 1
    for step, does_work in zip(steps, works, strict=True):
        if does_work is not None:
            probability *= 1 - step.pfd if does_work else step.pfd
    return probability


def lines_of(sequences: list[Sequence]) -> Iterator[tuple[float, float, float, float]]:
    """The lines that draw the tree.

    Each sequence leaves the one whose path it shares longest, drops to its own row, and runs to the end.
    """
    end = len(sequences[0].works)
    yield -0.5, 0, end, 0
    for row, sequence in enumerate(sequences[1:], 1):
        above = sequences[row - 1]
        fork = next(at for at in range(end) if sequence.works[at] != above.works[at])
        beginnings = [other.works[:fork] for other in sequences]
        parent = beginnings.index(sequence.works[:fork])
        yield fork + 0.5, parent, fork + 0.5, row
        yield fork + 0.5, row, end, row
