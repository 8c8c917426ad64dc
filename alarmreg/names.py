"""How the register, the journal and the DCS meet on one name for an alarm or a priority."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

NO_ALIASES: Mapping[str, str] = {}

DEFAULT_CONSOLE = "Main"  # for files that name none, on a site that has none

CONDITION_SPELLINGS = {
    "HIHI": ["HH", "HIGHHIGH", "PVHH", "PVHIHI", "PVHIGHHIGH"],
    "HI": ["H", "HIGH", "PVHI", "PVHIGH"],
    "LO": ["L", "LOW", "PVLO", "PVLOW"],
    "LOLO": ["LL", "LOWLOW", "PVLL", "PVLOLO", "PVLOWLOW"],
    "DEVHI": ["DEVHIGH", "DVHI", "HIDEV"],
    "DEVLO": ["DEVLOW", "DVLO", "LODEV"],
}


def _conditions_by_spelling() -> dict[str, str]:
    conditions = {}
    for name, spellings in CONDITION_SPELLINGS.items():
        for spelling in [name, *spellings]:
            conditions[spelling] = name
    return conditions


_CONDITIONS = _conditions_by_spelling()
_DECORATION = re.compile(r"(ALM|ALARM)(\.TP)?$|[\s_-]|\.$")

_BAD_VALUE = re.compile(r"BADPV|PVBAD|BADVALUE|BADINPUT|BADQUALITY|IOP[+-]?|IOF")

LOG_ONLY_PRIORITIES = frozenset({"LOG", "LOG ONLY", "LOG-ONLY", "JOURNAL", "J"})


class AlarmKey(NamedTuple):
    """What makes two rows the same alarm."""

    tag: str
    condition: str

    def __str__(self) -> str:
        return f"{self.tag} {self.condition}".strip()


def fold(text: str) -> str:
    """A name in the form in which names are compared: without case, surrounding space or full-width forms."""
    plain = text if text.isascii() else unicodedata.normalize("NFKC", text)
    return plain.strip().upper()


def split_names(text: str) -> list[str]:
    """A list as people type it, with commas, semicolons or line breaks between."""
    return [name.strip() for name in re.split(r"[;,\n]", text) if name.strip()]


def canonical_condition(text: str, aliases: Mapping[str, str] = NO_ALIASES) -> str:
    """A condition in its usual spelling.

    `High`, `PVHI`, `HI_ALM` and `PVHIALM.TP` all give `HI`. A site's `aliases` have folded keys and come first.
    """
    return _usual_spelling(aliases.get(fold(text), text) if aliases else text)


@lru_cache(maxsize=4096)
def _usual_spelling(text: str) -> str:
    name = fold(text)
    return _CONDITIONS.get(_DECORATION.sub("", name), name)


@lru_cache(maxsize=4096)
def is_bad_value_condition(text: str) -> bool:
    """Whether an alarm of this condition says that the tag's input has failed, as `BAD PV` and `PVBAD_ALM` do."""
    return bool(_BAD_VALUE.fullmatch(_DECORATION.sub("", fold(text))))


def alarm_key(tag: str, condition: str, aliases: Mapping[str, str] = NO_ALIASES) -> AlarmKey:
    return AlarmKey(fold(tag), canonical_condition(condition, aliases))


def names_this_alarm(text: str, key: AlarmKey, aliases: Mapping[str, str] = NO_ALIASES) -> bool:
    """Whether the text is this alarm's tag, then its condition in any spelling."""
    name = fold(text)
    rest = name.removeprefix(key.tag)
    return (
        name.startswith(key.tag)
        and rest[:1] in ("", " ", ".")
        and canonical_condition(rest[1:], aliases) == key.condition
    )


def without_subpriority(priority: str) -> str:
    """A priority, folded, without the number that only orders alarms within it.

    Experion writes `H 00` and DeltaV `11-WARNING`.
    """
    return re.sub(r"^\d\d-(?=\D)|(?<=^[A-Z]) \d\d$", "", fold(priority))


def tag_stems(tag: str) -> set[str]:
    """What another system may call a folded tag: itself, without a block suffix, or a numbered part of its path."""
    return {tag, tag.rpartition(".")[0] or tag, *(part for part in tag.split("/") if re.search(r"\d", part))}
