"""Released names of the DCS audit, the figures and the verdicts that have moved or been replaced."""

from collections.abc import Mapping

MOVED = {
    "alarmreg.dcs.reading:is_enabled": "alarmreg.compat.lead:is_enabled",
}


def is_enabled(states: Mapping[str, bool | None]) -> bool | None:
    if False in states.values():
        return False
    is_blank = any(states.get(name, True) is None for name in ("enabled", "in_service"))
    return None if is_blank or states == {"status": None} else True
