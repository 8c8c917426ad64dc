"""From a configuration export to settings: one row an alarm, one row a point (Experion), or a TIA workbook."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from alarmreg.dcs.settings import LABELS, Setting
from alarmreg.errors import InputError
from alarmreg.imports.findings import Findings, Place
from alarmreg.imports.plain_tables import columns_of, data_rows, with_time_unit
from alarmreg.names import canonical_condition
from alarmreg.tabular import Table, cells, read_tables

HEADERS = {
    "console": "console|operating position",
    "tag": "tag|tag name|point name|point|module|source|id",
    "condition": "condition|alarm type|condition name|parameter|type",
    "description": "description|desc|alarm text|message",
    "units": "units|eudesc|eng units|engineering units",
    "setpoint": "setpoint|alarm setpoint|limit|alarm limit|trip point|sp",
    "priority": "priority|alarm priority",
    "enabled": "enabled|enable|alarm enabled|in service|alarm enable state|alarm status|status",
    "disabled": "disabled|inhibited",
    "deadband": "deadband|hysteresis",
    "on_delay_s": "on delay s|on delay|on delay sec",
    "off_delay_s": "off delay s|off delay|off delay sec",
}
BLANKS = {"", "nan", "<no value>", "-", "n/a"}
STATE_WORDS = {
    "enabled": True,
    "disabled": False,
    "inhibited": False,
    "suppressed": False,
    "out of service": False,
    "in service": True,
}
LIMIT_COLUMN = re.compile(r"(\w+ALM)\.(TP|PR)", re.IGNORECASE)


class Found(NamedTuple):
    place: Place
    console: str
    setting: Setting


def read_settings(paths: Sequence[Path], names: Sequence[str], findings: Findings) -> list[Found]:
    return [
        found
        for path, name in zip(paths, names, strict=True)
        for table in read_tables(path, recognise=is_header, name=name)
        for found in Sheet(table, findings).read()
    ]


def is_header(texts: Sequence[str]) -> bool:
    columns = columns_of(texts, HEADERS)
    return "tag" in columns and (
        bool(columns.keys() & {*LABELS, "enabled", "disabled"}) or any(map(LIMIT_COLUMN.fullmatch, texts))
    )


class Sheet:
    def __init__(self, table: Table, findings: Findings) -> None:
        if not is_header(table.headers):
            wanted = "a tag column and one of setpoint, priority or enabled, or limit columns such as PVHIALM.TP"
            raise InputError(f"{table.name} needs {wanted}. Its headers are: {', '.join(table.headers)}.")
        self.table, self.findings, self.columns = table, findings, columns_of(table.headers, HEADERS)
        matches = {at: LIMIT_COLUMN.fullmatch(header) for at, header in enumerate(table.headers)}
        self.limits = {(match[1].upper(), match[2].upper()): at for at, match in matches.items() if match}

    def read(self) -> Iterator[Found]:
        headers = {name: self.table.headers[at] for name, at in self.columns.items()}
        for at, header in enumerate(self.table.headers):
            if header and at not in {*self.columns.values(), *self.limits.values()}:
                self.findings.warn(
                    Place(self.table.name, 0, {}), header, "This column is not compared with the register."
                )
        for line, texts in data_rows(self.table, self.findings):
            place = Place(self.table.name, line, headers)
            texts = ["" if text.lower() in BLANKS else text for text in texts]
            values = {name: self.cell(place, name, name, texts[at]) for name, at in self.columns.items()}
            console = values.pop("console", "")
            if "disabled" in values:
                disabled = values.pop("disabled")
                values["enabled"] = False if disabled else values.get("enabled", True)
            if not values["tag"]:
                self.findings.error(place, "tag", "The row has no tag.")
                continue
            for each in self.alarms_of_point(place, values, texts) if self.limits else [values]:
                yield Found(
                    place, console, Setting(**each, shown=tuple(name for name in each if name in {*LABELS, "enabled"}))
                )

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
            if text and name in ("enabled", "disabled"):
                said = STATE_WORDS.get(text.lower())
                return cells.yes_no(text) if said is None else said == (name == "enabled")
            parse = cells.number
            if name.endswith("_s"):
                parse, text = cells.seconds, with_time_unit(text, place.headers[name])
            return parse(text, decimal_comma=self.table.decimal_comma) if text else None
        return None
