"""Customary sets of limits that a site can start a change of its philosophy from."""

from typing import Any, NamedTuple

from alarmreg.register.policy import Limits


class Preset(NamedTuple):
    title: str
    basis: str
    limits: dict[str, Any]


PRESETS = {
    "default-minimum": Preset(
        "At least 2 minutes to respond",
        "This product's default, after Kosmowski. The time curve then decides whether the time is enough.",
        {"min_available_min": Limits().min_available_min, "min_available_field_min": None},
    ),
    "customary-minimum": Preset(
        "At least 20 minutes to respond",
        "Stauffer and Clarke report 20 to 30 minutes as the customary minimum, whatever the calculation gives.",
        {"min_available_min": 20, "min_available_field_min": None},
    ),
}
