"""What a unit that is written with a deadband means, in a form or in a file."""

from alarmreg.tabular.quantities import Measure


def deadband_unit(deadband: Measure, alarm_units: str, *, chosen: str) -> str | None:
    """The unit to store: blank for the alarm's own units, `%` for a share of the range, or None if it is in neither.

    On an alarm that is itself in percent, either reading gives the same deadband, so the `chosen` unit stays.
    """
    is_percent = deadband.is_in("%")
    if deadband.is_in(alarm_units):
        return chosen if is_percent else ""
    return "%" if is_percent else None
