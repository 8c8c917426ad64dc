"""The format of the event store's files, from its schema."""

import polars as pl

from alarmreg.journal.format_version import FORMAT, FORMAT_KEY
from alarmreg.journal.store.columns import BITS_OF_STATE, COLUMNS, OPTIONAL_COLUMNS, Column
from assessments.help.tables.markdown import code, table


def version() -> str:
    return f"This is format {FORMAT}. Each file has the number in its metadata, under `{FORMAT_KEY}`."


def columns() -> str:
    return _table(COLUMNS)


def optional_columns() -> str:
    return _table(OPTIONAL_COLUMNS)


def state_bits() -> str:
    return table(["Bit of `state`", "Meaning"], [(bit, meaning.capitalize()) for bit, meaning in BITS_OF_STATE.items()])


def _table(listed: list[Column]) -> str:
    return table(["Column", "Type", "Holds"], [(code(name), _type_name(kind), holds) for name, kind, holds in listed])


def _type_name(kind: pl.DataType) -> str:
    if isinstance(kind, pl.Datetime):
        return f"Timestamp ({kind.time_unit}, {kind.time_zone})"
    return "Text" if isinstance(kind, pl.Categorical | pl.Enum | pl.String) else str(kind)
