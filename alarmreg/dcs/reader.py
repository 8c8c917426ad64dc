"""From a DCS's export to settings: one row an alarm, one row a point, or a TIA workbook."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from alarmreg.dcs import columns
from alarmreg.dcs.columns import SNAPSHOT, Unknown
from alarmreg.dcs.comparison import LABELS, Setting
from alarmreg.dcs.states import AVAILABLE, STATE_COLUMNS, STATES, deciding_columns, state_facts
from alarmreg.dcs.unmapped_columns import may_be_an_on_delay, may_be_the_setpoint, may_say_disabled
from alarmreg.imports.findings import Findings, Location
from alarmreg.imports.limit_columns import Limit, limit_of
from alarmreg.imports.reader import Row, TableReader
from alarmreg.imports.reader import Sheet as TableSheet
from alarmreg.imports.register_columns import limit_name, limit_named
from alarmreg.imports.value_parsers import DiscreteState
from alarmreg.names import canonical_condition, fold
from alarmreg.register import units
from alarmreg.tabular.quantities import Measure


class SettingRow(NamedTuple):
    """An alarm's settings, with the place in the file that gives them."""

    place: Location
    console: str
    setting: Setting
    point: str = ""  # the name with its block suffix or its path, where the tag has lost that
    direction: str = ""  # HI or LO, for a limit of an alarm that has no condition
    other_conditions: tuple[str, ...] = ()  # what else the register may call its condition


def read_settings(paths: Sequence[Path], names: Sequence[str], findings: Findings) -> list[SettingRow]:
    return settings_in(TableReader(SNAPSHOT, findings).sheets(paths, names))


def settings_in(sheets: Sequence[TableSheet]) -> list[SettingRow]:
    alarms: list[SettingRow] = []
    limits: list[SettingRow] = []
    for sheet in sheets:
        reader = SheetReader(sheet)
        (limits if reader.has_only_limits else alarms).extend(reader.read())
    return with_limits(alarms, limits)


def with_limits(alarms: list[SettingRow], limits: list[SettingRow]) -> list[SettingRow]:
    """The alarms, each joined to its limits.

    TIA lists the limits of its analog alarms in a sheet of their own, by the alarm's id.
    """
    by_tag = defaultdict(list)
    for limit in limits:
        by_tag[fold(limit.setting.tag)].append(limit)
    listed = {fold(alarm.setting.tag) for alarm in alarms}
    joined = [limit for limit in limits if fold(limit.setting.tag) not in listed]
    for alarm in alarms:
        own = by_tag.get(fold(alarm.setting.tag), [])
        joined += [_with_limit(alarm, limit) for limit in own] or [alarm]
    return joined


def _with_limit(alarm: SettingRow, limit: SettingRow) -> SettingRow:
    unknown = {*alarm.setting.unknown} - {"setpoint"} | {*limit.setting.unknown}
    update = {
        "setpoint": limit.setting.setpoint,
        "units": alarm.setting.units or limit.setting.units,
        "shown": tuple(dict.fromkeys([*limit.setting.shown, *alarm.setting.shown])),
        "unknown": tuple(sorted(unknown)),
    }
    return alarm._replace(setting=alarm.setting.model_copy(update=update), direction=limit.direction)


class SheetReader:
    """Reads the settings in one sheet."""

    def __init__(self, sheet: TableSheet) -> None:
        self.sheet = sheet
        self.findings = sheet.findings
        self.places = sheet.headers.places
        self.unused = [sheet.headers.texts[at] for at in sheet.unused_places()]
        self.limits = []  # those that have a setpoint column
        for limit in map(limit_named, self.places):
            if limit and limit.part == "setpoint":
                self.limits.append(limit)
        self.header_units = {name: sheet.unit(at) for name, at in self.places.items()}
        self.state_columns = [name for name in STATES if name in self.places]
        switches = (*STATES, "journal_only")
        self.switch_columns = []
        for name in self.places:
            if name.rpartition(":")[2] in switches:
                self.switch_columns.append(name)
        self.known_states: dict[tuple[str, ...], dict[str, Any]] = {}  # most rows have the same switches
        limit_columns = {"tag", "limit_value", "limit_mode"}
        self.has_only_limits = "limit_value" in self.places and self.places.keys() <= limit_columns

    def read(self) -> Iterator[SettingRow]:
        parsers = {}
        if "status" not in deciding_columns(self.places):
            parsers["status"] = columns.state("status", is_deciding=False)
        for row in self.sheet.rows(parsers):
            if not row.values["tag"]:
                self.findings.error(row.place, "tag", "The row has no tag.")
            elif self.limits:
                yield from self.alarms_of_point(row)
            else:
                setpoint_column = "setpoint" if "setpoint" in self.places else "limit_value"
                setting = self.setting(row, {"setpoint": setpoint_column}, {})
                yield SettingRow(
                    row.place, row.values.get("console", ""), setting, direction=row.values.get("limit_mode", "")
                )

    def alarms_of_point(self, row: Row) -> Iterator[SettingRow]:
        """An alarm for each limit that is set in a point's row.

        A point has an alarm for each limit that is set. Experion's name ends in a block that the journal leaves off.
        """
        point = row.values["tag"]
        for limit in self.limits:
            if row.values.get(limit_name(limit)) is None:
                continue
            has_block = columns.is_experion(row.place.headers[limit_name(limit)])
            tag = (point.rpartition(".")[0] or point) if has_block else point
            setting = self.setting(row, self.columns_of(limit, row), {"tag": tag, "condition": limit.condition})
            yield SettingRow(row.place, row.values.get("console", ""), setting, point)

    def columns_of(self, limit: Limit, row: Row) -> dict[str, str]:
        """The limit's own columns, by part. Where one is blank, the point's column of that name counts."""
        own = {}
        for part in (*LABELS, *STATES):
            column = limit_name(Limit(limit.condition, part))
            if column in self.places and not (row.values.get(column) in (None, "") and part in self.places):
                own[part] = column
        return own

    def setting(self, row: Row, sources: Mapping[str, str], identity: Mapping[str, str]) -> Setting:
        """The settings of one alarm in a row.

        `sources` name the columns of those settings that are not in a column of their own name.
        """
        values: dict[str, Any] = {}
        for name in ("tag", "condition", "description", "units", *LABELS):
            if (column := sources.get(name, name)) in row.values:
                values[name] = row.values[column]
        values |= identity
        self.take_units(row, values, sources["setpoint"])
        switches = (*sources.values(), *map(row.text, self.switch_columns))
        if switches not in self.known_states:
            self.known_states[switches] = self.states(row, sources)
        values |= self.known_states[switches]
        shown = tuple(name for name in (*LABELS, *AVAILABLE) if name in values)
        for header in self.unused:
            self.mark_unknown_if_unmapped(row, values, header)
        unknown = tuple(name for name, value in values.items() if value is Unknown.VALUE)
        for name in unknown:
            del values[name]
        return Setting(**values, shown=shown, unknown=unknown)

    def mark_unknown_if_unmapped(self, row: Row, values: dict[str, Any], header: str) -> None:
        """Make a setting unknown if a column that is not read may hold it."""
        text = row.extra[header]
        limit = limit_of(header)
        if "setpoint" not in values and may_be_the_setpoint(header, text):
            values["setpoint"] = Unknown.VALUE
        if limit and values.get("condition") and limit.condition != canonical_condition(values["condition"]):
            return
        if "on_delay_s" not in values and may_be_an_on_delay(header, text):
            values["on_delay_s"] = Unknown.VALUE
            message = "It may be the on-delay, which is therefore unknown. Map it, or leave it out."
            self.findings.warn(row.place, header, message)
        is_said_enabled = "enabled" in values and not limit
        if values.get("enabled") is not False and may_say_disabled(header, text, is_said_enabled=is_said_enabled):
            values["enabled"] = Unknown.VALUE
            message = "It may say that the alarm is not enabled, which is therefore unknown. Map it, or leave it out."
            self.findings.warn(row.place, header, message)

    def take_units(self, row: Row, values: dict[str, Any], column: str) -> None:
        """Put the units among the values. The setpoint's cell or header may give them, as may a column of their own."""
        setpoint = values.get("setpoint")
        unit = self.header_units.get(column, "")
        unit = unit if units.meanings(unit) else ""
        if isinstance(setpoint, Measure):
            values["setpoint"] = setpoint.amount
            unit = setpoint.unit
        elif isinstance(setpoint, DiscreteState):
            values["setpoint"] = None
        if isinstance(deadband := values.get("deadband"), Measure):
            values["deadband"] = deadband.amount
        stated = values.get("units", "")
        if units.differ(unit, stated):
            message = f"The setpoint is in {unit}, but the units are {stated}, so its units are unknown."
            self.findings.warn(row.place, column, message, kind="units")
            values["units"] = Unknown.VALUE
        elif unit and not units.meanings(stated):
            values["units"] = unit

    def states(self, row: Row, sources: Mapping[str, str]) -> dict[str, Any]:
        """Whether the alarm is enabled, suppressed and shelved. The point's switches and the limit's all count."""
        facts = facts_in(row, {name: name for name in self.state_columns})
        own = {}
        for name, column in sources.items():
            if name in STATES:
                own[name] = column
        for fact, value in facts_in(row, own).items():
            from_best_to_worst = [None, AVAILABLE[fact], Unknown.VALUE, not AVAILABLE[fact]]
            facts[fact] = max(value, facts.get(fact), key=from_best_to_worst.index)
        is_journal_only = row.values.get("journal_only")  # that it is not does not show that the alarm is enabled
        if is_journal_only and facts.get("enabled") is not False:
            facts["enabled"] = Unknown.VALUE if is_journal_only is Unknown.VALUE else False
        return facts


def facts_in(row: Row, sources: Mapping[str, str]) -> dict[str, Any]:
    """What these switches say. One that is not known makes its fact unknown, unless another has bad news of it."""
    said = {}
    known = {}
    texts = {}
    for name, column in sources.items():
        value = row.values.get(column)
        said[name] = value
        known[name] = None if value is Unknown.VALUE else value
        texts[name] = row.text(column)
    facts: dict[str, Any] = state_facts(known, texts)
    for name in deciding_columns(said):
        fact = STATE_COLUMNS[name][0]
        if said[name] is Unknown.VALUE and facts[fact] in (None, AVAILABLE[fact]):
            facts[fact] = Unknown.VALUE
    return facts
