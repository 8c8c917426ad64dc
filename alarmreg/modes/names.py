"""How the names of operating modes are compared."""

from collections.abc import Collection, Iterable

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
