"""Alarms that may be hidden, by a row that hints at it. A hint counts no time as hidden, and ends no logged state."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

import polars as pl

from alarmreg.journal.carry import IS_CHANGE, IS_START
from alarmreg.journal.events import BITS, EVERY_CONDITION, HINTS, STATE_OF, TAG_WIDE, UPPER, hints_a_start
from alarmreg.names import AlarmKey, canonical_condition
from assessments.performance.evidence import Closure, Conduct


class Mark(NamedTuple):
    row: int
    time: datetime
    condition: str
    state: str
    starts: bool


def with_doubts(
    conducts: Mapping[AlarmKey, Conduct], events: pl.DataFrame, aliases: Mapping[str, str], closures: Sequence[Closure]
) -> dict[AlarmKey, Conduct]:
    """A doubt stands until the alarm's closure, or a later end of that state, whether logged or hinted at."""
    marks: dict[str, list[Mark]] = defaultdict(list)
    for tag, mark in _marks(events, aliases) if HINTS in events.columns else ():
        marks[tag].append(mark)
    found = dict(conducts)
    for key in {*conducts, *(AlarmKey(tag, EVERY_CONDITION) for tag in marks)} if marks else ():
        own = [mark for mark in marks.get(key.tag, ()) if mark.condition in (key.condition, EVERY_CONDITION)]
        for mark in own:  # the latest wins, so that a snapshot after it settles all
            is_closed = any(alarm == key and time > mark.time for time, alarm in closures)
            if mark.starts and not is_closed and not any(_ends(other, mark) for other in own):
                doubt = {"hidden_state": mark.state, "hidden_since": mark.time, "hidden_is_doubtful": True}
                found[key] = conducts.get(key, Conduct()).plus(Conduct.model_validate(doubt))
    return found


def _ends(end: Mark, start: Mark) -> bool:
    """The end for a tag does not end a condition's own state. But a start that names none may have been this one's."""
    is_in_scope = start.condition in (end.condition, EVERY_CONDITION)
    return not end.starts and end.state == start.state and end.row > start.row and is_in_scope


def _marks(events: pl.DataFrame, aliases: Mapping[str, str]) -> Iterator[tuple[str, Mark]]:
    """The last hint and logged end of each sort, oldest first, for the tags that have a hint of a start."""
    rows = events.select("time", "tag", "condition", "kind", pl.col(HINTS).fill_null(0)).with_row_index("row")
    is_doubted = pl.col("tag").is_in(rows.filter(hints_a_start())["tag"].unique().implode())
    rows = rows.filter(is_doubted, (pl.col(HINTS) > 0) | (IS_CHANGE & ~IS_START))
    lasts = rows.unique(["tag", "condition", "kind", HINTS], keep="last").sort("row")
    for row, time, tag, spelling, kind, hints, is_end in lasts.with_columns(end=IS_CHANGE & ~IS_START).iter_rows():
        condition = canonical_condition(spelling, aliases)
        if is_end:
            yield tag, Mark(row, time, condition, STATE_OF[kind], False)
        for state, bit in BITS.items():
            if hints & (bit | bit * UPPER):
                yield tag, Mark(row, time, EVERY_CONDITION if hints & TAG_WIDE else condition, state, bool(hints & bit))
