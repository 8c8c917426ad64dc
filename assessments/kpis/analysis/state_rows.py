"""The few rows of a journal that tell of an alarm's state or settings, ready to be looked up by tag."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

import polars as pl

from alarmreg.journal.carried_state import FLAGGED, IS_CHANGE
from alarmreg.journal.events import FAULT_KINDS, FLAGS, HINTS, SETTING, SETTING_OF, SETTING_VALUE, WORD
from alarmreg.names import is_bad_value_condition

IS_ACTIVATION = pl.col("kind") == "alarm"
IS_ACTIVATION_OR_RETURN = pl.col("kind").is_in(["alarm", "return"])
OPTIONAL_COLUMNS = {
    FLAGS: pl.UInt8,
    HINTS: pl.UInt8,
    WORD: pl.String,
    SETTING: pl.String,
    SETTING_OF: pl.String,
    SETTING_VALUE: pl.String,
}


class StateRow(NamedTuple):
    """One row of the journal. `alarmreg.journal.events` says what each column holds."""

    time: datetime
    condition: str
    kind: str
    priority: str | None
    log_only: bool
    hidden: bool
    flags: int | None
    hints: int | None
    word: str | None
    setting: str | None
    setting_of: str | None
    setting_value: str | None


class StateRows:
    """A console's rows about states and settings, by tag.

    Small enough to cache for a whole console, and quick to read for the few tags that are claimed.
    """

    def __init__(self, events: pl.DataFrame, until: datetime, repeats: int = 1) -> None:
        """Of like rows, the last `repeats` are kept. Rows from `until` on never take the place of an earlier one."""
        absent = []
        for name, dtype in OPTIONAL_COLUMNS.items():
            if name not in events:
                absent.append(pl.lit(None, dtype).alias(name))
        rows = events.with_columns(*absent, is_late=pl.col("time") >= until).with_row_index("row")
        chosen = pl.concat([_changes_of_state(rows), _latest_of_each_sort(rows, repeats), _edges_of_flagged_runs(rows)])
        kept = rows[chosen.unique().sort()].select("tag", *StateRow._fields)
        kept = kept.with_columns(pl.col(pl.Categorical, pl.Enum).cast(pl.String)).sort("tag", maintain_order=True)

        self._rows = kept.drop("tag").rechunk()
        self._offset_and_length: dict[str, tuple[int, int]] = {}
        offset = 0
        for tag, length in kept.group_by("tag", maintain_order=True).len().iter_rows():
            self._offset_and_length[tag] = (offset, length)
            offset += length

    def of(self, tag: str) -> Sequence[StateRow]:
        """A tag's rows, in the order in which they happened."""
        if tag not in self._offset_and_length:
            return ()
        rows = self._rows.slice(*self._offset_and_length[tag])
        return [StateRow(*row) for row in rows.rows()]

    @property
    def tags(self) -> list[str]:
        return list(self._offset_and_length)


def _changes_of_state(rows: pl.DataFrame) -> pl.Series:
    bad_value_conditions = list(filter(is_bad_value_condition, rows["condition"].unique()))
    is_of_a_bad_value = pl.col("condition").is_in(bad_value_conditions) & IS_ACTIVATION_OR_RETURN
    is_fault = pl.col("kind").is_in(FAULT_KINDS)
    return rows.select(pl.col("row").filter(IS_CHANGE | is_fault | is_of_a_bad_value)).to_series()


def _latest_of_each_sort(rows: pl.DataFrame, repeats: int) -> pl.Series:
    """The latest activation at each priority, return, change of a setting to each value, unknown word and hint."""
    sorts = [
        (IS_ACTIVATION_OR_RETURN, ["kind", "priority", "log_only"]),
        (pl.col(SETTING).is_not_null(), [SETTING, SETTING_OF, SETTING_VALUE]),
        (pl.col(WORD).is_not_null(), [WORD]),
        (pl.col(HINTS) > 0, [HINTS]),
    ]
    latest = []
    for is_of_the_sort, columns in sorts:
        groups = rows.lazy().filter(is_of_the_sort).group_by("tag", "condition", "is_late", *columns)
        if repeats == 1:
            latest.append(groups.agg(pl.col("row").max()).select("row"))
        else:
            latest.append(groups.tail(repeats).select("row"))
    return pl.concat(latest).collect().to_series()


def _edges_of_flagged_runs(rows: pl.DataFrame) -> pl.Series:
    """The first and last row of each run that is flagged as suppressed, which say as much as its thousands."""
    flagged_tags = rows.select(pl.col("tag").filter(FLAGGED).unique()).to_series()
    if flagged_tags.is_empty():
        return rows["row"].clear()
    relevant = rows.filter(pl.col("tag").is_in(flagged_tags.implode()), FLAGGED | IS_CHANGE | IS_ACTIVATION)
    runs = relevant.with_columns(run=pl.struct("condition", "hidden", FLAGS, "is_late", IS_CHANGE).rle_id().over("tag"))
    edges = runs.group_by("tag", "run").agg(first=pl.col("row").min(), last=pl.col("row").max())
    return pl.concat([edges["first"], edges["last"]]).alias("row")
