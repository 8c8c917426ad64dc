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
    """Kosmowski's order: at each step the branch on which it works comes first."""
    if risk.initiating_per_year is None or not risk.layers:
        return None
    factors = {
        kind: math.prod(m.probability for m in risk.modifiers if m.kind == kind) for kind in ("enabling", "conditional")
    }
    start = risk.initiating_per_year * factors["enabling"]
    steps = list(steps_of(risk))
    sequences = [
        Sequence(f"S{number}", works, start * probability_of(steps, works), hazard)
        for number, (works, hazard) in enumerate(paths(steps), 1)
    ]
    hazard_per_year = sum(sequence.per_year for sequence in sequences if sequence.hazard)
    return EventTree(
        start, steps, sequences, hazard_per_year, hazard_per_year * factors["conditional"], list(lines_of(sequences))
    )


def steps_of(risk: Risk) -> Iterator[Step]:
    splits = 0
    for layer in risk.layers:
        # Each split doubles the sequences after it.
        if layer.annunciation_pfd is not None and layer.operator_pfd is not None and splits < 2:
            splits += 1
            yield Step(f"{layer.label} sounds", layer.annunciation_pfd, is_annunciation=True)
            yield Step("Response", layer.operator_pfd)
        else:
            yield Step(layer.label, layer.supported_pfd)


def paths(steps: list[Step]) -> Iterator[tuple[tuple[bool | None, ...], bool]]:
    if not steps:
        yield (), True
    elif steps[0].is_annunciation:
        yield from (((True, *works), hazard) for works, hazard in paths(steps[1:]))
        yield from (((False, None, *works), hazard) for works, hazard in paths(steps[2:]))
    else:
        yield (True, *[None] * (len(steps) - 1)), False
        yield from (((False, *works), hazard) for works, hazard in paths(steps[1:]))


def probability_of(steps: list[Step], works: tuple[bool | None, ...]) -> float:
    return math.prod(1 - step.pfd if ok else step.pfd for step, ok in zip(steps, works, strict=True) if ok is not None)


def lines_of(sequences: list[Sequence]) -> Iterator[tuple[float, float, float, float]]:
    """Each sequence leaves the one whose path it shares longest, drops to its own row, and runs to the end."""
    end = len(sequences[0].works)
    yield -0.5, 0, end, 0
    for row, sequence in enumerate(sequences[1:], 1):
        fork = next(
            at
            for at, pair in enumerate(zip(sequence.works, sequences[row - 1].works, strict=True))
            if pair[0] != pair[1]
        )
        parent = next(at for at, other in enumerate(sequences) if other.works[:fork] == sequence.works[:fork])
        yield fork + 0.5, parent, fork + 0.5, row
        yield fork + 0.5, row, end, row
