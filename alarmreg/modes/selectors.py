"""Reading a site's units."""

from collections.abc import Iterable
from typing import NamedTuple

from alarmreg.core.models import Site


class ModeList(NamedTuple):
    """A unit's name, with the modes that a draft may use."""

    unit: str
    modes: list[str]


def mode_lists(site: Site) -> dict[str, ModeList]:
    """The latest list of each unit in use, by the unit's folded name."""
    units = site.units.filter(retired=False).values_list("key", "name", "latest__modes")
    return {key: ModeList(name, modes) for key, name, modes in units}


def uses_modes(site: Site) -> bool:
    """Whether the site has a unit. One that has none is asked nothing about modes."""
    return site.units.filter(retired=False).exists()


def modes_in(lists: Iterable[ModeList]) -> list[str]:
    """The modes that any of these units has."""
    modes: list[str] = []
    for mode_list in lists:
        modes += mode_list.modes
    return list(dict.fromkeys(modes))
