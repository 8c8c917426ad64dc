"""The two SPAR-H judgements that follow from facts: the time level and the dependency."""

from typing import Annotated, Literal

from pydantic import Field

from hrmodels.fields import (
    MAX_ITEMS,
    WHOLE,
    ConstantsStanding,
    Flag,
    Level,
    Levels,
    NetMinutes,
    Result,
    TypicalMinutes,
    Version,
    label,
)
from hrmodels.registry import method
from hrmodels.sparh.factors import ACTION_TIME, DIAGNOSIS_TIME, TimeLevel
from hrmodels.sparh.worksheet import DEPENDENCIES, SOURCE, Dependency

AMPLE_DIAGNOSIS_MIN = 30
# SPAR-H says only "about equal". This is where we take that to end.
ABOUT_EQUAL = 1.5


class SparHTime(Result):
    ratio: Annotated[float, label("Time available over time needed")]
    level: Annotated[TimeLevel, label("Suggested level of available time")]
    version: Version = "1"
    standing: ConstantsStanding = "second-hand"


@method(
    "spar-h-time",
    title="SPAR-H time level",
    family="spar-h",
    source=SOURCE,
    headline="level",
    example={"part": "diagnosis", "available_min": 35, "needed_min": 20},
)
def spar_h_time(
    *,
    part: Annotated[
        Literal["diagnosis", "action"],
        label("Part", "The two parts have different scales."),
        Levels(
            diagnosis=Level("Diagnosis", "Working out what the alarm means and what to do."),
            action=Level("Action", "Carrying out the response."),
        ),
    ],
    available_min: Annotated[
        NetMinutes, label("Time for this part (min)", "Spare time counts for one part or the other, never both.")
    ],
    needed_min: Annotated[TypicalMinutes, label("Time needed (min)", "What this part usually takes.")],
) -> SparHTime:
    """The level of SPAR-H's available time factor that the times suggest.

        diagnosis: inadequate under ⅔ of the time needed, barely adequate under 1, then nominal;
                   with over 30 minutes, extra above 1 and expansive above 2
        action: inadequate under 1, barely adequate under 1.5, then nominal; extra from 5, expansive from 50

    Times are minutes, and the time needed is above zero. Source: NUREG/CR-6883, second-hand.

    The 1.5 is our reading of "about equal".

    >>> spar_h_time(part="action", available_min=12, needed_min=2).level
    'extra'
    """
    ratio = round(available_min / needed_min, 9)
    if part == "diagnosis":
        level = _diagnosis_level(ratio, available_min)
        levels = DIAGNOSIS_TIME
    else:
        level = _action_level(ratio)
        levels = ACTION_TIME
    return SparHTime(
        ratio=ratio,
        level=level,
        working=(
            f"{available_min:g} / {needed_min:g} = {ratio:.4g}",
            f"{levels[level].label}. {levels[level].description}",
        ),
    )


def _diagnosis_level(ratio: float, available_min: float) -> TimeLevel:
    if ratio < 1:
        return "inadequate" if ratio < 2 / 3 else "barely_adequate"
    if ratio == 1 or available_min <= AMPLE_DIAGNOSIS_MIN:
        return "nominal"
    return "expansive" if ratio > 2 else "extra"


def _action_level(ratio: float) -> TimeLevel:
    if ratio < ABOUT_EQUAL:
        return "inadequate" if ratio < 1 else "barely_adequate"
    if ratio < 5:
        return "nominal"
    return "extra" if ratio < 50 else "expansive"


class SparHDependency(Result):
    dependency: Annotated[Dependency, label("Dependency"), DEPENDENCIES]
    version: Version = "1"
    standing: ConstantsStanding = "second-hand"


@method(
    "spar-h-dependency",
    title="SPAR-H dependency",
    family="spar-h",
    source=SOURCE,
    headline="dependency",
    example={"same_crew": True, "close_in_time": False, "same_place": True, "new_cue": True},
)
def spar_h_dependency(
    *,
    same_crew: Annotated[Flag, label("Same crew", "Do the people who made the earlier error also respond here?")],
    close_in_time: Annotated[Flag, label("Close in time", "Does this follow within seconds or a few minutes?")],
    same_place: Annotated[Flag, label("Same place", "Is it done at the same panel or in the same spot?")],
    new_cue: Annotated[Flag, label("New cue", "Does a fresh alarm or reading prompt them to think again?")],
    position: Annotated[
        int,
        Field(ge=2, le=MAX_ITEMS),
        WHOLE,
        label("Place in the sequence of errors", "2 if one human error comes before this one, 3 if two do."),
    ] = 2,
) -> SparHDependency:
    """How far an earlier human failure in the scenario carries over to this response.

        same crew, close in time: complete in the same place, else high
        same crew, later: high in the same place with no new cue, low elsewhere with a new cue, else moderate
        another crew: moderate if close in time, else low
        a third error is at least moderate, a fourth at least high

    Source: NUREG/CR-6883, second-hand.

    Without an earlier failure, the dependency is zero. Sources differ on another crew close in time, and moderate is
    the cautious reading.

    >>> spar_h_dependency(same_crew=True, close_in_time=True, same_place=False, new_cue=True).dependency
    'high'
    """
    level = _dependency(same_crew, close_in_time, same_place, new_cue)
    facts = (
        "same crew" if same_crew else "another crew",
        "close in time" if close_in_time else "not close in time",
        "same place" if same_place else "another place",
        "a new cue" if new_cue else "no new cue",
    )
    working = [f"{', '.join(facts)}: {level}"]
    floor = _least_dependency(position)
    if DEPENDENCIES.value(floor) > DEPENDENCIES.value(level):
        level = floor
        working.append(f"error {position} of a sequence is at least {floor}")
    return SparHDependency(dependency=level, working=tuple(working))


def _least_dependency(position: int) -> Dependency:
    """The lowest dependency that an error can have at this place in a sequence of errors."""
    if position == 2:
        return "low"
    if position == 3:
        return "moderate"
    return "high"


def _dependency(same_crew: bool, close_in_time: bool, same_place: bool, new_cue: bool) -> Dependency:
    if not same_crew:
        return "moderate" if close_in_time else "low"
    if close_in_time:
        return "complete" if same_place else "high"
    if same_place:
        return "moderate" if new_cue else "high"
    return "low" if new_cue else "moderate"
