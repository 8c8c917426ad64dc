"""How the names of operating modes are compared."""

from collections.abc import Collection, Iterable, Sequence
from itertools import chain

from alarmreg.common.formatting import join_with_and
from alarmreg.names import fold


def mode_named(name: str, modes: Iterable[str]) -> str | None:
    """The mode in the list's own spelling, or None if the list lacks it."""
    for mode in modes:
        if fold(mode) == fold(name):
            return mode
    return None


def modes_among(modes: Iterable[str], names: Collection[str]) -> list[str]:
    """Those of a unit's modes that have one of these names."""
    return [mode for mode in modes if mode_named(mode, names)]


def unknown_mode(name: str, modes: Iterable[str], owner: str = "the unit") -> str:
    """The sentence that refuses a mode which a list lacks."""
    known = join_with_and(modes) or "none"
    return f"“{name}” is not a mode of {owner}, which has {known}."


def spelt_as_listed(names: Iterable[str], modes: Collection[str]) -> list[str]:
    """These names without repeats, each in the list's spelling if the list has it."""
    spelt: list[str] = []
    for name in names:
        if mode_named(name, spelt) is None:
            spelt.append(mode_named(name, modes) or name)
    return spelt


def same_modes(first: Iterable[str], second: Iterable[str]) -> bool:
    return set(map(fold, first)) == set(map(fold, second))


def widest_modes(lists: Sequence[Sequence[str]]) -> list[str]:
    """Every mode that any of these lists gives a scenario. An empty list means all modes, and so does the result."""
    if not all(lists):
        return []
    return spelt_as_listed(chain.from_iterable(lists), ())
