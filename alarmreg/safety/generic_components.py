"""Published PFDs for common hardware. A claim may use one without the site's library having it."""

from typing import Any, NamedTuple

import hrmodels
from alarmreg.names import fold


class GenericComponent(NamedTuple):
    """A kind of hardware with its published PFD."""

    name: str
    pfd: float
    part: str  # of a claim's hardware: "alarm" or "response"

    def values(self) -> dict[str, Any]:
        """Its values, as the fields of a `Component`."""
        return {"name": self.name, "pfd": self.pfd, "test_interval_months": 12, "failures_per_year": None}


def _by_key() -> dict[str, GenericComponent]:
    components = {}
    for level in hrmodels.GENERIC_HARDWARE.values():
        assert level.value is not None
        name = level.label.replace(", ", " (") + ")" * level.label.count(", ")  # a comma would part a list of names
        part = "response" if level.description.startswith("Response") else "alarm"
        components[fold(name)] = GenericComponent(name, level.value, part)
    return components


GENERIC_COMPONENTS = _by_key()
