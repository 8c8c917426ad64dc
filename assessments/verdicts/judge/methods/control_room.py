"""The site's ratings of its control room, in the terms of each method."""

from typing import Any

import hrmodels
from alarmreg.register.policy import ControlRoom
from assessments.verdicts.judge.methods.input_paths import Inputs, field_at, title_at, value_at, with_value

# For each rating of the site, the level of a method's input that it stands for.
INTERFACE = {
    ("spar-h", "diagnosis.ergonomics"): ("misleading", "poor", "nominal", "good"),
    ("spar-h", "action.ergonomics"): ("misleading", "poor", "nominal", "good"),
    ("practice-adjusted", "factors.interface"): ("misleading", "poor", "nominal", "nominal"),
    ("hcr", "interface"): ("very_poor", "poor", "fair", "good"),
    ("cream", "interface"): ("reducing", "reducing", "neutral", "improving"),
}
WORK_PROCESSES = {
    ("spar-h", "diagnosis.work_processes"): ("poor", "nominal", "good"),
    ("spar-h", "action.work_processes"): ("poor", "nominal", "good"),
    ("practice-adjusted", "factors.work_processes"): ("poor", "nominal", "good"),
    ("cream", "organisation"): ("reducing", "neutral", "improving"),
}


def site_levels(method: str, room: ControlRoom) -> dict[str, str]:
    if not (room.interface or room.work_processes):
        return {}
    scales = (
        (INTERFACE, ("misleading", "poor", "nominal", "good"), room.interface),
        (WORK_PROCESSES, ("poor", "nominal", "good"), room.work_processes),
    )
    found = {}
    for table, scale, rating in scales:
        for (name, path), levels in table.items():
            if rating and name == method:
                found[path] = levels[scale.index(rating)]
    return found


def site_defaults(method: str, room: ControlRoom) -> dict[str, Any]:
    """What a new worksheet starts from, by dotted name."""
    if room.dead_time_min is None:
        return site_levels(method, room)
    leaves = room.attendance in ("steps_out", "field_rounds")
    by_attendance: dict[str, dict[str, Any]] = {
        "expert-screen": {"left_unattended": leaves},
        "response-category": {"always_attended": not leaves},
        "human-factors-time": {"noticing.distance_s": 60 * room.dead_time_min} if leaves else {},
    }
    return site_levels(method, room) | by_attendance.get(method, {})


def with_poor_ratings(method: str, inputs: Inputs, room: ControlRoom) -> tuple[Inputs, tuple[str, ...]]:
    """A blank takes the site's rating where that is worse than the method's default, and never where it is better."""
    cautions = []
    for path, level in site_levels(method, room).items():
        field = field_at(method, path)
        levels = hrmodels.levels_of(field)
        worst_first = list(levels)
        if value_at(inputs, path) is None and worst_first.index(level) < worst_first.index(field.default):
            inputs = with_value(inputs, path, level)
            cautions.append(
                f"{title_at(method, path)} is blank, so the site's rating counts: {levels[level].label.lower()}."
            )
    return inputs, tuple(cautions)
