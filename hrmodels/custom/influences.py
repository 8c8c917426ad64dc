"""An influence diagram: a small Bayesian network of influences, each good or poor, that ends in the error."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Annotated

from pydantic import Field

from hrmodels.custom.influence_network import (
    MAX_INFLUENCES,
    Influence,
    Parents,
    States,
    Table,
    checked_order,
    row_in_words,
    table_rows,
)
from hrmodels.custom.names import name_key
from hrmodels.fields import ConstantsStanding, Record, Result, Version, label
from hrmodels.registry import method


class InfluenceChance(Record):
    name: Annotated[str, label("Influence")]
    chance_good: Annotated[float, label("Overall chance that it is good")]
    if_good_hep: Annotated[float, label("HEP if it were made good")]


class InfluenceDiagram(Result):
    hep: Annotated[float, label("Human error probability")]
    influences: Annotated[tuple[InfluenceChance, ...], label("Influences")]
    version: Version = "1"
    standing: ConstantsStanding = "second-hand"


@method(
    "influence-diagram",
    title="Influence diagram",
    family="custom",
    source="Named by Kosmowski. It has no constants: every number is the team's",
    headline="hep",
    example={
        "influences": [
            {"name": "Staffing", "chance_good": [0.8]},
            {"name": "Workload", "parents": ["Staffing"], "chance_good": [0.9, 0.4]},
            {"name": "Procedure", "chance_good": [0.7]},
        ],
        "hep_parents": ["Workload", "Procedure"],
        "hep_table": [0.01, 0.05, 0.1, 0.3],
    },
)
def influence_diagram(
    *,
    influences: Annotated[
        tuple[Influence, ...],
        Field(min_length=1, max_length=MAX_INFLUENCES),
        label("Influences", "What bears on the response, in any order."),
    ],
    hep_parents: Annotated[
        Parents, Field(min_length=1), label("The error depends on", "The influences that bear on it directly.")
    ],
    hep_table: Annotated[
        Table,
        label(
            "HEP in each state",
            "One for each state of those influences, from all good to all poor, with the last changing fastest.",
        ),
    ],
) -> InfluenceDiagram:
    """The probability of error from the team's own network of influences, each of which is good or poor.

        HEP = Σ over all states of HEP(state) × Π P(influence's state | its parents' states)

    The sum is exact. There are up to 10 influences, with up to 4 parents each and no cycle, and each leads to the error.
    Every number is a probability. Source: named by Kosmowski; the sum is that of any Bayesian network.

    The error also has up to 4 parents. A table runs from all parents good to all poor, with the last parent changing
    fastest. Two influences with a common cause are not treated as independent. The result also gives the HEP if each
    influence were made good, which shows where an improvement is worth most. It is only as good as the team's numbers.

    >>> staffing = Influence(name="Staffing", chance_good=(0.75,))
    >>> influence_diagram(influences=(staffing,), hep_parents=("Staffing",), hep_table=(0, 0.5)).hep
    0.125
    """
    return _solved(influences, hep_parents, hep_table)


@lru_cache(maxsize=128)  # a search for a remedy asks about the same network many times, and a result cannot be changed
def _solved(influences: tuple[Influence, ...], hep_parents: Parents, hep_table: Table) -> InfluenceDiagram:
    ordered = checked_order(influences, hep_parents, hep_table)
    joint = _joint_chances(ordered)
    working = []
    chances = []
    for influence in ordered:
        parent_chances = _chances_of_states(influence.parents, ordered, joint)
        chance_good = _weighted_sum(parent_chances, influence.chance_good)
        working.append(
            _sum_shown(f"P({influence.name} good)", influence.parents, parent_chances, influence.chance_good)
        )
        improved = list(ordered)
        improved[ordered.index(influence)] = Influence(name=influence.name, chance_good=(1,))
        if_good_hep = _weighted_sum(_chances_of_states(hep_parents, improved, _joint_chances(improved)), hep_table)
        chances.append(InfluenceChance(name=influence.name, chance_good=chance_good, if_good_hep=if_good_hep))
    parent_chances = _chances_of_states(hep_parents, ordered, joint)
    working.append(_sum_shown("HEP", hep_parents, parent_chances, hep_table))
    return InfluenceDiagram(
        hep=_weighted_sum(parent_chances, hep_table), influences=tuple(chances), working=tuple(working)
    )


def _positions(names: Sequence[str], ordered: Sequence[Influence]) -> list[int]:
    keys = [name_key(influence.name) for influence in ordered]
    return [keys.index(name_key(name)) for name in names]


def _joint_chances(ordered: Sequence[Influence]) -> dict[States, float]:
    """The chance of each state of the whole network, built up one influence at a time."""
    joint: dict[States, float] = {(): 1.0}
    for influence in ordered:
        positions = _positions(influence.parents, ordered)
        table = dict(zip(table_rows(len(positions)), influence.chance_good, strict=True))
        extended = {}
        for states, chance in joint.items():
            chance_good = table[tuple([states[position] for position in positions])]
            extended[(*states, "good")] = chance * chance_good
            extended[(*states, "poor")] = chance * (1 - chance_good)
        joint = extended
    return joint


def _chances_of_states(
    names: Sequence[str], ordered: Sequence[Influence], joint: Mapping[States, float]
) -> list[float]:
    """The chance of each state of these influences together, in the order of a table's rows."""
    positions = _positions(names, ordered)
    chances = dict.fromkeys(table_rows(len(names)), 0.0)
    for states, chance in joint.items():
        chances[tuple([states[position] for position in positions])] += chance
    return list(chances.values())


def _weighted_sum(chances: Sequence[float], table: Sequence[float]) -> float:
    total = sum(chance * value for chance, value in zip(chances, table, strict=True))
    return min(total, 1.0)  # rounding can carry it just over


def _sum_shown(quantity: str, parents: Sequence[str], chances: Sequence[float], table: Sequence[float]) -> str:
    if not parents:
        return f"{quantity} = {table[0]:g}"
    terms = []
    for states, chance, value in zip(table_rows(len(parents)), chances, table, strict=True):
        terms.append(f"{chance:g} ({row_in_words(parents, states)}) × {value:g}")
    return f"{quantity} = {' + '.join(terms)} = {_weighted_sum(chances, table):.4g}"
