"""Hints that an alarm was shelved, suppressed or out of service, in rows that are no such event.

A hint does not make the alarm unavailable, but leaves it in doubt. A doubt costs a credit, so a cell must say that an
alarm was unavailable and nothing else. `Pump disabled alarm` does not.
"""

import re
from collections.abc import Iterator

import polars as pl

from alarmreg.journal.events import EVERY_CONDITION, STATE_BITS, STATE_OF, TAG_WIDE, UNAVAILABLE_STARTS, UPPER
from alarmreg.journal.reading import flag_rows
from alarmreg.journal.reading.distinct_values import per_distinct
from alarmreg.names import CONDITION_SPELLINGS, canonical_condition
from alarmreg.tabular.text_parsers import header_key

NO_CONDITIONS = ["", "CHANGE"]  # Experion writes the second on any row of a change
DONE = r"(?P<un>un-?)?(?P<done>shelved|suppressed|inhibited|disabled|enabled|out of service|in service)"
HOW = r"( (by|until|for|at|on|since|from|due)\b.*| ?[.,:;(-].*)?"
SUBJECT = r"(the )?((?P<name>\w+) )?alarms? ((is|are|was|were|has been|have been) )?((put |taken |back |re-?)+)?"
STATEMENT = re.compile(f"(?P<subject>{SUBJECT})?{DONE}{HOW}", re.IGNORECASE | re.ASCII)
ANY_FLAG = rf"\S+\.({'|'.join(flag_rows.FLAGS.values())})|{flag_rows.POINT_FLAGS}"
CANDIDATE = rf"(?i)^\s*(({SUBJECT})?{DONE}{HOW}|{ANY_FLAG})\s*$"
POINT_FLAG = re.compile(rf"(?:\S+\.)?({flag_rows.POINT_FLAGS})", re.IGNORECASE)
FLAG_HEADER = re.compile(r"(?:is|eff|alarm)?(.+?)(?:state|status|flag|(by|until))?")
STATE_HEADER = re.compile(r"(alarm)?(state|status|mode)")
NO_USER_OR_TIME = r"(?i)^(\W*|0|n/?a|null|none)$|\b(0001|1601|1899|1900|1970)\b"  # or no time


def bit_of(kind: str | None) -> int:
    """The bit in HINTS for this start or end of an unavailable state."""
    if not kind:
        return 0
    bit = STATE_BITS[STATE_OF[kind]]
    return bit if kind in UNAVAILABLE_STARTS else bit * UPPER


def hint_of_event(condition: str, meaning: str, word: str) -> int:
    """The hint of an event that names no alarm: its condition is `CHANGE`, or a bare flag such as `SUPPRESSION`."""
    if condition == "CHANGE":
        bit = bit_of(meaning) if meaning in STATE_OF else 0
    else:
        bit = bit_of(_event_of_flag_cell(condition, word)) if meaning in (*STATE_OF, "other", "change") else 0
    return bit and bit | TAG_WIDE


def hints_in_remarks(texts: pl.DataFrame, condition: pl.Series, value: pl.Series) -> pl.Series:
    """The hints in each row of a change or other. Only the few that could be a statement are looked at one by one."""
    likely = texts.select(pl.any_horizontal(pl.all().str.contains(CANDIDATE))).to_series().fill_null(False)
    found = pl.zeros(texts.height, pl.UInt8, eager=True)
    if not likely.any():
        return found

    def work(rows: pl.DataFrame) -> pl.DataFrame:
        hints = []
        for row_condition, row_value, *row_texts in rows.iter_rows():
            bits = 0
            for text in row_texts:
                bits |= _hint_of_remark(text.strip(), row_condition, row_value)
            hints.append(bits)
        return pl.Series(hints, dtype=pl.UInt8).to_frame()

    rows = pl.DataFrame([condition.cast(pl.String), value.alias("value"), *texts]).filter(likely).fill_null("")
    return found.scatter(likely.arg_true(), per_distinct(rows, work).to_series())


def is_a_flag_or_state(header: str) -> bool:
    key = header_key(header)
    match = FLAG_HEADER.fullmatch(key)
    return bool((match and flag_rows.flag_named(match[1])) or STATE_HEADER.fullmatch(key))


def hints_in_columns(cells: pl.DataFrame, headers: dict[str, str], condition: pl.Series) -> Iterator[pl.Series]:
    """The hints of each row, from each unread column that is by its header the alarm's own flag or state."""
    for column, header in headers.items():
        match = FLAG_HEADER.fullmatch(header_key(header))
        if not match or not is_a_flag_or_state(header):
            continue
        name, detail = match.groups()
        flag = flag_rows.flag_named(name)
        bits = {}
        for cell in cells[column].unique().drop_nulls():
            text = cell.strip()
            if detail:
                kind: str | None = flag if flag in UNAVAILABLE_STARTS and not re.search(NO_USER_OR_TIME, text) else None
            else:
                kind = _event_of_flag_cell(name, text) or _event_of_statement(STATEMENT.fullmatch(text))
            if kind:
                bits[cell] = bit_of(kind)
        if bits:
            found = cells[column].replace_strict(bits, default=0, return_dtype=pl.UInt8).fill_null(0)
            yield found | ((found > 0) & condition.is_in([*NO_CONDITIONS, EVERY_CONDITION])).cast(pl.UInt8) * TAG_WIDE


def _event_of_flag_cell(name: str, word: str) -> str | None:
    """The event that it is to give a flag this word. `Disabled` under `Disabled` sets it, and `Enabled` clears it."""
    flag = flag_rows.flag_named(name)
    said = flag_rows.flag_named(word)
    if not flag:
        return None
    is_of_the_same_state = said is not None and STATE_OF[said] == STATE_OF[flag]
    if is_of_the_same_state and (said in UNAVAILABLE_STARTS or "abl" in name.lower()):
        return said
    return flag_rows.event_of_flag(flag, word.removesuffix(".0"))


def _event_of_statement(statement: re.Match[str] | None) -> str | None:
    kind = flag_rows.flag_named(statement["done"]) if statement else None
    return flag_rows.OPPOSITE[kind] if statement and kind and statement["un"] else kind


def _hint_of_remark(text: str, condition: str, value: str) -> int:
    own = canonical_condition(condition)
    of_point = POINT_FLAG.fullmatch(text)
    flag, name = (flag_rows.flag_named(of_point[1]), "") if of_point else flag_rows.flag_in(text, condition)
    if flag:
        word = re.sub(r"(?i)^new value\s*=\s*|[,;].*", "", value.strip())
        kind = _event_of_flag_cell(text.rpartition(".")[2], word) or (
            flag if flag in UNAVAILABLE_STARTS else flag_rows.OPPOSITE[flag]
        )
    elif statement := STATEMENT.fullmatch(text):
        kind = _event_of_statement(statement) or ""
        name = statement["name"] or ""
        # A pump may be disabled, and `Fire alarm` may be the plant's. Only an alarm is ever shelved.
        is_of_an_alarm = statement["subject"] or STATE_OF[kind] == "shelved"
        if not is_of_an_alarm or (name and canonical_condition(name) not in (*CONDITION_SPELLINGS, own)):
            return 0
    else:
        return 0
    if name in flag_rows.WHOLE_TAG_CONDITIONS or not (name or own in CONDITION_SPELLINGS):
        return bit_of(kind) | TAG_WIDE
    if not name or canonical_condition(name) == own:
        return bit_of(kind)
    return (
        bit_of(kind) | TAG_WIDE if kind in UNAVAILABLE_STARTS else 0
    )  # the end for one condition settles nothing for the rest
