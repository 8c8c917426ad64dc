"""The names under which a console's journal may have more than one alarm."""

import polars as pl

from alarmreg.journal.alarm_descriptions import MAX_DESCRIPTIONS, Wording, shared_names_in, wordings_among
from alarmreg.names import AlarmKey
from assessments.performance.study import Study


def wordings_of(study: Study, key: AlarmKey) -> list[Wording]:
    """The plainly different descriptions of one name, the most frequent first."""
    if study.span is None:
        return []
    rows = study.descriptions.filter(**key._asdict()).select(Wording._fields).head(MAX_DESCRIPTIONS)
    return wordings_among([Wording._make(row) for row in rows.iter_rows()])


def shared_wordings(study: Study) -> dict[AlarmKey, list[Wording]]:
    return shared_names_in(study.descriptions)


def shared_names_of(study: Study) -> pl.DataFrame:
    """A row for each wording of each shared name."""
    rows = [(*key, *wording) for key, wordings in shared_wordings(study).items() for wording in wordings]
    schema = study.descriptions.select(*AlarmKey._fields, *Wording._fields).schema
    return pl.DataFrame(rows, schema=schema, orient="row")
