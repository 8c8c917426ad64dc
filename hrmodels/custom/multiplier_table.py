"""A table of performance shaping factors, each with its levels and their multipliers."""

import math
from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from hrmodels.custom.names import OwnName, name_key
from hrmodels.errors import InvalidInputError
from hrmodels.fields import Flag, Minutes, Number, Record, label

MAX_FACTORS = 20


class MultiplierLevel(Record):
    """One row of the table: a level of a factor."""

    factor: Annotated[OwnName, label("Factor", "Such as stress or training.")]
    level: Annotated[OwnName, label("Level", "Such as high or nominal.")]
    multiplier: Annotated[
        Annotated[Number, Field(ge=1e-6, le=1e6)] | None, label("Multiplier", "Blank only for certain failure.")
    ] = None
    certain_failure: Annotated[Flag, label("Certain failure", "At this level the HEP is 1.")] = False
    needs_min: Annotated[
        Minutes, label("Time needed (min)", "For a factor that rates time: the least time at which the level holds.")
    ] = 0

    @property
    def severity(self) -> float:
        """The multiplier, by which levels are compared. Certain failure is worse than any."""
        return math.inf if self.multiplier is None else self.multiplier

    @property
    def effect(self) -> str:
        """What the level does, in words."""
        effect = "certain failure" if self.multiplier is None else f"× {self.multiplier:.15g}"
        return f"{effect}, needs {self.needs_min:.15g} min" if self.needs_min else effect


def levels_by_factor(levels: Sequence[MultiplierLevel]) -> dict[str, list[MultiplierLevel]]:
    """Each factor's levels, under the factor's `name_key`. A table that is unsound is refused at the row at fault."""
    factors: dict[str, list[MultiplierLevel]] = {}
    for index, row in enumerate(levels):
        earlier = factors.setdefault(name_key(row.factor), [])
        if len(factors) > MAX_FACTORS:
            raise InvalidInputError({f"levels.{index}.factor": f"a table has at most {MAX_FACTORS} factors"})
        if row.certain_failure == (row.multiplier is not None):
            cause = f"“{row.level}” of “{row.factor}” needs either a multiplier or certain failure"
            raise InvalidInputError({f"levels.{index}.multiplier": cause})
        for other in earlier:
            _check_pair(index, row, other)
        earlier.append(row)
    return factors


def _check_pair(index: int, row: MultiplierLevel, other: MultiplierLevel) -> None:
    """Refuse two levels of a factor that have one name, or of which the better needs less time."""
    if name_key(row.level) == name_key(other.level):
        raise InvalidInputError({f"levels.{index}.level": f"“{row.factor}” has the level “{row.level}” twice"})
    better, worse = sorted((row, other), key=lambda level: level.severity)
    if better.severity < worse.severity and better.needs_min < worse.needs_min:
        cause = (
            f"“{better.level}” is a better level of “{row.factor}” than “{worse.level}”, so it cannot need less time"
        )
        raise InvalidInputError({f"levels.{index}.needs_min": cause})
