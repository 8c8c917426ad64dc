"""What the words of a row mean under a layout."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import polars as pl
from pydantic import BaseModel

from alarmreg.common.errors import InputError
from alarmreg.journal.events import (
    EVERY_CONDITION,
    FLAG_AND_HINT_COLUMNS,
    FLAGS,
    HINTS,
    KIND,
    STATE,
    STATE_BITS,
    STATE_OF,
    UNAVAILABLE_STARTS,
    UPPER,
    WORD,
    WORD_CONTEXT,
)
from alarmreg.journal.reading import (
    flag_rows,
    parameters,
    shared_returns,
    state_changes,
    suppression_hints,
    suppression_words,
)
from alarmreg.journal.reading.layout import ColumnRole, Layout
from alarmreg.journal.reading.vendor_layouts import EVERY_LAYOUTS_WORDS
from alarmreg.names import CONDITION_SPELLINGS, LOG_ONLY_PRIORITIES, canonical_condition, fold
from alarmreg.tabular.text_parsers import header_key, is_empty, yes_no

FLAG_ROLES: dict[ColumnRole, int] = {
    "active": state_changes.ACTIVE,
    "acked": state_changes.ACKED,
    "shelved": state_changes.SHELVED,
    "suppressed": state_changes.SUPPRESSED,
    "disabled": state_changes.DISABLED,
}
WORD_ROLES: list[ColumnRole] = ["event", "category", "condition", "priority", *FLAG_ROLES, "quality", "change_mask"]
MEANING = pl.Schema(
    {
        "condition": pl.Categorical(),
        "kind": KIND,
        "priority": pl.Categorical(),
        "log_only": pl.Boolean(),
        "hidden": pl.Boolean(),
        STATE: pl.UInt16(),
        "unknown": pl.Categorical(),
        WORD: pl.Categorical(),
        FLAGS: pl.UInt8(),
        HINTS: pl.UInt8(),
    }
)
SUPPRESSION_KINDS = {*STATE_OF, "shelved", "suppressed", "disabled"}  # the kinds and the states
ENDS = STATE_OF.keys() - UNAVAILABLE_STARTS
REMARK_KINDS = ("other", "change")
# What a flag's cell is mapped to if it is a yes.
MEANINGS_THAT_SET_A_FLAG = {*UNAVAILABLE_STARTS, "shelved", "suppressed", "disabled", "alarm", "ack"}
MAX_WORD_LENGTH = 200
OPC_QUALITIES = {0: "bad", 192: "good"}  # by the top two bits of the code
OPC_ACTIVE_CHANGED = 1
OPC_QUALITY_CHANGED = 8
BLANK = "(blank)"
BLANKS = {"", "NULL"}
Row = Mapping[str, str]


class Meaning(NamedTuple):
    """One row of MEANING."""

    condition: str
    kind: str
    priority: str | None
    log_only: bool
    hidden: bool
    state: int | None
    unknown: str | None  # the word or flag cell that the layout does not know
    word: str | None  # the same, unless the row is known to start or end an unavailable state
    flags: int | None
    hints: int | None


class WordContext(BaseModel):
    """What the store keeps of a row with an unknown word, as JSON in WORD_CONTEXT."""

    layout: str
    headers: list[str]
    cells: dict[str, str]  # the row's words, by role
    meaning: Meaning


@lru_cache(maxsize=2**14)
def word_key(word: str) -> str:
    """The form in which event words are compared.

    Words are compared without case, spacing or punctuation, and Excel's `1.0` and `5.00E+02` are `1` and `500`.
    """
    if re.fullmatch(r"\d(?:[.,]\d{1,9})?E\+0\d", word):
        word = f"{float(word.replace(',', '.')):f}"
    if number := re.fullmatch(r"(-?\d+)(?:[.,]0+)?", word):
        return fold(number[1])
    key = header_key(word)
    if not key or word[0] in "+-" or word[-1] in "+-":
        return word
    return key


def event_cell(word: str) -> str:
    """What a layout has to map for an unknown word, which may be the description of a blank."""
    return "" if word.startswith(BLANK) else word


def _condition(text: str) -> str:
    """A folded condition, without a stray full stop after a usual one. Any other may have one in the register too."""
    name = fold(text)
    return name[:-1] if name.endswith(".") and canonical_condition(name[:-1]) in CONDITION_SPELLINGS else name


def _blank_flags(row: Row, meaning: str) -> int:
    """The bits of the shelved, suppressed and disabled flags of which the row says nothing.

    Where flags are all that a layout has, a column that is left out counts as blank too.
    """
    blank = 0
    for role, bit in FLAG_ROLES.items():
        is_expected = role in row or "active" in row
        if is_expected and _is_blank_flag(row.get(role, "").upper()):
            blank |= bit
    if meaning in STATE_OF:  # the event itself tells of this one
        blank &= ~STATE_BITS[STATE_OF[meaning]]
    return blank & state_changes.UNAVAILABLE_BITS


def _is_blank_flag(cell: str) -> bool:
    return cell in BLANKS or (is_empty(cell) and cell != "NONE")


def _is_a_word(cell: str) -> bool:
    return cell.upper() not in BLANKS and not is_empty(cell)


def _matches(row: Row, wanted: Mapping[ColumnRole, set[str]]) -> bool:
    """Whether each column that a rule names holds one of the rule's words."""
    return all(word_key(row.get(role, "")) in words for role, words in wanted.items())


def _with_category(row: Row, meaning: str, *, has_unknown_flag: bool) -> tuple[str, bool]:
    """The meaning once the status beside the event is heeded, and whether that flags the alarm as unavailable."""
    category = row.get("category", "")
    beside = SUPPRESSION_WORDS.get(word_key(category)) or suppression_words.suppression_start_in_state(category)
    if not beside:
        return meaning, False
    explains_a_change = meaning == "change" and not has_unknown_flag
    if beside not in UNAVAILABLE_STARTS and not explains_a_change:
        return meaning, False
    is_enabled = meaning == "in_service" and word_key(row.get("event", "")) in flag_rows.ENABLE
    if meaning in REMARK_KINDS or is_enabled:
        meaning = beside
    ends_another = meaning in ENDS and meaning != flag_rows.OPPOSITE[beside]
    return meaning, beside in UNAVAILABLE_STARTS and (meaning not in SUPPRESSION_KINDS or ends_another)


def _opc_bits(row: Row) -> int:
    """What the row's quality and change mask add to its state. An uncertain quality says nothing."""
    bits = 0
    quality = word_key(row.get("quality", ""))
    if quality.isdecimal() and len(quality) < 6:
        quality = OPC_QUALITIES.get(int(quality) & 192, "")
    if quality.startswith(("good", "bad")):
        bits |= state_changes.GOOD if quality.startswith("good") else state_changes.FAULTED
    mask = word_key(row.get("change_mask", ""))
    if mask.isdecimal() and len(mask) < 6 and int(mask):
        bits |= state_changes.CAME_OR_WENT if int(mask) & OPC_ACTIVE_CHANGED else state_changes.STEADY
        bits |= state_changes.OF_QUALITY if int(mask) & OPC_QUALITY_CHANGED else 0
    return bits


SUPPRESSION_WORDS = {word_key(word): kind for word, kind in EVERY_LAYOUTS_WORDS.items()}


class EventWords:
    """The reader of a row's event, condition, priority and flags under one layout."""

    def __init__(self, layout: Layout, headers: Sequence[str] | Mapping[ColumnRole, str]) -> None:
        """`headers` are the file's, or just those that have a role."""
        self.layout = layout
        self.headers = list(headers.values() if isinstance(headers, Mapping) else headers)
        disabled_at = layout.positions(self.headers).get("disabled")
        # Under `Disabled`, `Enabled` is the alarm's state. Under `Inhibited` it may as well be the flag's.
        self.enabled_is_no = disabled_at is not None and "disabl" in self.headers[disabled_at].lower()
        self.words = {word_key(word): meaning for word, meaning in layout.words.items()}
        self.rules = []
        for rule in layout.rules:
            wanted = {role: set(map(word_key, words)) for role, words in rule.when.items()}
            self.rules.append((wanted, rule))
        self.priorities = {word_key(code): name for code, name in layout.priorities.items()}
        self._cached_meaning = lru_cache(maxsize=2**12)(self._meaning_and_context)
        self.log_only = set(map(word_key, [*layout.log_only_priorities, *LOG_ONLY_PRIORITIES]))

    def meanings(self, words: pl.DataFrame) -> pl.DataFrame:
        """MEANING for each row of trimmed words, whose columns are named by role.

        `parameter` is the condition as it stands in the file, before the layout's pattern.
        """
        roles = tuple(words.columns)
        rows = [self._cached_meaning(roles, cells) for cells in words.rows()]
        found = pl.DataFrame(rows, schema={**MEANING, WORD_CONTEXT: pl.Categorical()}, orient="row")
        return found.drop(name for name in (*FLAG_AND_HINT_COLUMNS, WORD, WORD_CONTEXT) if not found[name].count())

    def _meaning_and_context(self, roles: Sequence[str], cells: Sequence[str]) -> tuple[object, ...]:
        row = dict(zip(roles, cells, strict=True))
        meaning = self.meaning(row)
        return *meaning, self._context(row, meaning)

    def _context(self, row: Row, meaning: Meaning) -> str | None:
        if meaning.word is None:
            return None
        return WordContext(
            layout=self.layout.name, headers=self.headers, cells=dict(row), meaning=meaning
        ).model_dump_json()

    def meaning(self, row: Row) -> Meaning:
        """What one row's words mean."""
        condition = _condition(row.get("condition", ""))
        code = row.get("priority", "")
        priority = self._priority(code)
        log_only = bool(code) and not self.log_only.isdisjoint([word_key(code), word_key(priority)])
        flags, unknown_flag = self._flags(row)
        meaning, whole_tag, unknown = self._event(row)
        if meaning == "operating_mode":  # the condition is a mode's name, even if that is Disabled or Out of service
            return Meaning(fold(row.get("condition", "")), meaning, None, False, False, None, None, None, None, None)
        flag, flag_of = flag_rows.flag_in(row.get("parameter", ""), condition)
        if flag and (flag_event := self._event_of_flag(flag, row, meaning)):
            meaning = flag_event
            unknown = None
        if flag and (meaning in SUPPRESSION_KINDS or meaning in REMARK_KINDS):
            condition = flag_of
        if unknown_flag and meaning not in SUPPRESSION_KINDS:
            meaning = "other"
        meaning, flagged_by_category = _with_category(row, meaning, has_unknown_flag=bool(unknown_flag))
        hidden = bool(flags & state_changes.UNAVAILABLE_BITS) or flagged_by_category
        if whole_tag or (condition in flag_rows.WHOLE_TAG_CONDITIONS and meaning in SUPPRESSION_KINDS):
            condition = EVERY_CONDITION
        flag_bits = flags & state_changes.UNAVAILABLE_BITS | _blank_flags(row, meaning) * UPPER
        hint = suppression_hints.hint_of_event(condition, meaning, row.get("event", ""))
        unknown = unknown_flag or unknown
        word = unknown[:MAX_WORD_LENGTH] if unknown and meaning == "other" else None
        state = None
        if meaning in state_changes.WORDS:
            state = state_changes.WORDS[meaning] | flags | _opc_bits(row)
            if self.layout.levels_return_together and canonical_condition(condition) in shared_returns.LEVELS:
                state |= shared_returns.ENDS_BOTH_LEVELS
            meaning = "other"  # the kind follows once the rows are in order
        return Meaning(
            condition,
            meaning,
            priority or None,
            log_only,
            hidden,
            state,
            unknown,
            word,
            flag_bits or None,
            hint or None,
        )

    def _event(self, row: Row) -> tuple[str, bool, str | None]:
        """The kind or state, whether it is of the whole tag, and the word if the layout does not know it."""
        word = row.get("event", "")
        known = self.words.get(word_key(word))
        # A rule for remarks would pass over an unknown word that may be the state of an alarm.
        may_be_a_state = parameters.is_standard_condition(
            row.get("condition", "")
        ) or suppression_words.suppression_start_in(word)
        is_in_doubt = not known and _is_a_word(word) and may_be_a_state
        word_outranks_remarks = is_in_doubt or known in SUPPRESSION_KINDS
        for wanted, rule in self.rules:
            is_outranked = word_outranks_remarks and rule.kind in REMARK_KINDS and "event" not in wanted
            if not is_outranked and _matches(row, wanted):
                return rule.kind, rule.whole_tag, None
        if "event" in row:
            if known:
                return known, False, None
            return "other", False, word or self._describe_blank(row)
        if "active" in row:
            is_stated = row["active"].upper() not in BLANKS
            return "inactive_unacked" if is_stated else "other", False, None  # the flags add the rest
        return "alarm", False, None

    def _event_of_flag(self, flag: str, row: Row, meaning: str) -> str | None:
        """The event, if the row's word is an on or an off for this flag."""
        word = word_key(row.get("event", ""))
        if flag == "in_service" and meaning in SUPPRESSION_KINDS:
            return None
        if word.isdigit() and word in self.words:  # the layout's own code, and not a 0 or 1 for the flag
            return None
        beside = word_key(row.get("category", "")) if meaning == "change" else ""
        return flag_rows.event_of_flag(flag, word) or flag_rows.event_of_flag(flag, beside)

    def _flags(self, row: Row) -> tuple[int, str | None]:
        """The bits of the row's flags, and the first flag cell that is neither yes nor no, which counts as set."""
        flags = 0
        unknown = None
        for role, bit in FLAG_ROLES.items():
            word = row.get(role, "")
            try:
                flags |= bit * self._is_set(role, word)
            except InputError:
                cell = f"{role} = {word}"
                mapped = self.words.get(word_key(cell))
                flags |= bit * (mapped is None or mapped in MEANINGS_THAT_SET_A_FLAG)
                unknown = unknown or (None if mapped else cell)
        return flags, unknown

    def _is_set(self, role: ColumnRole, word: str) -> bool:
        if role == "shelved" and self.layout.shelved_words:
            return word_key(word) in self.layout.shelved_words
        if events := state_changes.FLAG_EVENTS.get(FLAG_ROLES[role]):
            is_ambiguous = word_key(word) in flag_rows.ENABLE and not self.enabled_is_no
            kind = None if is_ambiguous else SUPPRESSION_WORDS.get(word_key(word))
            if kind in (*UNAVAILABLE_STARTS, *events) or is_empty(word):
                return kind in UNAVAILABLE_STARTS
        # Access and SQL Server tools write true as -1.
        return word.upper() not in BLANKS and (word == "-1" or yes_no(word))

    def _priority(self, code: str) -> str:
        key = word_key(code)
        with suppress(ValueError):
            for name, (lowest, highest) in self.layout.priority_bands.items():
                if lowest <= int(key) <= highest:
                    return name
        return self.priorities.get(key, key if key.isdigit() else code.rstrip("."))

    def _describe_blank(self, row: Row) -> str:
        """A name for a blank event word, made of what the rules looked at instead."""
        roles: set[ColumnRole] = set()
        for wanted, _ in self.rules:
            roles.update(wanted)
        name = BLANK
        for role in sorted(roles - {"condition"}):
            if row.get(role):
                name += f" with {role} {row[role]}"
        return name
