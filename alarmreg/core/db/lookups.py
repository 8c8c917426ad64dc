"""Lookups that ignore case in every alphabet.

SQLite's LIKE ignores the case of ASCII letters alone. For any other text these use GLOB, with each letter given in all
its cases: `für` becomes `[Ff][Üü][Rr]`. On PostgreSQL they are Django's own.
"""

from typing import Any, ClassVar

from django.db.models import CharField, Lookup, TextField, lookups

SIGMAS = {"Σ", "σ", "ς"}
GLOB_WILDCARDS = "*?["
MAX_GLOB_LETTERS = 4000  # SQLite refuses a pattern of over 50,000 bytes


def cases_of(letter: str) -> list[str]:
    """A letter in each of its cases. As in PostgreSQL these are single letters, so `ß` is not `SS`."""
    cases = {letter, letter.upper(), letter.lower(), letter.upper().lower()}
    if letter in SIGMAS:
        cases = SIGMAS
    if letter == "İ":  # whose lower case Python writes as two characters
        cases.add("i")
    return sorted(case for case in cases if len(case) == 1)


def glob_of(text: str) -> str:
    pattern = ""
    for letter in text:
        cases = "".join(cases_of(letter))
        pattern += f"[{cases}]" if len(cases) > 1 or letter in GLOB_WILDCARDS else letter
    return pattern


class AnyCaseLookup(Lookup[Any]):
    PATTERN: ClassVar[str]

    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        if not isinstance(self.rhs, str) or self.rhs.isascii() or len(self.rhs) > MAX_GLOB_LETTERS:
            return self.as_sql(compiler, connection)
        column, parameters = self.process_lhs(compiler, connection)
        return f"{column} GLOB %s", [*parameters, self.PATTERN.format(glob_of(self.rhs))]


class IContains(AnyCaseLookup, lookups.IContains):
    PATTERN = "*{}*"


class IExact(AnyCaseLookup, lookups.IExact[Any]):
    PATTERN = "{}"


def register_lookups() -> None:
    for field in (CharField, TextField):
        field.register_lookup(IContains)
        field.register_lookup(IExact)
