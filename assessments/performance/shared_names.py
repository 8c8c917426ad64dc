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


def descriptions_of(study: ConsoleRange, key: AlarmKey) -> list[DescriptionGroup]:
    """The plainly different descriptions of one name, the most frequent first."""
    if study.span is None:
        return []
    rows = study.descriptions.filter(**key._asdict()).select(DescriptionGroup._fields).head(MAX_DESCRIPTIONS)
    return distinct_descriptions([DescriptionGroup._make(row) for row in rows.iter_rows()])


def shared_descriptions(study: ConsoleRange) -> dict[AlarmKey, list[DescriptionGroup]]:
    return shared_names_in(study.descriptions)


def shared_names_of(study: ConsoleRange) -> pl.DataFrame:
    """A row for each wording of each shared name."""
    rows = [(*key, *wording) for key, wordings in shared_descriptions(study).items() for wording in wordings]
    schema = study.descriptions.select(*AlarmKey._fields, *DescriptionGroup._fields).schema
    return pl.DataFrame(rows, schema=schema, orient="row")
