"""The few rows that stand in for a month, so that a range of time can be analysed without reading all the others."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import polars as pl

from alarmreg.journal.carried_state import LOOK_BACK, carried_rows
from alarmreg.journal.events import (
    DETAILS,
    FAULT_KINDS,
    SCHEMA,
    STATE,
    STATE_OF,
    WORD_CONTEXT,
    flag_and_hint_columns,
    optional_columns,
    subject_columns,
)
from alarmreg.journal.manifest import Manifest
from alarmreg.journal.reading import Layout, state_changes
from alarmreg.journal.reading.remap_words import with_mapped_words
from alarmreg.journal.reading.shared_returns import has_a_normal_row
from alarmreg.journal.store import files
from alarmreg.journal.store.months import events_of, without_empty_columns

ALARM = ["tag", "condition"]
NO_EVENTS = SCHEMA.to_frame()


class MonthSummary(NamedTuple):
    """The rows of a month that the analysis of other months needs."""

    carried: pl.DataFrame = NO_EVENTS  # for later months, from this one and all before it
    last_states: pl.DataFrame = NO_EVENTS  # likewise, where a row's kind depends on the row before
    opening: pl.DataFrame = NO_EVENTS  # for earlier months: how what was still open there came to an end

    @classmethod
    def read(cls, name: str) -> Self:
        rows = files.read(name)
        return cls(*(rows.filter(use=use).drop("use") for use in cls._fields))

    def write(self, place: str) -> str:
        parts = []
        for use, rows in self._asdict().items():
            parts.append(rows.with_columns(use=pl.lit(use)))
        return files.write(place, pl.concat(parts, how="diagonal"))

    def continued_by(self, events: pl.DataFrame) -> pl.DataFrame:
        """The next month's events, with the kinds and the further events that follow from what came before."""
        both = pl.concat([self.last_states, events.with_columns(is_new=True)], how="diagonal")
        if STATE in both.columns:
            both = state_changes.with_kinds(both)
        return state_changes.with_implied_events(both).filter("is_new").select(events.columns)

    def after(self, events: pl.DataFrame) -> "MonthSummary":
        """The summary of the next month, whose events have been through `continued_by`."""
        events = events.drop(DETAILS.names(), strict=False)
        plain = _analysis_columns(events)
        return MonthSummary(
            carried_rows(pl.concat([_analysis_columns(self.carried), plain], how="diagonal")),
            _last_states(pl.concat([self.last_states, events], how="diagonal")),
            opening_rows(plain),
        )


class MonthSummaries:
    """A console's months in their context, from stored summaries where compaction has made them."""

    def __init__(self, manifest: Manifest, layouts: Sequence[Layout] = ()) -> None:
        """`layouts` are the site's own, for rows that were stored with an unknown word."""
        self.layouts = layouts
        self.months = dict(sorted(manifest.months.items()))
        self.known: dict[str, MonthSummary] = {}

    def events(self, key: str, *, details: bool = False) -> pl.DataFrame:
        events = events_of(self.months[key], details=details)
        if WORD_CONTEXT in events.columns:
            events = without_empty_columns(with_mapped_words(events, self.layouts))
        depends_on_earlier_rows = STATE in events.columns or has_a_normal_row(events)
        return self.before(key).continued_by(events) if depends_on_earlier_rows else events

    def of(self, key: str) -> MonthSummary:
        if key not in self.known:
            stored = self.months[key].outline
            self.known[key] = MonthSummary.read(stored) if stored else self.before(key).after(self.events(key))
        return self.known[key]

    def before(self, key: str) -> MonthSummary:
        """The summary of the last month before this one, or an empty one."""
        earlier = [other for other in self.months if other < key]
        latest_at_hand = 0
        for index, other in enumerate(earlier):
            if other in self.known or self.months[other].outline:
                latest_at_hand = index
        summary = MonthSummary()
        for other in earlier[latest_at_hand:]:  # oldest first, so that each finds the one before it ready
            summary = self.of(other)
        return summary


def opening_rows(events: pl.DataFrame) -> pl.DataFrame:
    """The rows of a month that show how what was open before it came to an end.

    The first hour, each alarm's next event of every sort, and how far its activations repeat before a return.
    """
    rows = _analysis_columns(events).with_row_index("row")
    early = pl.col("time") <= pl.col("time").min() + LOOK_BACK
    sort = ["kind", "hidden", "log_only", *flag_and_hint_columns(rows), *subject_columns(rows)]
    firsts = rows.filter(~early).group_by(*ALARM, *sort).agg(pl.col("row").min())
    returns = rows.filter(kind="return").group_by(ALARM).agg(returned=pl.col("row").min())
    unanswered = (
        rows.filter(kind="alarm")
        .join(returns, on=ALARM, how="left")
        .filter((pl.col("row") < pl.col("returned")).fill_null(True))
        .group_by(*ALARM, "hidden", "log_only")
        .agg(pl.col("row").max())
    )
    kept = pl.concat([rows.filter(early)["row"], firsts["row"], unanswered["row"]])
    return rows[kept.unique().sort()].drop("row")


def _analysis_columns(events: pl.DataFrame) -> pl.DataFrame:
    return events.select(*SCHEMA, *optional_columns(events))


def _last_states(events: pl.DataFrame) -> pl.DataFrame:
    """Each alarm's last row in each state, and its last event of each kind that was logged as such."""
    state = pl.col(STATE) if STATE in events.columns else pl.lit(None, pl.UInt16)
    rows = events.with_row_index("row").with_columns(state.alias(STATE), logged=pl.when(state.is_null()).then("kind"))
    state_rows = rows.filter(
        pl.col(STATE).is_not_null() | pl.col("kind").is_in(["alarm", "return", *STATE_OF, *FAULT_KINDS])
    )
    lasts = state_rows.group_by(*ALARM, STATE, "logged", *flag_and_hint_columns(events)).agg(pl.col("row").max())
    return events[lasts["row"].sort()]
