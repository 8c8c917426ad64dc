"""What the words of a row mean under a layout."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import lru_cache

import polars as pl

from alarmreg.errors import InputError
from alarmreg.journal.events import EVERY_CONDITION, KIND, STATE
from alarmreg.journal.reading import states
from alarmreg.journal.reading.layout import Layout, Role
from alarmreg.names import fold
from alarmreg.tabular.cells import header_key, yes_no

FLAG_ROLES: dict[Role, int] = {
    "active": states.ACTIVE,
    "acked": states.ACKED,
    "shelved": states.SHELVED,
    "suppressed": states.SUPPRESSED,
    "disabled": states.DISABLED,
}
WORD_ROLES: list[Role] = ["event", "category", "condition", "priority", *FLAG_ROLES]
MEANING = pl.Schema(
    {
        "condition": pl.Categorical(),
        "kind": KIND,
        "priority": pl.Categorical(),
        "log_only": pl.Boolean(),
        "hidden": pl.Boolean(),
        STATE: pl.UInt8(),
        "unknown": pl.Categorical(),  # the word that the layout does not know
    }
)
BLANKS = {"", "NULL"}
Row = Mapping[str, str]


@lru_cache(maxsize=2**14)
def word_key(word: str) -> str:
    """Words are compared without case, spacing or punctuation, and Excel's `1.0` is `1`."""
    if number := re.fullmatch(r"(-?\d+)(?:[.,]0+)?", word):
        return number[1]
    return word if len(key := header_key(word)) == 0 or word[0] in "+-" or word[-1] in "+-" else key


class Vocabulary:
    def __init__(self, layout: Layout, log_only_priorities: Collection[str]) -> None:
        self.layout = layout
        self.words = {word_key(word): meaning for word, meaning in layout.words.items()}
        self.rules = [
            ({role: set(map(word_key, words)) for role, words in rule.when.items()}, rule) for rule in layout.rules
        ]
        self.priorities = {word_key(code): name for code, name in layout.priorities.items()}
        self.log_only = set(map(word_key, [*layout.log_only_priorities, *log_only_priorities]))

    def meanings(self, words: pl.DataFrame) -> pl.DataFrame:
        """MEANING for each row of trimmed words, whose columns are named by role."""
        return pl.DataFrame([self._meaning(row) for row in words.iter_rows(named=True)], schema=MEANING, orient="row")

    def _meaning(self, row: Row) -> tuple[object, ...]:
        condition, code = fold(row.get("condition", "")), row.get("priority", "")
        priority = self._priority(code)
        log_only = bool(code) and not self.log_only.isdisjoint([word_key(code), word_key(priority)])
        flags, unknown = self._flags(row)
        meaning, whole_tag = self._event(row)
        state = None
        if meaning is None or unknown:
            meaning, unknown = "other", unknown or row["event"] or self._blank(row)
        elif meaning in states.WORDS:
            meaning, state = "other", states.WORDS[meaning] | flags  # the kind follows once the rows are in order
        hidden = bool(flags & states.HIDING)
        return EVERY_CONDITION if whole_tag else condition, meaning, priority or None, log_only, hidden, state, unknown

    def _event(self, row: Row) -> tuple[str | None, bool]:
        for wanted, rule in self.rules:
            if all(word_key(row.get(role, "")) in words for role, words in wanted.items()):
                return rule.kind, rule.whole_tag
        if "event" in row:
            return self.words.get(word_key(row["event"])), False
        if "active" in row:
            return "inactive_unacked" if row[
                "active"
            ].upper() not in BLANKS else "other", False  # the flags add the rest
        return "alarm", False

    def _flags(self, row: Row) -> tuple[int, str | None]:
        flags = 0
        for role, bit in FLAG_ROLES.items():
            word = row.get(role, "")
            if role == "shelved" and self.layout.shelved_words:
                flags |= bit * (word_key(word) in self.layout.shelved_words)
            elif word.upper() not in BLANKS:
                try:
                    flags |= bit * (word == "-1" or yes_no(word))  # Access and SQL Server tools write true as -1
                except InputError:
                    return 0, f"{role} = {word}"
        return flags, None

    def _priority(self, code: str) -> str:
        key = word_key(code)
        with suppress(ValueError):
            for name, (lowest, highest) in self.layout.priority_bands.items():
                if lowest <= int(key) <= highest:
                    return name
        return self.priorities.get(key, key if key.isdigit() else code)

    def _blank(self, row: Row) -> str:
        """A blank event word is best named by what the rules looked at instead."""
        others = sorted({role for wanted, _ in self.rules for role in wanted if row.get(role)} - {"condition"})
        return " ".join(["(blank)", *(f"with {role} {row[role]}" for role in others)])
