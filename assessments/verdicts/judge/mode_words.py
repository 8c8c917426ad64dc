"""An alarm's exposed time and late releases in words."""

from collections.abc import Iterator

from alarmreg.common.formatting import format_number, format_rounded_up, join_with_and, pluralize_count
from assessments.verdicts.judge.snapshot import Snapshot

OPERATING_MODES_OF = "the operating modes of "  # how `rests_on` names a unit


def is_over_exposed_time(snapshot: Snapshot) -> bool:
    """Whether some of the unit's modes are left out of the share of time unavailable."""
    return snapshot.exposure is not None and snapshot.exposure.measured_over in ("exposed_time", "look_back")


def measured_time(snapshot: Snapshot) -> str:
    """What the share of time unavailable is a share of."""
    return "its exposed time" if is_over_exposed_time(snapshot) else "the window"


def late_releases(snapshot: Snapshot) -> str:
    """A sentence on designed suppression that ended late, or nothing."""
    exposure = snapshot.exposure
    if exposure is None or exposure.worst_release is None:
        return ""
    times = pluralize_count(exposure.late_releases, "time")
    minutes = format_rounded_up(exposure.worst_release.late_min)
    day = snapshot.day_of(exposure.worst_release.due)
    return f"Its suppression was released late {times}, at worst by {minutes} min on {day}."


def exposed_time_in_words(snapshot: Snapshot) -> str:
    """A sentence on what time the alarm's availability was measured over, or nothing if it has no approved unit."""
    exposure = snapshot.exposure
    if exposure is None or exposure.start is None:
        return ""
    unit = snapshot.alarm.mode_unit
    modes = join_with_and(snapshot.exposed_modes, "or")
    hours = format_number(exposure.exposed_h)
    if is_over_exposed_time(snapshot):
        since = f"since {snapshot.day_of(exposure.start)}"
        return f"Exposed time is the {hours} hours {since} in which {unit} was in {modes}, or its mode was unknown."
    if exposure.measured_over == "whole_window":
        enough = format_number(snapshot.policy.limits.min_exposed_h)
        seldom = f"{unit} was in {modes} for under {enough} hours in a year of journal"
        return f"{seldom}, so the whole window counts as exposed."
    if len(exposure.unshown_modes) == len(snapshot.exposed_modes):
        return f"The journal has never shown {unit} in {modes}, so all time is exposed."
    return f"The scenario can happen in every mode of {unit}, so all time is exposed."


def mode_caveats(snapshot: Snapshot) -> Iterator[str]:
    exposure = snapshot.exposure
    if exposure and exposure.unshown_modes and is_over_exposed_time(snapshot):
        modes = join_with_and(exposure.unshown_modes, "or")
        yield f"The journal has never shown {snapshot.alarm.mode_unit} in {modes}, so the alarm has not been seen there."
