"""Ignition's JSON export of tags: the settings of their alarms."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from alarmreg.dcs.native_formats.base import (
    ExportedAlarm,
    Flag,
    FormatReader,
    NoValue,
    Number,
    Value,
    enabled_unless_barred,
    flag,
    number,
)
from alarmreg.dcs.native_formats.ignition_tags import Properties, ResolvedTag, TagTree
from alarmreg.journal.reading.tag_paths import last_parts
from alarmreg.names import canonical_condition
from alarmreg.tabular.archives import Source
from alarmreg.tabular.text_parsers import header_key

START = re.compile(r'\s*+(\[\s*+)?\{\s*+"')
ABOVE = "abovevalue"
BELOW = "belowvalue"
LIMIT_MODES = {"HIHI": ABOVE, "HI": ABOVE, "LO": BELOW, "LOLO": BELOW}


class IgnitionReader(FormatReader):
    """Ignition tag JSON

    - The condition is the alarm's `name`. An alarm is enabled unless it says otherwise†. It is disabled if `enabled`
      or `alarmEvalEnabled` is off for its tag, folder or instance†.
    - The setpoint is `setpointA`, in the modes `AboveValue` and `BelowValue`. If a HI or LO alarm has another mode
      than its name implies, its setpoint is unknown, unless that is the 0 or 1 of a switch.
    - An instance of a user-defined type (UDT)† takes the alarms of its type and of that type's parents. It overrides
      them property by property. A parameter such as `{Limit}` is computed.
    """

    title = "an Ignition tag export"
    journal_layout = "ignition"

    @staticmethod
    def recognises(head: str) -> bool:
        return bool(START.match(head))

    def read(self, sources: Iterable[Source]) -> Iterator[ExportedAlarm]:
        """Tags and conditions are named as in Ignition's journal."""
        tree = TagTree(self.findings)
        for source in sources:
            tree.add_file(source)
        tags = list(tree.tags_with_alarms())
        short_names = last_parts({tag.path for tag in tags})
        for tag in tags:
            name = short_names.get(tag.path, tag.path)
            for alarm in tag.alarms:
                condition = _text(alarm.get("name"))
                if not isinstance(condition, str):
                    condition = ""
                is_discrete = _mode(alarm) not in (ABOVE, BELOW)
                other_conditions = ("",) if is_discrete else ()
                values = _settings(tag, alarm, condition)
                yield ExportedAlarm(tag.place, name, condition, values, tag.path, other_conditions)


def _settings(tag: ResolvedTag, alarm: Properties, condition: str) -> dict[str, Value]:
    is_enabled = _flag(alarm.get("enabled"))
    if is_enabled is None and not tag.lacks_a_type:  # an export leaves out what has its default
        is_enabled = True
    deadband_mode = alarm.get("deadbandMode")
    return {
        "description": _text(tag.properties.get("documentation") or tag.properties.get("tooltip")),
        "units": _name(tag.properties.get("engUnit")),
        "enabled": enabled_unless_barred(is_enabled, *map(_flag, tag.switches)),
        "setpoint": _setpoint(alarm, condition),
        "priority": _name(alarm.get("priority")),
        "on_delay_s": _number(alarm.get("timeOnDelaySeconds")),
        "off_delay_s": _number(alarm.get("timeOffDelaySeconds")),
        "deadband": 0.0 if deadband_mode == "Off" else _number(alarm.get("deadband")),
        "deadband_unit": "%" if deadband_mode == "Percent" else None,
    }


def _setpoint(alarm: Properties, condition: str) -> Number:
    """The alarm's limit. That of a HI alarm which does not fire above it is unknown, and a discrete alarm has none."""
    if _is_bound(alarm.get("mode")):
        return NoValue.COMPUTED
    mode = _mode(alarm)
    setpoint = _number(alarm.get("setpointA"))
    expected_mode = LIMIT_MODES.get(canonical_condition(condition))
    if mode in (ABOVE, BELOW):
        return setpoint if expected_mode in (mode, None) else NoValue.UNKNOWN
    if setpoint is NoValue.COMPUTED:
        return setpoint
    is_a_state = setpoint in (0, 1, None)
    return NoValue.UNKNOWN if expected_mode and not is_a_state else None


def _mode(alarm: Properties) -> str:
    return header_key(str(alarm.get("mode", "")))


def _is_bound(value: Any) -> bool:
    """Whether a property is a binding, or refers to a UDT's parameter as `{HighLimit}` does."""
    return isinstance(value, dict) or (isinstance(value, str) and "{" in value)


def _number(value: Any) -> Number:
    if _is_bound(value):
        return NoValue.COMPUTED
    if isinstance(value, bool):
        return float(value)
    return None if value is None else number(str(value))


def _flag(value: Any) -> Flag:
    if _is_bound(value):
        return NoValue.COMPUTED
    return None if value is None else flag(str(value).removesuffix(".0"))


def _name(value: Any) -> str | NoValue | None:
    return NoValue.COMPUTED if _is_bound(value) else _text(value)


def _text(value: Any) -> str | NoValue | None:
    if isinstance(value, dict):
        return NoValue.COMPUTED
    if isinstance(value, float):
        return f"{value:g}"
    return None if value is None else str(value)
