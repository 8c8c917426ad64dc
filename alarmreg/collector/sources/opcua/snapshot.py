"""The browsed alarms as a DCS snapshot. It has no priority, since an event's severity is not the configured one."""

from collections.abc import Iterable, Iterator

from alarmreg.collector.sources.opcua.fields import LEVELS, Fields

HEADERS = ["tag", "condition", "setpoint", "deadband", "on_delay_s", "off_delay_s", "enabled", "suppressed", "shelved"]
UNKNOWN = "???"  # the site takes this setting as unknown, where a blank would leave the last word on it standing
MILLISECONDS = 1000


def snapshot_rows(alarms: Iterable[Fields]) -> list[list[str]]:
    rows: list[list[str]] = []
    for alarm in alarms:
        rows += _rows_of(alarm)
    return [HEADERS, *sorted(rows)]


def _rows_of(alarm: Fields) -> Iterator[list[str]]:
    shared = [
        _number(alarm, "OnDelay", MILLISECONDS),
        _number(alarm, "OffDelay", MILLISECONDS),
        _enabled(alarm),
        _yes_or_no(alarm, "SuppressedState/Id", alarm.get("SuppressedState/Id", bool)),
        _yes_or_no(alarm, "ShelvingState/CurrentState", alarm.is_shelved()),
    ]
    levels = [level for level in LEVELS if alarm.has(f"{level}Limit")]
    for level in levels:
        limits = [_number(alarm, f"{level}Limit"), _number(alarm, f"{level}Deadband")]
        yield [alarm.tag, alarm.condition_of(level), *limits, *shared]
    if not levels:
        yield [alarm.tag, alarm.text("ConditionName"), "", "", *shared]


def _enabled(alarm: Fields) -> str:
    """An enabled alarm may still be out of service, so it is unknown while that state cannot be read."""
    service_state = "OutOfServiceState/Id"
    if alarm.is_enabled and alarm.has(service_state) and alarm.get(service_state, bool) is None:
        return UNKNOWN
    return _yes_or_no(alarm, "EnabledState/Id", alarm.is_enabled)


def _number(alarm: Fields, name: str, divisor: int = 1) -> str:
    number = alarm.number(name)
    return _unread(alarm, name) if number is None else f"{number / divisor:.12g}"


def _yes_or_no(alarm: Fields, name: str, value: bool | None) -> str:
    if value is None:
        return _unread(alarm, name)
    return "yes" if value else "no"


def _unread(alarm: Fields, name: str) -> str:
    return UNKNOWN if alarm.has(name) else ""
