"""Dead time and T99 from the conditions in a control room."""

from typing import Annotated, Literal

from pydantic import Field

from hrmodels.errors import InvalidInputError
from hrmodels.fields import (
    WHOLE,
    ConstantsStanding,
    Flag,
    Level,
    Levels,
    Minutes,
    Record,
    Result,
    Seconds,
    Version,
    label,
)
from hrmodels.registry import method
from hrmodels.timing.curve import SHORTEST_T99_MIN
from hrmodels.working import joined

NOTICING_S = 10
HESITANCY_S = 20
MANY_ALARMS = 5
FEW_ALARMS_BASE_S = 10
MANY_ALARMS_BASE_S = 20
SHORTEST_DEAD_TIME_MIN = 1

Attendance = Literal["several_operators", "one_operator", "steps_out", "field_rounds"]
ATTENDANCE = Levels(
    several_operators=Level("Two or more, always", "More than one person who may respond is always at the panel.", 1),
    one_operator=Level("One, always", "Someone is always at the panel, though at times alone.", 2),
    steps_out=Level("One, who steps out", "A lone operator leaves briefly, say for the room next door.", 5),
    field_rounds=Level("One, who goes on rounds", "A lone operator visits the plant and is paged back.", 10),
)


class DeadTime(Result):
    dead_time_min: Annotated[float, label("Dead time (min)")]
    version: Version = "1"
    standing: ConstantsStanding = "paper"


@method(
    "dead-time",
    title="Dead time by attendance",
    family="time",
    source="Dearden and Brazier, alarm recognition-detection dead time",
    headline="dead_time_min",
    example={"attendance": "one_operator"},
)
def dead_time(
    *,
    attendance: Annotated[Attendance, label("Attendance", "On the most thinly staffed shift."), ATTENDANCE],
    return_time_min: Annotated[
        Minutes | None,
        label("Time to get back (min)", "From the farthest place that the operator goes. Needed for rounds."),
    ] = None,
) -> DeadTime:
    """A dead time to suit the way that the control room is attended.

        dead time = 1, 2, 5 or 10 by attendance, or the time to get back if that is longer

    Times are minutes. For an operator on rounds 10 is only a floor, so the time to get back must be given.
    Source: Dearden and Brazier's four presets.

    >>> dead_time(attendance="field_rounds", return_time_min=14).dead_time_min
    14.0
    """
    if attendance == "field_rounds" and return_time_min is None:
        raise InvalidInputError({"return_time_min": "is required when the operator goes on rounds"})
    preset = ATTENDANCE.value(attendance)
    minutes = max(preset, return_time_min or 0)
    working = [f"preset ({ATTENDANCE[attendance].label.lower()}) = {preset:g} min"]
    if return_time_min is not None:
        working.append(f"dead time = max({preset:g}, {return_time_min:g}) = {minutes:g} min")
    return DeadTime(dead_time_min=minutes, working=tuple(working))


class NoticingDelays(Record):
    """The factors of Dearden and Brazier's table 2. Each is the worst delay that it can cause."""

    masking_s: Annotated[
        Seconds, label("Masking noise (s)", "Can talk, machinery or maintenance work drown the sounder?")
    ] = 0
    distance_s: Annotated[
        Seconds, label("Out of earshot (s)", "The longest absence: errands, breaks, or relief by someone less able.")
    ] = 0
    barriers_s: Annotated[
        Seconds, label("Barriers to sound (s)", "Do screens, partitions or doors stand in the way, with no repeater?")
    ] = 0
    similar_sounds_s: Annotated[
        Seconds, label("Similar sounds (s)", "Tones from one loudspeaker blur together; a separate bell does not.")
    ] = 0
    startle_s: Annotated[
        Seconds, label("Startle (s)", "Is the sound so loud or shrill that it interrupts thought?")
    ] = 0
    hearing_s: Annotated[Seconds, label("Hearing (s)", "Allow for the crew member who hears least well.")] = 0


class IdentificationDelays(Record):
    """The factors of their table 3."""

    legibility_s: Annotated[
        Seconds, label("Unclear indicator (s)", "Can its text be read, or must it be known by its position?")
    ] = 0
    distance_s: Annotated[
        Seconds, label("Distance to the indicator (s)", "The walk to where it can be read without guessing.")
    ] = 0
    lighting_s: Annotated[Seconds, label("Lighting (s)", "Glare by day, or lights dimmed at night.")] = 0
    eyesight_s: Annotated[Seconds, label("Eyesight (s)", "Allow for the crew member who sees least well.")] = 0
    attention_s: Annotated[
        Seconds, label("Competing work (s)", "Might another alarm or a call seem more urgent and be finished first?")
    ] = 0


class DiagnosisDelays(Record):
    """The factors of their table 4."""

    several_causes_s: Annotated[
        Seconds, label("Several causes (s)", "Time to rule out the usual cause, or a false alarm.")
    ] = 0
    varying_response_s: Annotated[
        Seconds, label("Varying response (s)", "Time to choose, where the right action depends on the circumstances.")
    ] = 0
    supporting_information_s: Annotated[
        Seconds, label("Finding information (s)", "Time to call up and read displays that are not already in view.")
    ] = 0
    field_information_s: Annotated[
        Seconds, label("Asking the field (s)", "Time to reach someone, for them to get there, and to hear back.")
    ] = 0
    recall_s: Annotated[
        Seconds, label("Looking it up (s)", "Time to find and read the procedure, if it is not known by heart.")
    ] = 0


class HumanFactorsTime(Result):
    dead_time_min: Annotated[float, label("Dead time (min)")]
    t99_min: Annotated[float, label("T99 (min)")]
    version: Version = "1"
    standing: ConstantsStanding = "paper"


@method(
    "human-factors-time",
    title="Human factors time worksheet",
    family="time",
    source="Dearden and Brazier, appendix, tables 2 to 5",
    headline="t99_min",
    example={
        "alarm_count": 6,
        "noticing": {"distance_s": 90},
        "diagnosis": {"field_information_s": 240},
        "hesitancy": True,
    },
)
def human_factors_time(
    *,
    alarm_count: Annotated[
        int,
        Field(ge=1, le=1_000_000),
        WHOLE,
        label("Number of safety alarms", "Those that this operator must tell apart. Five or more take longer."),
    ],
    noticing: Annotated[
        NoticingDelays | None, label("Noticing", "Hearing that an alarm wants attention. Give worst cases.")
    ] = None,
    noticing_delay_s: Annotated[
        Seconds, label("Other noticing delay (s)", "Anything not itemised, or one figure for all of noticing.")
    ] = 0,
    identification: Annotated[
        IdentificationDelays | None, label("Identification", "Seeing which alarm it is. Give worst cases.")
    ] = None,
    identification_delay_s: Annotated[
        Seconds, label("Other identification delay (s)", "Anything not itemised, or one figure for all of it.")
    ] = 0,
    diagnosis: Annotated[DiagnosisDelays | None, label("Diagnosis", "Finding the cause. Give worst cases.")] = None,
    diagnosis_delay_s: Annotated[
        Seconds, label("Other diagnosis delay (s)", "Anything not itemised, or one figure for all of diagnosis.")
    ] = 0,
    hesitancy: Annotated[
        Flag, label("The operator may hesitate", "Might they doubt the alarm and check again first? Adds 20 s.")
    ] = False,
    permission_delay_s: Annotated[
        Seconds, label("Getting permission (s)", "If the operator must ask before acting, or believes so.")
    ] = 0,
    under_reaction_delay_s: Annotated[
        Seconds, label("Half measures first (s)", "Time lost trying something milder before the full response.")
    ] = 0,
) -> HumanFactorsTime:
    """Dead time and T99, built up from the delays in noticing, identifying, diagnosing and deciding.

        dead time = 10 s + noticing delays + base + identification delays, at least 1 minute
        T99 = base + diagnosis delays + 20 s if hesitant + permission + half measures, at least 2 minutes
        base = 10 s, or 20 s from five alarms up

    Delays are seconds and the results minutes. Source: Dearden and Brazier's appendix; the last three inputs are the
    factors of its table 5.

    Give worst cases, either for each factor of the paper's tables or as one figure for a whole stage.

    >>> result = human_factors_time(alarm_count=6, noticing_delay_s=90, diagnosis_delay_s=260, hesitancy=True)
    >>> result.dead_time_min, result.t99_min
    (2.0, 5.0)
    """
    base_s = MANY_ALARMS_BASE_S if alarm_count >= MANY_ALARMS else FEW_ALARMS_BASE_S
    dead_time_min, dead_time_line = _total_min(
        "dead time",
        SHORTEST_DEAD_TIME_MIN,
        [NOTICING_S, *_delays(noticing), noticing_delay_s, base_s, *_delays(identification), identification_delay_s],
    )
    deciding_s = (HESITANCY_S if hesitancy else 0, permission_delay_s, under_reaction_delay_s)
    t99_min, t99_line = _total_min(
        "T99", SHORTEST_T99_MIN, [base_s, *_delays(diagnosis), diagnosis_delay_s, *deciding_s]
    )
    return HumanFactorsTime(
        dead_time_min=dead_time_min,
        t99_min=t99_min,
        working=(f"base = {base_s} s for an alarm count of {alarm_count}", dead_time_line, t99_line),
    )


def _delays(group: Record | None) -> list[float]:
    return [seconds for _, seconds in group or ()]


def _total_min(name: str, floor_min: float, delays_s: list[float]) -> tuple[float, str]:
    minutes = sum(delays_s) / 60
    line = f"{name} = ({joined('+', filter(None, delays_s))}) / 60 = {minutes:g} min"
    return (minutes, line) if minutes >= floor_min else (floor_min, f"{line}, raised to {floor_min:g}")
