"""Each column of a file with a few of its cells, and what was made of them."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

import polars as pl

from alarmreg.journal.events import WORD
from alarmreg.journal.reading.layout import END_ROLES, ColumnRole
from alarmreg.journal.reading.parse_rows import ParsedRows
from alarmreg.journal.reading.results import ColumnReading, SampleCell

MAX_SAMPLES = 3
MAX_EVENT_SAMPLES = 8
MAX_SAMPLE_LENGTH = 60

LABELS: dict[ColumnRole, str] = {
    "time": "Time",
    "tag": "Tag",
    "condition": "Condition",
    "event": "Event word",
    "off_time": "Time it returned",
    "console": "Console",
    "priority": "Priority",
    "description": "Description",
    "date": "Date",
    "utc_time": "Time in UTC",
    "day_number": "Time as a day number",
    "fraction": "Fraction of a second",
    "off_date": "Date it returned",
    "ack_time": "Time it was acknowledged",
    "ack_date": "Date it was acknowledged",
    "category": "Status beside the event",
    "value": "Value",
    "active": "Active flag",
    "acked": "Acknowledged flag",
    "shelved": "Shelved flag",
    "suppressed": "Suppressed flag",
    "disabled": "Disabled flag",
    "quality": "Input quality",
    "change_mask": "Change mask",
}

Row = Mapping[str, Any]


def preview_columns(parsed: ParsedRows, rows: pl.DataFrame) -> list[ColumnReading]:
    """What was made of each column, with sample cells. `rows` are what the parsed lines became."""
    if not parsed.top:
        return []
    top_rows = rows.filter(pl.col("line") <= max(parsed.top))
    by_line = {row["line"]: row for row in top_rows.iter_rows(named=True)}
    pairs = []
    for line, cells in parsed.top.items():
        if line in by_line:
            pairs.append((cells, by_line[line]))
    places = parsed.layout.positions(parsed.table.headers)
    readings = []
    for at, header in enumerate(parsed.table.headers):
        roles = [role for role in LABELS if places.get(role) == at]
        label = ", ".join(LABELS[role] for role in roles) or "Not read"
        texts = []
        for cells, row in pairs:
            if roles in (["description"], ["value"]):  # as they were put together again
                texts.append((row[roles[0]] or "", row))
            else:
                texts.append(((cells[at] or "").strip(), row))
        samples = _samples(texts, roles)
        readings.append(ColumnReading(header=header, column=roles[0] if roles else "", label=label, samples=samples))
    return readings


def _samples(pairs: Sequence[tuple[str, Row]], roles: Sequence[ColumnRole]) -> list[SampleCell]:
    most = MAX_EVENT_SAMPLES if "event" in roles else MAX_SAMPLES
    found: dict[tuple[str, str], None] = {}
    for cell, row in pairs:
        if (cell or "event" in roles) and len(found) < most:
            meanings = [_meaning(role, row) for role in roles]
            meaning = " ".join(filter(None, meanings))
            found[cell[:MAX_SAMPLE_LENGTH] or "(blank)", meaning[:MAX_SAMPLE_LENGTH]] = None
    return [SampleCell(cell=cell, meaning=meaning) for cell, meaning in found]


def _meaning(role: ColumnRole, row: Row) -> str:
    if role in ("time", "utc_time", *END_ROLES):
        return _describe_time(row["time" if role == "utc_time" else role])
    if role == "event":
        return "unknown" if row.get(WORD) else str(row["kind"]).replace("_", " ")
    if role == "priority" and row["log_only"]:
        return f"{row['priority']}, log only"
    if role in ("tag", "condition", "priority", "console"):
        return row[role] or ""
    return ""


def _describe_time(epoch_us: int | None) -> str:
    if epoch_us is None:
        return "none"
    time = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(microseconds=epoch_us)
    return f"{time.day} {time:%b %Y %H:%M:%S} UTC"
