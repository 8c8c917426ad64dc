"""The Cognitive Reliability and Error Analysis Method, in its basic form."""

from typing import Annotated, Literal

from hrmodels.fields import ConstantsStanding, Level, Levels, Result, Version, label
from hrmodels.registry import method

Mode = Literal["strategic", "tactical", "opportunistic", "scrambled"]
MODES = Levels(
    strategic=Level("Strategic", "The crew sees the whole picture and plans ahead."),
    tactical=Level("Tactical", "The crew follows known procedures."),
    opportunistic=Level("Opportunistic", "The crew reacts to whatever stands out."),
    scrambled=Level("Scrambled", "The crew has lost its grip and acts almost at random."),
)
# The highest index of each mode, and its range of error probability.
BANDS: dict[Mode, tuple[int, float, float]] = {
    "strategic": (-4, 5e-6, 0.01),
    "tactical": (1, 0.001, 0.1),
    "opportunistic": (5, 0.01, 0.5),
    "scrambled": (9, 0.1, 1),
}

Rating = Literal["reducing", "neutral", "improving"]
RatingAtBestNeutral = Literal["reducing", "neutral"]


def _ratings(reducing: str, neutral: str, improving: str | None = None) -> Levels:
    levels = Levels(reducing=Level("Reduces reliability", reducing), neutral=Level("Neutral", neutral))
    return Levels(levels, improving=Level("Improves reliability", improving)) if improving else levels


class Cream(Result):
    index: Annotated[int, label("Conditions that reduce, less those that improve")]
    control_mode: Annotated[Mode, label("Control mode"), MODES]
    lower_hep: Annotated[float, label("Lower end of the error probability")]
    hep: Annotated[float, label("Upper end of the error probability", "The figure to judge a claim by.")]
    version: Version = "1"
    standing: ConstantsStanding = "second-hand"


@method(
    "cream",
    title="CREAM",
    family="comparison",
    source="Hollnagel (1998), by the index simplification, through secondary sources",
    headline="hep",
    example={"procedures": "improving", "simultaneous_goals": "reducing", "time_of_day": "reducing"},
)
def cream(
    *,
    organisation: Annotated[
        Rating,
        label("Organisation", "Roles, support and safety management."),
        _ratings("Roles or support are lacking.", "It works.", "It works unusually well."),
    ] = "neutral",
    working_conditions: Annotated[
        Rating,
        label("Working conditions", "Light, noise, heat and interruptions."),
        _ratings("They hamper the task.", "They suit the task.", "They make the task easier."),
    ] = "neutral",
    interface: Annotated[
        Rating,
        label("Interface", "Displays, controls and operator aids."),
        _ratings("It is unsuited to the task.", "It is usable.", "It guides the operator."),
    ] = "neutral",
    procedures: Annotated[
        Rating,
        label("Procedures", "The written guidance for this response."),
        _ratings("Missing or unsuitable.", "Good enough.", "Written for just this case, and at hand."),
    ] = "neutral",
    simultaneous_goals: Annotated[
        RatingAtBestNeutral,
        label("Simultaneous goals", "How many things need attention at once."),
        _ratings("More than one person can handle.", "No more than can be handled."),
    ] = "neutral",
    available_time: Annotated[
        Rating,
        label("Available time", "Against the pace of the process."),
        _ratings("Short throughout.", "Short at moments.", "Always enough."),
    ] = "neutral",
    time_of_day: Annotated[
        RatingAtBestNeutral,
        label("Time of day", "An alarm can come on any shift: rate the worst."),
        _ratings("Night, with the body clock against the operator.", "Day, or fully adjusted to the shift."),
    ] = "neutral",
    training: Annotated[
        Rating,
        label("Training and experience", "Of the least practised responder."),
        _ratings("Not enough training.", "Trained, with limited experience.", "Trained and long experienced."),
    ] = "neutral",
    collaboration: Annotated[
        Rating,
        label("Crew collaboration", "Trust and teamwork within the shift."),
        _ratings("The crew works badly together.", "Ordinary teamwork.", "The crew works unusually well together."),
    ] = "neutral",
) -> Cream:
    """The crew's likely mode of control, and its range of error probability, from nine conditions of work.

        index = conditions that reduce reliability − conditions that improve it
        up to −4 strategic (5e-6 to 0.01), to 1 tactical (0.001 to 0.1), to 5 opportunistic (0.01 to 0.5),
        else scrambled (0.1 to 1)

    `hep` is the upper end of the range. Source: Hollnagel's basic method by the index simplification, second-hand.

    >>> result = cream(simultaneous_goals="reducing", time_of_day="reducing")
    >>> result.control_mode, result.hep
    ('opportunistic', 0.5)
    """
    ratings = (
        organisation, working_conditions, interface, procedures, simultaneous_goals,
        available_time, time_of_day, training, collaboration,
    )  # fmt: skip
    reducing = ratings.count("reducing")
    improving = ratings.count("improving")
    index = reducing - improving
    mode = next(mode for mode, (highest, _, _) in BANDS.items() if index <= highest)
    _, lower, upper = BANDS[mode]
    return Cream(
        index=index,
        control_mode=mode,
        lower_hep=lower,
        hep=upper,
        working=(
            f"index = {reducing} reducing − {improving} improving = {index}",
            f"{mode} control: HEP from {lower:g} to {upper:g}",
        ),
    )
