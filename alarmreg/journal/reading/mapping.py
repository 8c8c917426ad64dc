"""Guessing the layout of an unknown file from a sample, for a person to correct on the mapping page."""

import re
from collections.abc import Iterator, Mapping
from itertools import product

import polars as pl

from alarmreg.journal.events import EventKind
from alarmreg.journal.reading.errors import UnknownLayoutError
from alarmreg.journal.reading.event_words import word_key
from alarmreg.journal.reading.layout import DATE_OF, END_ROLES, ColumnRole, Layout, State
from alarmreg.journal.reading.mapping_checks import (
    ACTIVATION_MEANINGS,
    MAX_MISFITS,
    RETURN_MEANINGS,
    MappingCheck,
    is_testable,
)
from alarmreg.journal.reading.options import GUESS
from alarmreg.journal.reading.samples import Sample
from alarmreg.journal.reading.timestamps import parse_timestamps
from alarmreg.journal.reading.vendor_layouts import LAYOUTS, recognise
from alarmreg.tabular.text_parsers import header_key

MAX_CANDIDATES = 8  # for the tag, and for the condition

# Parts of a header that hint at its role, for headers that no layout lists.
HINTS: dict[ColumnRole, str] = {
    "off_time": r"off$|end|clear|return|rtn|gone|stop|gegangen|fin",
    "ack_time": r"ack|quit",
    "console": r"console|position|^(work|operator)?station|desk",
    "priority": r"prio|sever",
    "tag": r"tag|point|source|module|code|number|alarm(id|no|name)|messstelle|variable|name",
    "condition": r"condition|type|limit",
    "description": r"desc|text|message|comment|meldung",
    "value": r"value|wert|valeur",
}


def guess_layout(sample: Sample, *, name: str = "custom", columns: Mapping[ColumnRole, str] | None = None) -> Layout:
    """A layout for the sample. `columns` overrules the guess with a header, or with "" for none.

    Only event words that the native layout knows are given a meaning. The rest are for the user to map.
    """
    known = recognise(sample.headers)
    guessed = columns_of(known, sample) if known else _guessed_columns(sample)
    chosen = _without_blanks({**guessed, **(columns or {})})
    for header in chosen.values():
        if header not in sample.headers:
            raise UnknownLayoutError(f"{sample.name} has no column {header!r}.")
    if "tag" not in chosen or not {"time", "utc_time"} & chosen.keys():
        raise UnknownLayoutError(f"{sample.name}: say which column holds the time and which the tag.")
    base = known.model_dump(exclude={"title", "from_documentation", "signature"}) if known else {}
    words = {**_usual_meanings(sample.words.get(chosen.get("event", ""), {})), **base.get("words", {})}
    headers = {role: [header] for role, header in chosen.items()}
    fields = {"columns": headers, "required": list(chosen), "words": words}
    if not known and "UTC" in chosen.get("time", "").upper():
        base["timezone"] = "UTC"
    return Layout.model_validate({**base, **fields, "name": name})


def layout_objections(sample: Sample, layout: Layout) -> list[str]:
    """What speaks against reading the sample with this layout."""
    if not is_testable(layout) or layout.lacks(sample.headers):
        return []
    return MappingCheck(sample.cells, layout.words).questions(columns_of(layout, sample))


def checked_guess(sample: Sample) -> Layout:
    """A guessed layout for use without a person. It is refused where one must decide."""
    layout = guess_layout(sample, name=GUESS)
    if doubts := layout_objections(sample, layout):
        raise UnknownLayoutError(
            f"{sample.name}: the guess ({describe_layout(layout)}) does not fit the rows. {' '.join(doubts)} "
            "Map the file, or give --layout a layout in a JSON file."
        )
    return layout


def describe_layout(layout: Layout) -> str:
    """A layout's columns in words, such as `time from 'Zeit', tag from 'Ort'`."""
    parts = []
    for role, headers in layout.columns.items():
        parts.append(f"{role.replace('_', ' ')} from {headers[0]!r}")
    return ", ".join(parts)


def columns_of(layout: Layout, seen: Sample) -> dict[ColumnRole, str]:
    positions = layout.positions(seen.headers)
    return {role: seen.headers[at] for role, at in positions.items()}


def _without_blanks(columns: Mapping[ColumnRole, str]) -> dict[ColumnRole, str]:
    return {role: header for role, header in columns.items() if header}


def _without_headers(columns: Mapping[ColumnRole, str], *headers: str) -> dict[ColumnRole, str]:
    return {role: header for role, header in columns.items() if header not in headers}


def _usual_meanings(words: Mapping[str, int]) -> dict[str, EventKind | State]:
    native_words = LAYOUTS["native"].words
    usual = {word_key(word): meaning for word, meaning in native_words.items()}
    return {word: usual[word_key(word)] for word in words if word_key(word) in usual}


def _guessed_columns(sample: Sample) -> dict[ColumnRole, str]:
    headers = list(filter(None, sample.headers))
    times = [header for header in headers if _holds_times(sample.words[header])]
    texts = [header for header in headers if header not in times]
    guessed: dict[ColumnRole, str] = {}
    for role, header in [*_time_guesses(sample, times), *_text_guesses(sample, texts)]:
        if role not in guessed and header not in guessed.values():
            guessed[role] = header
    if "off_time" in guessed:
        guessed.pop("event", None)
    # A page needs something to start from, even where nothing hints at the time or the tag.
    for role in ("time", "tag"):
        spare = [header for header in headers if header not in guessed.values()]
        if role not in guessed and spare:
            guessed[role] = max(spare, key=lambda header: len(sample.words[header]))
    if sample.cells.is_empty() or "tag" not in guessed:
        return guessed
    check = MappingCheck(sample.cells, LAYOUTS["native"].words)
    return _with_an_event(_with_the_best_alarm(guessed, texts, check), texts, check)


def _with_the_best_alarm(
    guessed: dict[ColumnRole, str], texts: list[str], check: MappingCheck
) -> dict[ColumnRole, str]:
    """The guess, with other columns for the tag and condition if the hinted ones do not fit the rows and those do."""
    if check.misfits(guessed) <= MAX_MISFITS / 4 and not check.never_repeats(guessed["tag"]):
        return guessed
    taken = []
    for role, header in guessed.items():
        if role not in ("tag", "condition", "description"):
            taken.append(header)
    spare = []
    for header in texts:
        if header not in taken and not check.never_repeats(header):
            spare.append(header)
    spare.sort(key=lambda header: (header != guessed["tag"], header == guessed.get("description")))
    spare = spare[:MAX_CANDIDATES]
    choices = [guessed] if guessed["tag"] in spare else []
    for tag, condition in product(spare, ["", *spare]):
        if tag != condition:
            others = _without_headers(guessed, tag, condition)
            choices.append(_without_blanks({**others, "tag": tag, "condition": condition}))
    best = min(choices, key=lambda choice: check.misfits(choice) // (MAX_MISFITS / 4), default=guessed)
    return best if check.misfits(best) <= MAX_MISFITS else guessed


def _with_an_event(guessed: dict[ColumnRole, str], texts: list[str], check: MappingCheck) -> dict[ColumnRole, str]:
    """The guess, with a column that behaves like the event if none has usual event words. A person maps its words."""
    if "off_time" in guessed or "event" in guessed:
        return guessed
    taken = set(guessed.values()) - {guessed.get("condition")}
    spare = [header for header in texts if header not in taken]
    if likely := check.likely_events(guessed["tag"], spare):
        return _without_headers(guessed, likely[0]) | {"event": likely[0]}
    return guessed


def _hints_at(role: ColumnRole, header: str) -> bool:
    return bool(re.search(HINTS[role], header_key(header)))


def _holds_times(words: Mapping[str, int]) -> bool:
    texts = pl.Series([word for word in filter(None, words) if not word.isdigit()], dtype=pl.String)
    rows = pl.Series([words[word] for word in texts], dtype=pl.Int64)
    return rows.filter(parse_timestamps(texts)["us"].is_not_null()).sum() * 2 > rows.sum()


def _time_guesses(sample: Sample, headers: list[str]) -> Iterator[tuple[ColumnRole, str]]:
    """Roles for the columns of dates and times, the likeliest first."""
    with_clock = [header for header in headers if _has_a_clock(sample.words[header])]
    without_clock = [header for header in headers if header not in with_clock]
    starts = [header for header in with_clock if not _hints_at_an_end(header)]
    if candidates := starts or with_clock or headers:
        yield "time", candidates[0]
    for role in END_ROLES:
        for header in with_clock:
            if _hints_at(role, header):
                yield role, header
        for header in without_clock:
            if _hints_at(role, header):
                yield DATE_OF[role], header
    for header in without_clock:
        yield "date", header


def _has_a_clock(words: Mapping[str, int]) -> bool:
    return any(":" in word for word in words)


def _hints_at_an_end(header: str) -> bool:
    return any(_hints_at(role, header) for role in END_ROLES)


def _text_guesses(sample: Sample, headers: list[str]) -> Iterator[tuple[ColumnRole, str]]:
    """Roles for the columns of text, the likeliest first."""
    come_and_go = []
    other_events = []
    rest = []
    for header in headers:
        words = sample.words[header]
        meanings = _usual_meanings(words)
        rows_with_usual_words = sum(words[word] for word in meanings)
        found = set(meanings.values())
        if rows_with_usual_words * 2 <= sum(words.values()):
            rest.append(header)
        elif found.intersection(ACTIVATION_MEANINGS) and found.intersection(RETURN_MEANINGS):
            come_and_go.append(header)
        else:
            other_events.append(header)
    for header in [*come_and_go, *other_events]:
        yield "event", header
    for role, at in LAYOUTS["native"].positions(rest).items():
        yield role, rest[at]
    for role, header in product(HINTS, rest):
        if not role.endswith("_time") and _hints_at(role, header):
            yield role, header
