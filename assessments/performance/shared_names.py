"""The names under which a console's journal may have more than one alarm."""

import polars as pl

from alarmreg.journal.alarm_descriptions import (
    MAX_DESCRIPTIONS,
    DescriptionGroup,
    distinct_descriptions,
    shared_names_in,
)
from alarmreg.names import AlarmKey
from assessments.performance.console_range import ConsoleRange


def descriptions_of(console_range: ConsoleRange, key: AlarmKey) -> list[DescriptionGroup]:
    """The plainly different descriptions of one name, the most frequent first."""
    if console_range.span is None:
        return []
    rows = console_range.descriptions.filter(**key._asdict()).select(DescriptionGroup._fields).head(MAX_DESCRIPTIONS)
    return distinct_descriptions([DescriptionGroup._make(row) for row in rows.iter_rows()])


def shared_descriptions(console_range: ConsoleRange) -> dict[AlarmKey, list[DescriptionGroup]]:
    return shared_names_in(console_range.descriptions)


def shared_names_of(console_range: ConsoleRange) -> pl.DataFrame:
    """A row for each description of each shared name."""
    rows = []
    for key, groups in shared_descriptions(console_range).items():
        for group in groups:
            rows.append((*key, *group))
    schema = console_range.descriptions.select(*AlarmKey._fields, *DescriptionGroup._fields).schema
    return pl.DataFrame(rows, schema=schema, orient="row")
