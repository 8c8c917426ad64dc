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
    unknown = {name for setting in settings for name in setting.unknown}
    for name in COMPARED:
        given = [setting for setting in settings if getattr(setting, name) not in (None, "")]
        if any(difference_in(name, getattr(other, name), given[0], policy) for other in given[1:]):
            clashing.append(name)
            unknown.add(name)
        elif given and name not in unknown:
            values[name] = getattr(given[0], name)
    for name, good in AVAILABLE.items():
        said = {getattr(setting, name) for setting in settings} - {None}
        if len(said) > 1:
            clashing.append(name)
        if (not good) in said:
            values[name] = not good
            unknown.discard(name)
        elif said and name not in unknown:
            values[name] = good
    shown = dict.fromkeys(name for setting in settings for name in setting.shown)
    identity = first.model_dump(include={"tag", "condition", "description"})
    return Setting(**identity, **values, shown=tuple(shown), unknown=tuple(sorted(unknown))), clashing
