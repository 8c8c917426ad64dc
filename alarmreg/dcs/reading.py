"""From a DCS's export to settings: one row an alarm, one row a point (Experion), or a TIA workbook."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from alarmreg.dcs import units
from alarmreg.dcs.settings import LABELS, Setting
from alarmreg.errors import InputError
from alarmreg.imports.columns import REGISTER
from alarmreg.imports.findings import Findings, Place
from alarmreg.imports.plain_tables import data_rows, data_tables
from alarmreg.imports.vocabulary import Vocabulary, unit_of
from alarmreg.names import canonical_condition
from alarmreg.tabular import Table, cells, read_all

# Each column about an alarm's state, with the fact that it tells of and what a yes in it means for that fact.
STATE_COLUMNS = {
    "enabled": ("enabled", True),
    "in_service": ("enabled", True),
    "status": ("enabled", True),
    "disabled": ("enabled", False),
    "inhibited": ("enabled", False),
    "out_of_service": ("enabled", False),
    "suppressed": ("suppressed", True),
    "shelved": ("shelved", True),
}
AVAILABLE = {"enabled": True, "suppressed": False, "shelved": False}
# Whether a yes in the column is good news.
STATES = {name: value == AVAILABLE[fact] for name, (fact, value) in STATE_COLUMNS.items()}
HEADERS = Vocabulary(
    {
        "console": "console|operating position",
        "tag": "tag|tag name|point name|point|module|source|id",
        "condition": "condition|alarm type|condition name|parameter|type",
        "description": "description|desc|alarm text|alarm text, alarm text|message",
        "units": f"units|eudesc|{REGISTER.synonyms['units']}",
        **{name: f"{name}|{REGISTER.synonyms[name]}" for name in LABELS},
        **{name: f"{name}|alarm {name}" for name in STATES},
        "enabled": "enabled|enable|alarm enabled|alarm enable state",
    }
)
BLANKS = {"", "nan", "<no value>", "-", "n/a"}
STATE_WORDS = {
    "enabled": True,
    "disabled": False,
    "inhibited": False,
    "suppressed": False,
    "out of service": False,
    "oos": False,
    "shelved": False,
    "in service": True,
}
# A column of such a name that is not read may hold the setpoint, which is then unknown.
POSSIBLE_SETPOINT = re.compile(r"limit|thresh|trip|set|level|value", re.IGNORECASE)
LIMIT_COLUMN = re.compile(r"(\w+ALM)\.(TP|PR)", re.IGNORECASE)


class Found(NamedTuple):
    place: Place
    console: str
    setting: Setting


def read_settings(paths: Sequence[Path], names: Sequence[str], findings: Findings) -> list[Found]:
    tables = data_tables(read_all(paths, names, is_header), HEADERS, findings)
    return [found for table in tables for found in Sheet(table, findings).read()]


def is_header(texts: Sequence[str]) -> bool:
    columns = HEADERS.places(texts)
    return "tag" in columns and (bool(columns.keys() & {*LABELS, *STATES}) or any(map(LIMIT_COLUMN.fullmatch, texts)))


class Sheet:
    def __init__(self, table: Table, findings: Findings) -> None:
        if not is_header(table.headers):
            wanted = "a tag column and one of setpoint, priority or enabled, or limit columns such as PVHIALM.TP"
            raise InputError(f"{table.name} needs {wanted}. Its headers are: {', '.join(table.headers)}.")
        for name, places in HEADERS.rivals(table.headers).items():
            if len(places) > 1 and name in {*LABELS, *STATES}:
                first, second, *_ = (table.headers[at] for at in places)
                raise InputError(f"{table.name}: both {first!r} and {second!r} could be the DCS's. Take one out.")
        self.table, self.findings, self.columns = table, findings, HEADERS.places(table.headers)
        matches = {at: LIMIT_COLUMN.fullmatch(header) for at, header in enumerate(table.headers)}
        self.limits = {(match[1].upper(), match[2].upper()): at for at, match in matches.items() if match}

    def read(self) -> Iterator[Found]:
        headers = {name: self.table.headers[at] for name, at in self.columns.items()}
        setpoint_unit = unit_of(headers.get("setpoint", ""))
        possible_setpoints = []
        for at, header in enumerate(self.table.headers):
            if header and at not in {*self.columns.values(), *self.limits.values()}:
                if POSSIBLE_SETPOINT.search(header):
                    possible_setpoints.append(at)
                self.findings.warn(Place(self.table.name, 0, {}), header, "It is not compared with the register.")
        for line, texts in data_rows(self.table, self.findings):
            place = Place(self.table.name, line, headers)
            texts = ["" if text.lower() in BLANKS else text for text in texts]
            values = {name: self.cell(place, name, name, texts[at]) for name, at in self.columns.items()}
            console = values.pop("console", "")
            if units.meanings(setpoint_unit) and not units.meanings(values.get("units", "")):
                values["units"] = setpoint_unit
            states = {name: values.pop(name) for name in STATES if name in values}
            values |= state_facts(states, {name: texts[self.columns[name]] for name in states})
            if "setpoint" not in values and not self.limits and any(texts[at] for at in possible_setpoints):
                values["unknown"] = ("setpoint",)
            if not values["tag"]:
                self.findings.error(place, "tag", "The row has no tag.")
                continue
            for each in self.alarms_of_point(place, values, texts) if self.limits else [values]:
                shown = tuple(name for name in (*LABELS, *AVAILABLE) if name in each)
                yield Found(place, console, Setting(**each, shown=shown))

    def alarms_of_point(self, place: Place, values: dict[str, Any], texts: list[str]) -> Iterator[dict[str, Any]]:
        """A point has an alarm for each limit that is set. Its name ends in a block that the journal leaves off."""
        tag = values["tag"].rpartition(".")[0] or values["tag"]
        for (alarm, parameter), at in self.limits.items():
            if parameter == "TP" and texts[at]:
                setpoint = self.cell(place, self.table.headers[at], "setpoint", texts[at])
                own = {"tag": tag, "condition": canonical_condition(alarm), "setpoint": setpoint}
                if (alarm, "PR") in self.limits:
                    own["priority"] = texts[self.limits[alarm, "PR"]]
                yield {**values, **own}

    def cell(self, place: Place, column: str, name: str, text: str) -> Any:
        if name in ("console", "tag", "condition", "description", "units", "priority"):
            return text
        with self.findings.at(place, column):
            if text and name in STATES:
                return self.state(name, text)
            parse = cells.number
            if name.endswith("_s"):
                parse, text = cells.seconds, cells.in_unit(text, unit_of(place.headers[name]))
            return parse(text, decimal_comma=self.table.decimal_comma) if text else None
        return None

    def state(self, name: str, text: str) -> bool | None:
        """Whether the cell is good news."""
        if not STATES[name] and re.fullmatch(f"none|(not|un){cells.header_key(name)}", cells.header_key(text)):
            return True
        if not STATES[name] and name != "disabled" and text.lower() == "enabled":
            return False  # it may well be the suppression that is enabled
        if text.lower() in STATE_WORDS or name not in deciding(self.columns):
            return STATE_WORDS.get(text.lower())
        return cells.yes_no(text) == STATES[name]


def state_facts(states: Mapping[str, bool | None], texts: Mapping[str, str]) -> dict[str, bool | None]:
    """Whether the alarm is enabled, suppressed and shelved, as far as the cells say. Where two disagree, bad news wins."""
    facts: dict[str, bool | None] = {}
    for column, is_good in states.items():
        word = texts[column].lower()
        fact = word if word in ("suppressed", "shelved") else STATE_COLUMNS[column][0]
        facts.setdefault(fact, None)
        if is_good is False:
            facts[fact] = not AVAILABLE[fact]
        elif is_good and facts[fact] is None:
            facts[fact] = AVAILABLE[fact]
    return facts


def deciding(columns: Collection[str]) -> set[str]:
    """Beside a column that says outright whether an alarm is enabled, a status may speak of other things."""
    states = STATES.keys() & columns
    return states - {"status"} if states & {"enabled", "in_service"} else states
