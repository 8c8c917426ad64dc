"""One setting from several rows for the same alarm, as when a module has two blocks."""

from collections.abc import Sequence
from typing import Any

from alarmreg.dcs.comparison import COMPARED, Setting, difference_in
from alarmreg.dcs.states import AVAILABLE
from alarmreg.register.policy import Policy


def merge_settings(settings: Sequence[Setting], policy: Policy) -> tuple[Setting, list[str]]:
    """The setting, and the facts on which the rows clash. Those are unknown, except that bad news of a state stands."""
    first = settings[0]
    if len(settings) == 1:
        return first, []
    values: dict[str, Any] = {}
    clashing = []
    unknown: set[str] = set()
    computed: set[str] = set()
    shown: dict[str, None] = {}
    for setting in settings:
        unknown.update(setting.unknown)
        computed.update(setting.computed)
        shown |= dict.fromkeys(setting.shown)
    for name in COMPARED:
        given = [setting for setting in settings if _gives(setting, name)]
        if _clash(name, given, policy):
            clashing.append(name)
            unknown.add(name)
        elif given and name not in unknown | computed:
            values[name] = getattr(given[0], name)
    for name, good in AVAILABLE.items():
        said = {getattr(setting, name) for setting in settings} - {None}
        if len(said) > 1:
            clashing.append(name)
        if (not good) in said:
            values[name] = not good
            unknown.discard(name)
        elif said and name not in unknown | computed:
            values[name] = good
    identity = first.model_dump(include={"tag", "condition", "description", "deadband_unit"})
    values["unknown"] = tuple(sorted(unknown))
    values["computed"] = tuple(sorted(computed - unknown - values.keys()))
    return Setting(**identity, **values, shown=tuple(shown)), clashing


def _gives(setting: Setting, name: str) -> bool:
    return getattr(setting, name) not in (None, "")


def _clash(name: str, settings: Sequence[Setting], policy: Policy) -> bool:
    """Whether any of the settings differs from the first in this value."""
    for other in settings[1:]:
        value = getattr(other, name)
        if difference_in(name, value, settings[0], policy):
            return True
    return False
