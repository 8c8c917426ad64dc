"""Signs that an alarm was shelved, suppressed or disabled, in words and places that a layout did not foresee.

To miss one could leave a silent alarm credited. To take one for a start costs no annunciation from the load, but to
flag a row does, so that takes more than a stem.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from operator import or_

import polars as pl

from alarmreg.journal.events import (
    HINTS,
    STATE,
    STATE_OF,
    TAG_WIDE,
    UNAVAILABLE_STARTS,
    UPPER,
    WORD,
    EventKind,
    hints_a_start,
)
from alarmreg.journal.reading import flag_rows, state_changes, suppression_hints
from alarmreg.journal.reading.layout import ColumnRole
from alarmreg.journal.reading.skipped_rows import SkippedRows
from alarmreg.tabular.text_parsers import NO, header_key

STEMS: dict[EventKind, str] = {
    "out_of_service": r"disabl|inhibi?t|out.?of.?serv|\boos|blocked|\baof\b",
    "suppress": r"supp?ress|masked|hidden",
    "shelve": r"shelv",
}
END_WORDS = r"\b(end|ended|off|false)\b|expir|remov|cancel|clear|releas"
# Narrower than the stems, since a description may be of a blocked filter, an inhibitor or fire suppression.
IN_TEXT = (
    r"(?i)disabl|(\b|_)(shelv(e|ed|ing)|suppress(ed)?|inhibi?t(ed)?|out.of.service)\b|\.(enab|opsup)\b"
    f"|{flag_rows.POINT_FLAGS}"
)
IN_TEXT_OR_ITS_END = rf"{IN_TEXT}|enabl|in.service|un-?(shelv|suppress|inhibit)|\.(suppression|oos)"
NEGATION = r"\b(un|de|no|non|not|never)[- ]?$|(un|not)$"
# All that a cell may be made of, if it is to give an alarm's state and not advice such as `Check the inhibitor pump`.
STATE_WORD = (
    r"shelv(ed?|ing)|supp?ress(ed|ion)?|disabled?|inhibi?t(ed)?|outofservice|oos|aof|masked|hidden|(in)?act(ive)?"
    r"|(un)?ack(ed|nowledged)?|alarm|alm|normal|rtn|cleared|timed|oneshot|continuous(ly)?|auto(matic)?|manual(ly)?"
    r"|by|design|operator|logic|and|is"
)
STATE_HEADER = r"stat(e|us)|mode|action|event(type|kind)|flag"
UNREAD = "so a verdict may miss that the alarm was shelved, suppressed or disabled"


def suppression_start_in(word: str) -> EventKind | None:
    """The start of an unavailable state that a header or a cell speaks of, such as `OneShotShelved`."""
    plain = word.lower().replace("_", " ")
    if re.search(END_WORDS, plain):
        return None
    for kind, stem in STEMS.items():
        for match in re.finditer(stem, plain):
            if not re.search(NEGATION, plain[: match.start()]):
                return kind
    return None


def suppression_start_in_state(text: str) -> EventKind | None:
    """`suppression_start_in` for a cell beside the event, which must hold nothing but a state, such as `Active, Shelved`."""
    return suppression_start_in(text) if re.fullmatch(f"({STATE_WORD})+", header_key(text)) else None


def warn_of_unread_suppression(
    cells: pl.DataFrame,
    rows: pl.DataFrame,
    headers: Sequence[str],
    places: Mapping[ColumnRole, int],
    tally: SkippedRows,
    *,
    bare_text: bool,
) -> pl.DataFrame:
    """Warn of each row that speaks of suppression and was not read so. Gives `rows`, made of `cells`, with hints."""
    if not _may_speak_of_suppression(cells, rows, headers, places):
        return rows
    kind = pl.col("kind")
    state = pl.col(STATE)
    is_read = (
        kind.is_in([*STATE_OF, "ack", "operating_mode"])
        | pl.col("hidden")
        | (state.fill_null(0) & state_changes.UNAVAILABLE_BITS > 0)
    )
    unread = rows.select(~is_read & pl.col("time").struct["us"].is_not_null()).to_series()
    remarks = unread & rows.select(kind.is_in(["other", "change"]) & state.is_null()).to_series()
    conditions = [text for text in rows["condition"].unique() if re.search(IN_TEXT, text)]
    texts = cells.drop(_time_columns(places))
    if WORD in rows.columns and "event" in places:  # an unknown word is reported as that
        texts = texts.with_columns(pl.when(rows[WORD].is_null()).then(str(places["event"])))
    texts = texts.filter(remarks)
    suspect_columns = _columns_with_suppression_text(texts)
    lines = [texts.filter(pl.any_horizontal(False, pl.col(suspect_columns).str.contains(IN_TEXT)))["line"]]
    if conditions:
        lines.append(rows.filter(unread, pl.col("condition").is_in(conditions))["line"])
    columns = []
    for header, says in _unread_suppression_columns(headers, places):
        columns.append((header, cells.filter(unread, says)["line"]))
    found = list(suppression_hints.hints_in_columns(cells, _unread_headers(headers, places), rows["condition"]))
    # What follows a description without quotes may be the rest of it, as in `FIRE PANEL, ALARM DISABLED`.
    last = places.get("description") if bare_text else None
    whole = suspect_columns if last is None else [name for name in suspect_columns if int(name) <= last]
    if whole:
        value = texts[str(places["value"])] if "value" in places else pl.repeat("", texts.height, eager=True)
        remark_hints = suppression_hints.hints_in_remarks(texts.select(whole), rows["condition"].filter(remarks), value)
        if remark_hints.max():
            found.append(pl.zeros(rows.height, pl.UInt8, eager=True).scatter(remarks.arg_true(), remark_hints))
    if found:
        rows = _with_hints(rows, reduce(or_, found), unread)
    if HINTS in rows.columns:
        hinted = rows.filter(hints_a_start(), ~kind.is_in(UNAVAILABLE_STARTS))["line"]
        reported = pl.concat([hinted.clear(), *(at for _, at in columns)])
        lines.append(hinted.filter(~hinted.is_in(reported.implode())))
    tally.doubt(f"the text is not read as an event, {UNREAD}", pl.concat(lines).unique().sort())
    for header, found_at in columns:
        tally.doubt(f"{header!r} is not read, {UNREAD}", found_at)
    return rows


def _may_speak_of_suppression(
    cells: pl.DataFrame, rows: pl.DataFrame, headers: Sequence[str], places: Mapping[ColumnRole, int]
) -> bool:
    """A quick look that most batches pass: at their headers, their conditions, and the text of their remarks."""
    if HINTS in rows.columns or any(_unread_suppression_columns(headers, places)):
        return True
    if any(map(suppression_hints.is_a_flag_or_state, _unread_headers(headers, places).values())):
        return True
    texts = [rows["condition"].unique().cast(pl.String)]
    is_remark = (rows["kind"] == "other") | (rows["kind"] == "change")
    if is_remark.any():
        for column in cells.drop("line", *_time_columns(places)).filter(is_remark):
            texts.append(column.unique())
    return bool(pl.concat(texts).str.contains(IN_TEXT_OR_ITS_END).any())


def _columns_with_suppression_text(texts: pl.DataFrame) -> list[str]:
    """The columns that have any such text. They are few, which their distinct cells show at little cost."""
    names = []
    for column in texts.drop("line"):
        if column.unique().str.contains(IN_TEXT_OR_ITS_END).any():
            names.append(column.name)
    return names


def _time_columns(places: Mapping[ColumnRole, int]) -> set[str]:
    columns = set()
    for role, at in places.items():
        if role.endswith(("time", "date")):
            columns.add(str(at))
    return columns


def _with_hints(rows: pl.DataFrame, found: pl.Series, unread: pl.Series) -> pl.DataFrame:
    """The rows with these hints added. One that is read as a change of availability needs no hint of a start."""
    found = found.zip_with(unread, found & (state_changes.UNAVAILABLE_BITS * UPPER | TAG_WIDE))
    if HINTS in rows.columns:
        found |= rows[HINTS].fill_null(0)
    return rows.with_columns(pl.when(found > TAG_WIDE).then(found).alias(HINTS))


def warn_of_unnamed_suppression(rows: pl.DataFrame, tally: SkippedRows) -> None:
    """Warn of suppression with no condition, in a file whose alarms have one. It may be meant of the whole tag."""
    kind = pl.col("kind")
    unnamed = pl.col("condition").is_in(suppression_hints.NO_CONDITIONS)
    unnamed_lines = rows.select(pl.col("line").filter(kind.is_in(UNAVAILABLE_STARTS) & unnamed)).to_series()
    if len(unnamed_lines) and rows.select(((kind == "alarm") & ~unnamed).any()).item():
        tally.doubt(f"the condition is not named, {UNREAD}", unnamed_lines.sort())


def _unread_headers(headers: Sequence[str], places: Mapping[ColumnRole, int]) -> dict[str, str]:
    """The header of each column that is not read, or only in part."""
    taken = [at for role, at in places.items() if role != "category"]
    return {str(at): header for at, header in enumerate(headers) if at not in taken}


def _unread_suppression_columns(
    headers: Sequence[str], places: Mapping[ColumnRole, int]
) -> Iterator[tuple[str, pl.Expr]]:
    """Each unread column that may tell of suppression: its header, and whether a cell does."""
    for column, header in _unread_headers(headers, places).items():
        cell = pl.col(column).str.strip_chars().str.to_lowercase()
        if suppression_start_in(header):
            yield header, ~cell.is_in([*NO, "", "null"])
        elif header_key(header).endswith("enabled"):
            yield header, cell.is_in(list(NO))
        elif re.search(STATE_HEADER, header_key(header)):
            yield header, pl.col(column).str.contains(IN_TEXT)
