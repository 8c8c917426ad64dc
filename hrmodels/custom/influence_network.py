"""The network of an influence diagram: its influences, their tables, and what makes it sound."""

from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import product
from typing import Annotated

from pydantic import Field

from hrmodels.custom.names import OwnName, name_key
from hrmodels.errors import InvalidInputError
from hrmodels.fields import Probability, Record, label

MAX_INFLUENCES = 10
MAX_PARENTS = 4
STATES = ("good", "poor")

Parents = Annotated[tuple[OwnName, ...], Field(max_length=MAX_PARENTS)]
Table = Annotated[tuple[Probability, ...], Field(max_length=2**MAX_PARENTS)]
States = tuple[str, ...]


class Influence(Record):
    """Something that is either good or poor when the alarm comes."""

    name: Annotated[OwnName, label("Influence", "Such as staffing, workload or the procedure.")]
    parents: Annotated[Parents, label("Depends on", "The influences that bear on this one. A root has none.")] = ()
    chance_good: Annotated[
        Table,
        label(
            "Chance that it is good",
            "One for each state of its parents, from all good to all poor, with the last parent changing fastest.",
        ),
    ]


def table_rows(parent_count: int) -> list[States]:
    """The parents' states in each row of a table.

    >>> table_rows(2)
    [('good', 'good'), ('good', 'poor'), ('poor', 'good'), ('poor', 'poor')]
    """
    return list(product(STATES, repeat=parent_count))


def row_in_words(parents: Sequence[str], states: States) -> str:
    pairs = zip(parents, states, strict=True)
    return ", ".join(f"{parent} {state}" for parent, state in pairs)


def checked_order(
    influences: Sequence[Influence], hep_parents: Sequence[str], hep_table: Sequence[float]
) -> list[Influence]:
    """The influences with each after its parents. A network that is unsound is refused."""
    places: dict[str, int] = {}
    for index, influence in enumerate(influences):
        if places.setdefault(name_key(influence.name), index) != index:
            raise InvalidInputError({f"influences.{index}.name": f"“{influence.name}” is listed twice"})
    graph = {}
    for index, influence in enumerate(influences):
        graph[index] = _places_of(influence.parents, places, f"influences.{index}.parents")
    direct = _places_of(hep_parents, places, "hep_parents")
    try:
        order = list(TopologicalSorter(graph).static_order())
    except CycleError as error:
        cycle = error.args[1]
        path = " → ".join(influences[index].name for index in cycle)
        raise InvalidInputError({f"influences.{cycle[0]}.parents": f"the influences form a cycle: {path}"}) from None
    used = set(direct).union(*graph.values())
    for index, influence in enumerate(influences):
        if index not in used:  # a forgotten link would leave a poor influence out of the sum
            raise InvalidInputError({f"influences.{index}.name": f"nothing depends on “{influence.name}”"})
        _check_table(f"“{influence.name}”", influence.parents, influence.chance_good, f"influences.{index}.chance_good")
    _check_table("the HEP", hep_parents, hep_table, "hep_table")
    return [influences[index] for index in order]


def _places_of(parents: Sequence[str], places: Mapping[str, int], field: str) -> list[int]:
    found = []
    for parent in parents:
        place = places.get(name_key(parent))
        if place is None:
            raise InvalidInputError({field: f"there is no influence “{parent}”"})
        if place in found:
            raise InvalidInputError({field: f"“{parent}” is listed twice"})
        found.append(place)
    return found


def _check_table(owner: str, parents: Sequence[str], table: Sequence[float], field: str) -> None:
    rows = table_rows(len(parents))
    if len(table) == len(rows):
        return
    wanted = f"{len(rows)} values" if parents else "1 value"
    cause = f"the table of {owner} should have {wanted}, not {len(table)}"
    if parents and len(table) < len(rows):
        cause += f"; it ends before {row_in_words(parents, rows[len(table)])}"
    raise InvalidInputError({field: cause})
