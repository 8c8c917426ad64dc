"""Whether judgement alone may validate a response."""

from typing import Annotated, Literal

from hrmodels.fields import (
    ROUNDING,
    ActionTimeMin,
    ConstantsStanding,
    Flag,
    Level,
    Levels,
    Minutes,
    NetMinutes,
    Probability,
    Result,
    Version,
    label,
)
from hrmodels.registry import method
from hrmodels.working import capped

GRANTED_PFD = 0.1
SHORTEST_MART_MIN = 15
# A level's value is the decision time in minutes.
DIAGNOSES = Levels(
    simple=Level("Simple", "An unmistakable cue, a guide to hand, and little or nothing to work out.", 5),
    complex=Level("Complex", "An unmistakable cue and a guide to hand, but the cause must be deduced.", 10),
    novel=Level("Novel", "A fault that nobody has prepared for. It cannot be credited."),
)


class ExpertScreen(Result):
    valid: Annotated[bool, label("Valid on judgement alone")]
    objections: Annotated[tuple[str, ...], label("Why not")]
    needed_min: Annotated[float | None, label("Time needed (min)", "None for a novel diagnosis.")]
    operator_pfd: Annotated[float, label("Operator PFD")]
    conventional_pfd: Annotated[
        float | None, label("Layer PFD by convention", "0.1 for the whole layer, if the hardware is below that.")
    ]
    additive_pfd: Annotated[float | None, label("Layer PFD by adding", "The operator's figure plus the hardware's.")]
    version: Version = "1"
    standing: ConstantsStanding = "paper"


@method(
    "expert-screen",
    title="Expert judgement screen",
    family="bridges",
    source="Bridges, section 5.1, tables 3 and 4",
    headline="valid",
    example={
        "mart_min": 20,
        "detection_min": 1,
        "action_time_min": 10,
        "diagnosis": "simple",
        "explicit_instructions": True,
        "several_people": False,
        "feedback": True,
        "hardware_pfd": 0.045,
    },
)
def expert_screen(
    *,
    mart_min: Annotated[
        NetMinutes,
        label("Maximum allowable response time, MART (min)", "From crossing the setpoint to the point of no return."),
    ],
    detection_min: Annotated[
        Minutes,
        label(
            "Detection time (min)",
            "Until someone notices, instrument delays included. For rounds or samples, the whole interval.",
        ),
    ],
    action_time_min: ActionTimeMin,
    diagnosis: Annotated[
        Literal["simple", "complex", "novel"], label("Diagnosis", "It sets the time allowed for deciding."), DIAGNOSES
    ],
    explicit_instructions: Annotated[
        Flag, label("Instructions are explicit", "Is it written down when to respond, and how?")
    ],
    several_people: Annotated[Flag, label("Several people must act", "Does the response need more than one person?")],
    feedback: Annotated[Flag, label("The action gives feedback", "Can the operator see that it has worked?")],
    left_unattended: Annotated[
        Flag, label("The room is left unattended", "The decision times hold only where someone is always present.")
    ] = False,
    hardware_pfd: Annotated[
        Probability | None, label("Hardware PFD", "Everything but the operator. Needed for the layer's figures.")
    ] = None,
) -> ExpertScreen:
    """Whether a response is plain and unhurried enough to be granted 0.1 on judgement alone.

        valid if MART ≥ 15, detection + decision + action ≤ MART, the instructions are explicit, one person responds,
        the action gives feedback and the room is always staffed; decision is 5 or 10 minutes

    Times are minutes. Convention grants 0.1 to the whole layer; adding the hardware is stricter, and both are given.
    Source: Bridges, section 5.1.

    The convention holds only if the hardware's PFD is below 0.1. A novel fault never passes. Detection by rounds or
    samples takes the whole interval.

    >>> result = expert_screen(mart_min=20, detection_min=1, action_time_min=10, diagnosis="simple",
    ...                        explicit_instructions=True, several_people=False, feedback=True, hardware_pfd=0.025)
    >>> result.valid, result.conventional_pfd, result.additive_pfd
    (True, 0.1, 0.125)
    """
    decision_min = DIAGNOSES[diagnosis].value
    needed_min = None
    working = []
    if decision_min is not None:
        needed_min = detection_min + decision_min + action_time_min
        working.append(
            f"time needed = {detection_min:g} + {decision_min:g} + {action_time_min:g} = {needed_min:g} min,"
            f" against a MART of {mart_min:g} min"
        )
    holds = {
        f"MART is under {SHORTEST_MART_MIN} minutes": mart_min + ROUNDING < SHORTEST_MART_MIN,
        "the diagnosis is novel": needed_min is None,
        "the response takes longer than MART": needed_min is not None and needed_min > mart_min + ROUNDING,
        "the instructions are not explicit": not explicit_instructions,
        "several people must act": several_people,
        "the action gives no feedback": not feedback,
        "the room is left unattended": left_unattended,
    }
    objections = tuple(objection for objection, applies in holds.items() if applies)
    operator_pfd = 1 if objections else GRANTED_PFD
    working.append(f"operator PFD = {operator_pfd}: {'; '.join(objections) or 'every condition is met'}")
    conventional = additive = None
    if hardware_pfd is not None:
        conventional = operator_pfd if hardware_pfd < GRANTED_PFD else 1
        additive, shown = capped(operator_pfd + hardware_pfd)
        working.append(f"layer by convention = {conventional}; by adding = {operator_pfd} + {hardware_pfd:g} = {shown}")
    return ExpertScreen(
        valid=not objections,
        objections=objections,
        needed_min=needed_min,
        operator_pfd=operator_pfd,
        conventional_pfd=conventional,
        additive_pfd=additive,
        working=tuple(working),
    )
