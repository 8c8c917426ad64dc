"""From files in any of the native formats to the rows of a snapshot."""

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from alarmreg.common.errors import InputError
from alarmreg.dcs.comparison import LABELS, Setting
from alarmreg.dcs.native_formats.base import MAX_ALARMS, ExportedAlarm, FormatReader, NoValue, Value
from alarmreg.dcs.native_formats.deltav_fhx import FhxReader
from alarmreg.dcs.native_formats.ignition_json import IgnitionReader
from alarmreg.dcs.native_formats.intouch_dbdump import DbDumpReader
from alarmreg.dcs.native_formats.rockwell_l5x import L5xReader
from alarmreg.dcs.reader import SettingRow
from alarmreg.dcs.states import AVAILABLE
from alarmreg.imports.findings import Findings, Location
from alarmreg.journal.reading.layout import Layout
from alarmreg.journal.reading.vendor_layouts import LAYOUTS
from alarmreg.names import CONDITION_SPELLINGS, canonical_condition, fold
from alarmreg.register.policy import Policy
from alarmreg.register.tags import MAX_TAG_LENGTH
from alarmreg.tabular import encodings, limits
from alarmreg.tabular.archives import Source, sources

FORMATS: list[type[FormatReader]] = [L5xReader, IgnitionReader, DbDumpReader, FhxReader]
HEAD_BYTES = 2**16
TEXT_LENGTHS = {"description": 500, "units": 30, "priority": 40, "deadband_unit": 30}  # as in the register
NEVER_NEGATIVE = ("on_delay_s", "off_delay_s", "deadband")
SETTING_LABELS = {**LABELS, "units": "units", **{fact: f"{fact} state" for fact in AVAILABLE}}
UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def format_of(source: Source) -> type[FormatReader] | None:
    """The native format that a file is in, by its content alone."""
    if source.is_workbook:
        return None
    head = next(encodings.text_chunks(source, HEAD_BYTES), "")
    for reader in FORMATS:
        if reader.recognises(head):
            return reader
    return None


class NativeReader:
    """Collects those files of an import that are in a native format, and reads them."""

    def __init__(self, policy: Policy, findings: Findings) -> None:
        self.policy = policy
        self.findings = findings
        self.sources: dict[type[FormatReader], list[Source]] = defaultdict(list)

    @property
    def titles(self) -> list[str]:
        return [reader.title for reader in self.sources]

    def accept(self, path: Path, name: str) -> bool:
        """Take the file if it is a native export, or an archive that holds any."""
        others = []
        is_native = False
        for source in sources(path, name):
            if reader := format_of(source):
                self.sources[reader].append(source)
                is_native = True
            else:
                others.append(source)
        if is_native:
            for source in others:
                message = "It is no control system's own export, so it is left out. Send a table as a file of its own."
                self.findings.warn(Location(source.name, 0, {}), "", message)
        return is_native

    def rows(self) -> list[SettingRow]:
        rows: list[SettingRow] = []
        for reader, own_sources in self.sources.items():
            name = own_sources[0].name
            earlier = len(rows)
            for row in self._rows_of(reader(self.findings).read(own_sources), LAYOUTS[reader.journal_layout]):
                rows.append(row)
                limits.check(len(rows), MAX_ALARMS, "alarms in one import", name)
            if len(rows) == earlier and not self.findings.errors:
                self.findings.error(Location(name, 0, {}), "", f"It was read as {reader.title}, and has no alarm.")
        return rows

    def _rows_of(self, alarms: Iterable[ExportedAlarm], layout: Layout) -> Iterable[SettingRow]:
        for alarm in alarms:
            place = f"{alarm.place.file}, line {alarm.place.line}"
            if not alarm.tag.strip():
                raise InputError(f"{place}: an alarm has no tag.")
            longest = max(len(alarm.tag), len(alarm.condition))
            limits.check(longest, MAX_TAG_LENGTH, "characters in a name", place)
            setting = self._setting(alarm, layout)
            yield SettingRow(alarm.place, "", setting, alarm.full_name, other_conditions=alarm.other_conditions)

    def _setting(self, alarm: ExportedAlarm, layout: Layout) -> Setting:
        tag = _storable(alarm.tag)
        condition = self._condition(_storable(alarm.condition))
        values: dict[str, Any] = {}
        without_value: dict[NoValue, list[str]] = {NoValue.COMPUTED: [], NoValue.UNKNOWN: []}
        for name, written in alarm.values.items():
            value = _checked(name, written)
            if value is None:
                continue
            if not isinstance(value, NoValue):
                values[name] = value
            elif name in SETTING_LABELS:
                without_value[value].append(name)
                self._warn(alarm.place, f"{tag} {condition}".strip(), name, value)
        if "priority" in values:
            values["priority"] = self._priority(values["priority"], layout)
        return Setting(
            tag=tag,
            condition=condition,
            **values,
            shown=tuple(name for name in (*LABELS, *AVAILABLE) if name in values),
            unknown=tuple(without_value[NoValue.UNKNOWN]),
            computed=tuple(without_value[NoValue.COMPUTED]),
        )

    def _condition(self, written: str) -> str:
        """The usual name of a condition such as `HI_HI_ALM`. One that the site has an alias for stays as written."""
        usual = canonical_condition(written)
        has_alias = fold(written) in self.policy.condition_aliases
        return usual if usual in CONDITION_SPELLINGS and not has_alias else written

    def _priority(self, written: str, layout: Layout) -> str:
        """The name that the system's journal has for a numbered priority, unless the philosophy knows the number."""
        written = written.removesuffix(".0")  # as a spreadsheet may save it
        if not written.isdecimal() or self.policy.rank(written) is not None:
            return written
        for name, (lowest, highest) in layout.priority_bands.items():
            if lowest <= int(written) <= highest:
                return name
        return layout.priorities.get(written, written)

    def _warn(self, place: Location, alarm: str, name: str, cause: NoValue) -> None:
        label = SETTING_LABELS[name]
        if cause is NoValue.COMPUTED:
            message = f"The {label} of {alarm} depends on an expression or on another value, so it is not observed."
        else:
            message = f"The {label} of {alarm} cannot be read, or does not fit the rest of the alarm, so it is unknown."
        self.findings.warn(place, "", message, kind=f"{cause.value} {name}")


def _checked(name: str, value: Value) -> Value:
    """The value as a snapshot can hold it."""
    if isinstance(value, str):
        return _storable(value.strip()[: TEXT_LENGTHS[name]]) or None
    if isinstance(value, float) and value < 0 and name in NEVER_NEGATIVE:
        return NoValue.UNKNOWN
    return value


def _storable(text: str) -> str:
    return UNSTORABLE.sub("\ufffd", text).strip()
