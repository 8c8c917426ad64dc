"""Stauffer and Clarke's three categories of operator response."""

from typing import Annotated, Literal

from hrmodels.fields import ROUNDING, AvailableMin, ConstantsStanding, Flag, Level, Levels, Result, Version, label
from hrmodels.registry import method

AMPLE_TIME_MIN = 20
UNSTRESSED_PFD = (1e-4, 1e-2)
STRESSED_PFD = (0.5, 1.0)

Category = Literal["normal", "drilled", "unreliable"]
CATEGORIES = Levels(
    normal=Level("Normal response", "Clear signs, training, ample time and constant attendance.", 0.1),
    drilled=Level("Drilled response", "All of that, and practised until it is automatic.", 0.01),
    unreliable=Level("Unreliable response", "A condition of a normal response is not met.", 1),
)


class ResponseCategory(Result):
    category: Annotated[Category, label("Category"), CATEGORIES]
    operator_pfd: Annotated[float, label("Operator PFD")]
    unstressed_pfd: Annotated[tuple[float, float], label("IEC 61511's range when trained and free of stress")]
    stressed_pfd: Annotated[tuple[float, float], label("IEC 61511's range under stress")]
    version: Version = "1"
    standing: ConstantsStanding = "paper"


@method(
    "response-category",
    title="Response category",
    family="layers",
    source="Stauffer and Clarke, tables 3 and 4",
    headline="operator_pfd",
    example={"available_min": 25, "ample_indication": True, "trained": True, "always_attended": True, "drilled": False},
)
def response_category(
    *,
    available_min: AvailableMin,
    ample_indication: Annotated[Flag, label("Ample indication", "Is it plain that a shutdown is called for?")],
    trained: Annotated[Flag, label("Trained", "Has every operator been taught this response?")],
    always_attended: Annotated[Flag, label("Always attended", "Is the process watched at all times, breaks included?")],
    drilled: Annotated[
        Flag,
        label("Drilled", "Is this one of a few written responses practised until automatic? Few plants can say so."),
    ],
) -> ResponseCategory:
    """The operator's PFD by the customary categories, which ask for more than 20 minutes.

        0.1 with ample indication, training, constant attendance and over 20 minutes; 0.01 if also drilled; else 1

    Time is in minutes. Source: Stauffer and Clarke's table 4, with the ranges of their table 3 for comparison.

    A response that is drilled until it is automatic is rare. The result also shows IEC 61511's range, which is 0.5 to 1
    for a person under stress.

    >>> response_category(available_min=25, ample_indication=True, trained=True, always_attended=True,
    ...                   drilled=False).operator_pfd
    0.1
    """
    met = {
        f"{available_min:g} min is not over {AMPLE_TIME_MIN}": available_min > AMPLE_TIME_MIN + ROUNDING,
        "the indication is not ample": ample_indication,
        "operators are not trained": trained,
        "the process is not always attended": always_attended,
    }
    lacking = [lack for lack, is_met in met.items() if not is_met]
    category: Category
    if lacking:
        category = "unreliable"
    elif drilled:
        category = "drilled"
    else:
        category = "normal"
    operator_pfd = CATEGORIES.value(category)
    basis = "; ".join(lacking) or f"{available_min:g} min is over {AMPLE_TIME_MIN} and the other conditions are met"
    return ResponseCategory(
        category=category,
        operator_pfd=operator_pfd,
        unstressed_pfd=UNSTRESSED_PFD,
        stressed_pfd=STRESSED_PFD,
        working=(
            f"{category} response, PFD = {operator_pfd:g}: {basis}",
            f"for comparison, IEC 61511 gives {STRESSED_PFD[0]:g} to {STRESSED_PFD[1]:g} under stress",
        ),
    )
