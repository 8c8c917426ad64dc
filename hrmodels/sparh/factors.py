"""SPAR-H's eight factors, for the diagnosis and for the action, each from its worst level to its best."""

from typing import Annotated, Literal

from hrmodels.fields import Level, Levels, label
from hrmodels.shaping import Factors

TimeLevel = Literal["inadequate", "barely_adequate", "nominal", "extra", "expansive"]
_TIME = label("Available time", "The time there is, against the time that this part of the response takes.")
DIAGNOSIS_TIME = Levels(
    inadequate=Level("Inadequate", "The problem cannot be diagnosed in the time: failure is certain."),
    barely_adequate=Level("Barely adequate", "About two thirds of the time usually needed.", 10),
    nominal=Level("Nominal", "Enough time for the usual diagnosis.", 1),
    extra=Level("Extra", "Up to twice the time needed, and over 30 minutes.", 0.1),
    expansive=Level("Expansive", "Over twice the time needed, and over 30 minutes.", 0.01),
)
ACTION_TIME = Levels(
    inadequate=Level("Inadequate", "The action cannot be finished in the time: failure is certain."),
    barely_adequate=Level("Barely adequate", "About as much time as the action takes.", 10),
    nominal=Level("Nominal", "Some time to spare.", 1),
    extra=Level("Extra", "At least 5 times what the action takes.", 0.1),
    expansive=Level("Expansive", "At least 50 times what the action takes.", 0.01),
)

Stress = Annotated[
    Literal["extreme", "high", "nominal"],
    label("Stress", "The pressure on the operator when this alarm is real, not on a quiet day."),
    Levels(
        extreme=Level("Extreme", "A sudden or lasting threat to the operator or to colleagues.", 5),
        high=Level("High", "Many alarms at once, loud noise, or much at stake for the plant.", 2),
        nominal=Level("Nominal", "Alert, and able to think calmly.", 1),
    ),
]

_COMPLEXITY = label("Complexity", "How hard the task is in itself: ambiguity, mental effort, things to juggle.")
_COMPLEXITY_LEVELS = Levels(
    high=Level("High", "Ambiguous signs, several faults at once, or many unfamiliar steps.", 5),
    moderate=Level("Moderate", "Some ambiguity, or several variables or steps to handle together.", 2),
    nominal=Level("Nominal", "One or two variables and little room for doubt.", 1),
)

_EXPERIENCE = label("Experience and training", "Of the least practised person who may have to respond.")
_PRACTISED = Levels(
    nominal=Level("Nominal", "Qualified, over six months in the job, and trained on upsets.", 1),
    high=Level("High", "Long experience and proven skill in situations like this one.", 0.5),
)
_NOVICE = "Under six months in the job, or not trained for this upset."

_PROCEDURES = label("Procedures", "The written guidance that the operator has for this alarm.")
_PROCEDURE_LEVELS = Levels(
    not_available=Level("Not available", "Nothing is written, or it cannot be reached in time.", 50),
    incomplete=Level("Incomplete", "Steps or information that the task needs are missing.", 20),
    poor=Level("Poor", "Complete, but hard to follow.", 5),
    nominal=Level("Nominal", "At hand, correct and easy to follow.", 1),
)

Ergonomics = Annotated[
    Literal["misleading", "poor", "nominal", "good"],
    label("Ergonomics and interface", "The displays, controls and labels that the response relies on."),
    Levels(
        misleading=Level("Missing or misleading", "A needed indication is absent, wrong or distrusted.", 50),
        poor=Level("Poor", "Badly labelled, scattered or awkward to use.", 10),
        nominal=Level("Nominal", "Supports the task without making it easier.", 1),
        good=Level("Good", "Shows what is needed in one place and makes slips unlikely.", 0.5),
    ),
]

Fitness = Annotated[
    Literal["unfit", "degraded", "nominal"],
    label("Fitness for duty", "Fatigue, illness and distraction, as the shift pattern makes them likely."),
    Levels(
        unfit=Level("Unfit", "Unable to do the task: failure is certain."),
        degraded=Level("Degraded", "Able to work, but tired, unwell or preoccupied.", 5),
        nominal=Level("Nominal", "Nothing is known to impair performance.", 1),
    ),
]

_WORK_PROCESSES = label("Work processes", "Handover, supervision, communication and safety culture.")


def _work_process_levels(*, poor: float, good: float) -> Levels:
    return Levels(
        poor=Level("Poor", "Thin handovers, unclear roles or mixed messages about shutting down.", poor),
        nominal=Level("Nominal", "They neither help nor hinder.", 1),
        good=Level("Good", "Clear roles and well-kept habits that visibly help the crew.", good),
    )


class DiagnosisFactors(Factors):
    """What shapes the operator's understanding of the alarm. A factor left out is nominal."""

    available_time: Annotated[TimeLevel, _TIME, DIAGNOSIS_TIME] = "nominal"
    stress: Stress = "nominal"
    complexity: Annotated[
        Literal["high", "moderate", "nominal", "obvious"],
        _COMPLEXITY,
        Levels(_COMPLEXITY_LEVELS, obvious=Level("Obvious", "The signs can hardly mean anything else.", 0.1)),
    ] = "nominal"
    experience: Annotated[
        Literal["low", "nominal", "high"], _EXPERIENCE, Levels(low=Level("Low", _NOVICE, 10), **_PRACTISED)
    ] = "nominal"
    procedures: Annotated[
        Literal["not_available", "incomplete", "poor", "nominal", "symptom_oriented"],
        _PROCEDURES,
        Levels(
            _PROCEDURE_LEVELS,
            symptom_oriented=Level("Symptom-oriented", "Leads from what is seen to a safe state, cause unknown.", 0.5),
        ),
    ] = "nominal"
    ergonomics: Ergonomics = "nominal"
    fitness: Fitness = "nominal"
    work_processes: Annotated[
        Literal["poor", "nominal", "good"], _WORK_PROCESSES, _work_process_levels(poor=2, good=0.8)
    ] = "nominal"


class ActionFactors(Factors):
    """What shapes the carrying out of the response. A factor left out is nominal."""

    available_time: Annotated[TimeLevel, _TIME, ACTION_TIME] = "nominal"
    stress: Stress = "nominal"
    complexity: Annotated[Literal["high", "moderate", "nominal"], _COMPLEXITY, _COMPLEXITY_LEVELS] = "nominal"
    experience: Annotated[
        Literal["low", "nominal", "high"], _EXPERIENCE, Levels(low=Level("Low", _NOVICE, 3), **_PRACTISED)
    ] = "nominal"
    procedures: Annotated[Literal["not_available", "incomplete", "poor", "nominal"], _PROCEDURES, _PROCEDURE_LEVELS] = (
        "nominal"
    )
    ergonomics: Ergonomics = "nominal"
    fitness: Fitness = "nominal"
    work_processes: Annotated[
        Literal["poor", "nominal", "good"], _WORK_PROCESSES, _work_process_levels(poor=5, good=0.5)
    ] = "nominal"
