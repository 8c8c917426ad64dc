"""From the alarm setpoint to the hazard: how much of that time is left for the operator."""

from typing import Annotated

from pydantic import Field

from hrmodels.errors import InvalidInputError
from hrmodels.fields import (
    MAX_MINUTES,
    ActionTimeMin,
    ConstantsStanding,
    Minutes,
    Number,
    Result,
    Seconds,
    Version,
    label,
)
from hrmodels.registry import method

ProcessValue = Annotated[Number, Field(ge=-1e15, le=1e15)]


class Timeline(Result):
    mart_min: Annotated[float, label("Maximum allowable response time, MART (min)")]
    available_min: Annotated[float, label("Available time (min)", "Below zero, it is the shortfall.")]
    version: Version = "1"
    standing: ConstantsStanding = "paper"


@method(
    "timeline",
    title="Timeline",
    family="time",
    source="Dearden and Brazier, equation 12; Bridges, section 5.1.1",
    headline="available_min",
    example={"process_safety_time_min": 30, "action_time_min": 5, "process_reaction_min": 2, "on_delay_s": 15},
)
def timeline(
    *,
    process_safety_time_min: Annotated[
        Minutes,
        label(
            "Process safety time (min)",
            "From the process crossing the alarm setpoint to the hazard, with nobody acting. "
            "If the operator would stand back for a trip, it ends at the trip point.",
        ),
    ],
    action_time_min: ActionTimeMin,
    process_reaction_min: Annotated[
        Minutes, label("Process reaction time (min)", "From the completed action until the process turns back.")
    ] = 0,
    sensor_delay_min: Annotated[
        Minutes, label("Sensor delay (min)", "How far the measurement lags the process, filters included.")
    ] = 0,
    on_delay_s: Annotated[
        Seconds, label("On-delay (s)", "How long the condition must last before the alarm annunciates.")
    ] = 0,
) -> Timeline:
    """The time left for noticing and diagnosing an alarm, once every delay and the action are taken out.

        MART = process safety time − process reaction
        available = MART − action time − sensor delay − on-delay

    Times are minutes, but the on-delay is in seconds; none may be negative. The results may be.
    Source: Dearden and Brazier's equation 12, joined with Bridges's MART.

    >>> timeline(process_safety_time_min=30, action_time_min=10, on_delay_s=30).available_min
    19.5
    """
    mart_min = process_safety_time_min - process_reaction_min
    available_min = mart_min - action_time_min - sensor_delay_min - on_delay_s / 60
    return Timeline(
        mart_min=mart_min,
        available_min=available_min,
        working=(
            f"MART = {process_safety_time_min:g} − {process_reaction_min:g} = {mart_min:g} min",
            f"available time = {mart_min:g} − {action_time_min:g} − {sensor_delay_min:g} − {on_delay_s:g}/60"
            f" = {available_min:g} min",
        ),
    )


class ProcessSafetyTime(Result):
    process_safety_time_min: Annotated[float, label("Process safety time (min)")]
    version: Version = "1"
    standing: ConstantsStanding = "paper"


@method(
    "process-safety-time",
    title="Process safety time",
    family="time",
    source="Dearden and Brazier's definition, at a steady rate of change",
    headline="process_safety_time_min",
    example={"setpoint": 80, "limit": 95, "rate_per_min": 0.5},
)
def process_safety_time(
    *,
    setpoint: Annotated[ProcessValue, label("Alarm setpoint", "In the units of the measurement.")],
    limit: Annotated[
        ProcessValue,
        label("Limit", "Where the hazard begins, or the trip point if the operator would stand back for the trip."),
    ],
    rate_per_min: Annotated[
        ProcessValue,
        label("Rate of change (per min)", "The fastest credible approach to the limit. Its sign is ignored."),
    ],
) -> ProcessSafetyTime:
    """The time that the process takes from the alarm setpoint to its limit at a steady rate.

        process safety time = |limit − setpoint| / |rate|

    Setpoint and limit share a unit, and the rate is in that unit a minute and is not zero. A limit below the setpoint
    is read as a low alarm. Source: Dearden and Brazier's definition.

    The papers use this term in two senses. Here it starts at the alarm setpoint and ends at the hazard, with nobody
    acting. If the operator would stand back and let a trip act, it ends at the trip point. Use the fastest credible
    rate.

    >>> process_safety_time(setpoint=80, limit=95, rate_per_min=0.5).process_safety_time_min
    30.0
    """
    distance = abs(limit - setpoint)
    rate = abs(rate_per_min)
    if rate == 0 or distance / rate > MAX_MINUTES:
        raise InvalidInputError({"rate_per_min": "is too slow for the process ever to reach the limit"})
    minutes = distance / rate
    return ProcessSafetyTime(
        process_safety_time_min=minutes,
        working=(f"process safety time = |{limit:g} − {setpoint:g}| / {rate:g} = {minutes:g} min",),
    )
