"""The Human Error Assessment and Reduction Technique."""

import math
from typing import Annotated, Literal

from pydantic import Field

from hrmodels.errors import InvalidInputError
from hrmodels.fields import ConstantsStanding, Level, Levels, Probability, Record, Result, Version, label
from hrmodels.registry import method
from hrmodels.working import capped, joined

# A level's value is the nominal error probability.
TASKS = Levels(
    A=Level("A: unfamiliar, at speed", "Never met before, rushed, and with little idea of the outcome.", 0.55),
    B=Level("B: one attempt, no procedure", "Changing the plant's state in one go, unguided and unsupervised.", 0.26),
    C=Level("C: complex", "Calls for deep understanding and skill.", 0.16),
    D=Level("D: simple, hurried", "Easy, but done quickly or with half an eye.", 0.09),
    E=Level("E: routine", "Quick, often repeated, and needing little skill.", 0.02),
    F=Level("F: by procedure, with checks", "Changing the plant's state by written steps, partly checked.", 0.003),
    G=Level("G: well practised", "Done many times an hour by experts with time to put a slip right.", 0.0004),
    H=Level("H: with automatic supervision", "Obeying a prompt from a system that has read the situation.", 0.00002),
    M=Level("M: other", "None of the descriptions fits.", 0.03),
)
# A level's value is the most that the condition multiplies the error probability by. Labels carry HEART's numbers.
CONDITIONS = Levels(
    unfamiliar=Level("1: unfamiliar", "The situation matters, and is rare or new.", 17),
    short_of_time=Level("2: short of time", "Too little time to spot and correct a mistake.", 11),
    poor_signal=Level("3: poor signal to noise", "The cue is lost among others.", 10),
    easy_override=Level("4: easy override", "The warning is too easily silenced or bypassed.", 9),
    poor_spatial_information=Level("5: poor spatial information", "Layout and function are hard to take in.", 8),
    model_mismatch=Level("6: mental model mismatch", "The operator pictures the plant unlike its designer.", 8),
    irreversible=Level("7: irreversible", "A wrong move cannot plainly be undone.", 8),
    overload=Level("8: overload", "More arrives at once than one person can absorb.", 6),
    unlearning=Level("9: unlearning", "The right action runs against an old habit.", 6),
    knowledge_transfer=Level("10: knowledge transfer", "Details must be carried from task to task intact.", 5.5),
    ambiguous_standards=Level("11: ambiguous standards", "It is unclear what counts as done well.", 5),
    risk_misjudged=Level("12: risk misjudged", "The danger is not what it seems to be.", 4),
    poor_feedback=Level("13: poor feedback", "The plant's response is vague or misleading.", 4),
    no_confirmation=Level("14: no confirmation", "Nothing promptly shows that the action took effect.", 3),
    inexperience=Level("15: inexperience", "Qualified, but only lately.", 3),
    poor_procedures=Level("16: poor procedures", "Written or spoken instructions say too little.", 3),
    no_independent_check=Level("17: no independent check", "Nobody else looks at the result.", 3),
    conflicting_aims=Level("18: conflicting aims", "Today's goal pulls against a longer-term one.", 2.5),
    no_diverse_information=Level("19: no diverse information", "No second source confirms the reading.", 2.5),
    unreliable_instruments=Level("23: unreliable instruments", "They fail often enough to be distrusted.", 1.6),
    unclear_responsibility=Level("25: unclear responsibility", "It is not settled who should act.", 1.6),
    emotional_stress=Level("29: emotional stress", "Fear or distress runs high.", 1.3),
    low_morale=Level("31: low morale", "The workforce is discouraged.", 1.2),
    disturbed_sleep=Level("35: disturbed sleep", "Shifts upset the normal pattern of rest.", 1.1),
)


class HeartCondition(Record):
    """An error-producing condition, and how strongly it applies."""

    condition: Annotated[
        Literal[
            "unfamiliar", "short_of_time", "poor_signal", "easy_override", "poor_spatial_information",
            "model_mismatch", "irreversible", "overload", "unlearning", "knowledge_transfer", "ambiguous_standards",
            "risk_misjudged", "poor_feedback", "no_confirmation", "inexperience", "poor_procedures",
            "no_independent_check", "conflicting_aims", "no_diverse_information", "unreliable_instruments",
            "unclear_responsibility", "emotional_stress", "low_morale", "disturbed_sleep",
        ],
        label("Condition", "Something about this task that makes error more likely."),
        CONDITIONS,
    ]  # fmt: skip
    proportion: Annotated[Probability, label("Proportion of its effect", "From 0, absent, to 1, at its worst.")]


class Heart(Result):
    nominal_hep: Annotated[float, label("Nominal error probability")]
    hep: Annotated[float, label("Human error probability")]
    version: Version = "1"
    standing: ConstantsStanding = "second-hand"


@method(
    "heart",
    title="HEART",
    family="comparison",
    source="Williams's HEART, through secondary sources",
    headline="hep",
    example={"task": "F", "conditions": [{"condition": "short_of_time", "proportion": 0.4}]},
)
def heart(
    *,
    task: Annotated[
        Literal["A", "B", "C", "D", "E", "F", "G", "H", "M"],
        label("Kind of task", "The description nearest to the whole response."),
        TASKS,
    ],
    conditions: Annotated[
        tuple[HeartCondition, ...],
        Field(max_length=len(CONDITIONS)),
        label("Error-producing conditions", "Only those that the kind of task does not already describe."),
    ] = (),
) -> Heart:
    """The probability of error for a kind of task, raised by the conditions that make error more likely.

        HEP = nominal × Π ((greatest effect − 1) × proportion + 1), at most 1

    Proportions are 0 to 1, and a condition counts once. Source: Williams's HEART, second-hand.

    Each proportion is the team's judgement. Do not add a condition that the kind of task already describes.

    >>> round(heart(task="F", conditions=(HeartCondition(condition="short_of_time", proportion=0.4),)).hep, 3)
    0.015
    """
    effects: dict[str, float] = {}
    working = []
    for index, item in enumerate(conditions):
        if item.condition in effects:
            raise InvalidInputError({f"conditions.{index}.condition": "is listed twice"})
        greatest = CONDITIONS.value(item.condition)
        effect = effects[item.condition] = (greatest - 1) * item.proportion + 1
        working.append(
            f"condition {CONDITIONS[item.condition].label} = ({greatest:g} − 1) × {item.proportion:g} + 1 = {effect:g}"
        )
    terms = [TASKS.value(task), *effects.values()]
    hep, shown = capped(math.prod(terms))
    return Heart(
        nominal_hep=terms[0], hep=hep, working=(*working, f"HEP of task {task} = {joined('×', terms)} = {shown}")
    )
