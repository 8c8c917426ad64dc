"""The built-in layouts of journals: how each is recognised, and what its words mean."""

import inspect
from collections import defaultdict
from collections.abc import Mapping
from typing import get_args

from alarmreg.journal.events import EventKind
from alarmreg.journal.reading.layout import ColumnRole, Layout
from alarmreg.journal.reading.vendor_layouts import (
    AVEVA_HISTORIAN_WORDS,
    COMMON_WORDS,
    EVERY_LAYOUTS_WORDS,
    LAYOUTS,
    NOTES,
    VTSCADA_WORDS,
)
from assessments.help.tables.markdown import code, table

MAX_OTHER_WORDS = 5
DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def vendors() -> str:
    """A section for each layout but the native one."""
    return "\n\n".join(_section(layout) for layout in LAYOUTS.values() if layout.name != "native")


def native() -> str:
    layout = LAYOUTS["native"]
    usual = _words_by_meaning(EVERY_LAYOUTS_WORDS | COMMON_WORDS)
    of_vendors = _words_by_meaning(AVEVA_HISTORIAN_WORDS | VTSCADA_WORDS)
    rows = []
    for kind in get_args(EventKind):
        others = [word for word in usual[kind] if word.replace(" ", "_") != kind]
        rows.append((code(kind), code(*others[:MAX_OTHER_WORDS]), code(*of_vendors[kind])))
    events = table(("Event", "Some other words", "AVEVA Historian and VTScada"), rows)
    log_only = f"The priority {code(*layout.log_only_priorities)} is log-only."
    return f"{_recognition(layout)} {log_only} {_note(layout)}\n\n{events}"


def roles() -> str:
    return f"The keys of `columns` can be {code(*get_args(ColumnRole))}."


def _section(layout: Layout) -> str:
    parts = [f"### {layout.title}", _recognition(layout), "\n".join(_facts(layout)), _note(layout)]
    return "\n\n".join(filter(None, parts))


def _recognition(layout: Layout) -> str:
    needed: list[ColumnRole] = ["time", "tag", *layout.required]
    headers = [layout.columns[role][0] for role in needed]
    sentence = f"The layout `{layout.name}` is recognised by the columns {code(*headers, *layout.signature)}"
    has_synonyms = len(layout.columns["tag"]) > 1
    sentence += ", or their usual synonyms." if has_synonyms else "."
    if layout.from_documentation:
        sentence += " **It has not been tried on a real export.**"
    return sentence


def _facts(layout: Layout) -> list[str]:
    own_words = {word: meaning for word, meaning in layout.words.items() if word not in EVERY_LAYOUTS_WORDS}
    words = [f"{code(*spellings)} ({meaning})" for meaning, spellings in _words_by_meaning(own_words).items()]
    priorities = [f"`{written}` ({name})" for written, name in layout.priorities.items()]
    priorities += [f"{low} to {high} ({name})" for name, (low, high) in layout.priority_bands.items()]
    facts = {
        "Event words": "; ".join(words),
        "Priorities": ", ".join(priorities),
        "Log-only priority": ", ".join(layout.log_only_priorities),
        "Time zone": layout.timezone,
        "Dates": DATE_ORDERS.get(layout.date_order or ""),
    }
    return [f"- {label}: {fact}." for label, fact in facts.items() if fact]


def _note(layout: Layout) -> str:
    return inspect.cleandoc(NOTES[layout.name]).strip()


def _words_by_meaning(words: Mapping[str, str]) -> defaultdict[str, list[str]]:
    by_meaning = defaultdict(list)
    for word, meaning in words.items():
        by_meaning[meaning].append(word)
    return by_meaning
