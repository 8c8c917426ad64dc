"""A nominal error probability times one level of each factor, from a table that the user brings."""

import math
from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from hrmodels.custom.multiplier_table import MAX_FACTORS, MultiplierLevel, levels_by_factor
from hrmodels.custom.names import OwnName, name_key
from hrmodels.errors import InvalidInputError
from hrmodels.fields import (
    MAX_ITEMS,
    ROUNDING,
    ConstantsStanding,
    Name,
    NetMinutes,
    Probability,
    Record,
    Result,
    Version,
    label,
)
from hrmodels.registry import method
from hrmodels.working import capped, joined


class MultiplierRating(Record):
    """The level at which the team rates one factor."""

    factor: Annotated[OwnName, label("Factor", "As the table names it.")]
    level: Annotated[OwnName, label("Level", "One of that factor's levels.")]


class Multipliers(Result):
    hep: Annotated[float, label("Human error probability")]
    short_of_time: Annotated[tuple[str, ...], label("Rated better than the time bears out")]
    version: Version = "1"
    standing: ConstantsStanding = "unverified"  # the table is the user's, and nothing here checks it against its source


@method(
    "multipliers",
    title="Site's multipliers",
    family="custom",
    source="The site's own table, in the form of Petro-HRA and of company methods",
    headline="hep",
    example={
        "source": "An invented example",
        "nominal_hep": 0.01,
        "available_min": 25,
        "levels": [
            {"factor": "Time", "level": "Too short", "certain_failure": True},
            {"factor": "Time", "level": "Enough", "multiplier": 1, "needs_min": 15},
            {"factor": "Time", "level": "Ample", "multiplier": 0.3, "needs_min": 60},
            {"factor": "Workload", "level": "Heavy", "multiplier": 4},
            {"factor": "Workload", "level": "Usual", "multiplier": 1},
        ],
        "ratings": [{"factor": "Time", "level": "Enough"}, {"factor": "Workload", "level": "Heavy"}],
    },
)
def multipliers(
    *,
    source: Annotated[Name | None, label("Source of the table", "The document and its edition.")] = None,
    nominal_hep: Annotated[Probability, Field(gt=0), label("Nominal HEP", "Before any factor is applied.")],
    available_min: Annotated[
        NetMinutes | None, label("Time for diagnosis (min)", "If it is given, a level that needs more does not count.")
    ] = None,
    levels: Annotated[
        tuple[MultiplierLevel, ...],
        Field(min_length=1, max_length=MAX_ITEMS),
        label("Factors and levels", "Every level of every factor."),
    ],
    ratings: Annotated[
        tuple[MultiplierRating, ...],
        Field(min_length=1, max_length=MAX_FACTORS),
        label("Ratings", "One level for each factor of the table."),
    ],
) -> Multipliers:
    """The probability of error by a site's own table: a nominal value times one level of each factor.

        HEP = nominal × Π multiplier, at most 1, and 1 if any level means certain failure

    A table has up to 20 factors and 100 levels, with multipliers from 1e-6 to 1e6. Every factor must be rated. A level
    that needs more minutes than are available gives way to the best level of its factor that they allow, or to
    certain failure if there is none. Source: the user's table. Petro-HRA has this form, second-hand.

    No table is shipped, and nothing here checks a table against its source, so the result is only as good as the table.
    Names are compared without regard to case or spacing. A better level cannot need less time than a worse one. Unlike
    SPAR-H, the method has no adjustment for several poor factors.

    >>> table = [MultiplierLevel(factor="Stress", level="High", multiplier=5)]
    >>> multipliers(nominal_hep=0.01, levels=table, ratings=[MultiplierRating(factor="Stress", level="High")]).hep
    0.05
    """
    factors = levels_by_factor(levels)
    working = [f"table: {source}"] if source else []
    short_of_time = []
    terms = [nominal_hep]
    for rated in rated_levels(levels, ratings):
        line = f"{rated.factor}: {rated.level} ({rated.effect})"
        if available_min is None or _is_borne_out(rated, available_min):
            terms.append(rated.severity)
        else:
            scale = factors[name_key(rated.factor)]
            borne_out = [level for level in scale if _is_borne_out(level, available_min)]
            best = min(borne_out, key=lambda level: level.severity, default=None)
            terms.append(best.severity if best else math.inf)
            instead = f"only {best.level} ({best.effect})" if best else "no level (certain failure)"
            line += f", but {available_min:g} min bear out {instead}"
            short_of_time.append(rated.factor)
        working.append(line)
    if math.inf in terms:
        hep = 1.0
        working.append("HEP = 1: failure is certain")
    else:
        hep, shown = capped(math.prod(terms))
        working.append(f"HEP = {joined('×', terms)} = {shown}")
    return Multipliers(hep=hep, short_of_time=tuple(short_of_time), working=tuple(working))


def _is_borne_out(level: MultiplierLevel, available_min: float) -> bool:
    return level.needs_min * (1 - ROUNDING) <= max(available_min, 0)


def rated_levels(levels: Sequence[MultiplierLevel], ratings: Sequence[MultiplierRating]) -> list[MultiplierLevel]:
    """The table's row for each rating. Ratings that do not fit the table are refused, and so is a factor without one."""
    factor_names = {name_key(row.factor): row.factor for row in levels}
    rows = {(name_key(row.factor), name_key(row.level)): row for row in levels}
    unrated = dict(factor_names)
    found = []
    faults = {}
    for index, rating in enumerate(ratings):
        factor = name_key(rating.factor)
        if factor not in factor_names:
            faults[f"ratings.{index}.factor"] = f"the table has no factor “{rating.factor}”"
        elif unrated.pop(factor, None) is None:
            faults[f"ratings.{index}.factor"] = f"“{rating.factor}” is rated twice"
        elif row := rows.get((factor, name_key(rating.level))):
            found.append(row)
        else:
            faults[f"ratings.{index}.level"] = f"“{rating.factor}” has no level “{rating.level}”"
    if unrated:
        names = ", ".join(f"“{name}”" for name in unrated.values())
        faults["ratings"] = f"no level is chosen for {names}"
    if faults:
        raise InvalidInputError(faults)
    return found
