"""What a mapping page needs for a file of unknown layout: a look at it, and a first guess to correct."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

import polars as pl

from alarmreg.journal.events import EventKind
from alarmreg.journal.reading.errors import UnknownLayoutError
from alarmreg.journal.reading.event_words import word_key
from alarmreg.journal.reading.layout import DATE_OF, END_ROLES, ColumnRole, Layout, State
from alarmreg.journal.reading.mapping_checks import COMES, GOES, MAX_MISFITS, MappingCheck, is_testable
from alarmreg.journal.reading.options import GUESS
from alarmreg.journal.reading.timestamps import parse_timestamps
from alarmreg.journal.reading.vendor_layouts import LAYOUTS, recognise
from alarmreg.tabular import read_tables
from alarmreg.tabular.table import trimmed
from alarmreg.tabular.text_parsers import header_key

SAMPLE_ROWS = 20
ROWS_SEARCHED = 200_000
ROWS_TRIED = 2000
MAX_WORDS = 100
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


@dataclass(frozen=True)
class Sample:
    name: str
    headers: list[str]
    title_lines: list[str]
    rows: list[list[str]]
    words: dict[str, dict[str, int]]  # for each header, its commonest cells and how often each stands there
    cells: pl.DataFrame = field(default_factory=pl.DataFrame)  # more rows, by header, to test a guess on


def sample(path: Path, *, name: str | None = None) -> Sample:
    """A look at the top of the file. Of several sheets or members, the widest that no layout fits."""
    tables = read_tables(path, recognise=lambda cells: recognise(cells) is not None, name=name)
    table = max(tables, key=lambda table: (len(table.headers) > 2, not table.recognised, len(table.headers)))
    columns = [str(index) for index in range(len(table.headers))]
    frames = [pl.DataFrame(schema=dict.fromkeys(columns, pl.String))]
    for frame, _ in table.batches(bare_text=True):
        frames.append(frame.head(ROWS_SEARCHED).filter(table.filler().is_null()).select(trimmed(pl.col(columns))))
        if sum(map(len, frames)) >= ROWS_SEARCHED:
            break
    cells = pl.concat(frames)
    words = {header: _commonest(column) for header, column in reversed([*zip(table.headers, cells, strict=True)])}
    rows = [list(row) for row in cells.head(SAMPLE_ROWS).iter_rows()]
    firsts = {header: str(table.headers.index(header)) for header in table.headers if header}
    has_a_time = pl.any_horizontal(pl.all().str.contains(r"\d:\d\d|\d{5}"))  # unlike a total or a remark
    timed = cells.head(ROWS_TRIED).filter(has_a_time)
    tried = pl.DataFrame({header: timed[column] for header, column in firsts.items()})
    return Sample(table.name, table.headers, table.title_lines, rows, words, tried)


def guess_layout(sample: Sample, *, name: str = "custom", columns: Mapping[ColumnRole, str] | None = None) -> Layout:
    """A layout for the sample. `columns` overrules the guess with a header, or with "" for none.

    Only event words that the native layout knows are given a meaning. The rest are for the user to map.
    """
    known = recognise(sample.headers)
    guessed = (
        {role: sample.headers[at] for role, at in known.positions(sample.headers).items()}
        if known
        else _guessed_columns(sample)
    )
    chosen = {role: header for role, header in {**guessed, **(columns or {})}.items() if header}
    if strange := [header for header in chosen.values() if header not in sample.headers]:
        raise UnknownLayoutError(f"{sample.name} has no column {strange[0]!r}.")
    if "tag" not in chosen or not {"time", "utc_time"} & chosen.keys():
        raise UnknownLayoutError(f"{sample.name}: say which column holds the time and which the tag.")
    base = known.model_dump(exclude={"title", "from_documentation", "signature"}) if known else {}
    words = {**_usual_meanings(sample.words.get(chosen.get("event", ""), {})), **base.get("words", {})}
    fields = {"columns": {role: [header] for role, header in chosen.items()}, "required": list(chosen), "words": words}
    if not known and "UTC" in chosen.get("time", "").upper():
        base["timezone"] = "UTC"
    return Layout.model_validate({**base, **fields, "name": name})


def questions(sample: Sample, layout: Layout) -> list[str]:
    """What speaks against reading the sample with this layout."""
    if not is_testable(layout) or layout.lacks(sample.headers):
        return []
    return MappingCheck(sample.cells, layout.words).questions(columns_of(layout, sample))


def trusted_guess(sample: Sample) -> Layout:
    """For use without a person. It is refused where one must decide."""
    layout = guess_layout(sample, name=GUESS)
    if doubts := questions(sample, layout):
        raise UnknownLayoutError(
            f"{sample.name}: the guess ({describe_layout(layout)}) does not fit the rows. {' '.join(doubts)} "
            "Map the file, or give --layout a layout in a JSON file."
        )
    return layout


def describe_layout(layout: Layout) -> str:
    """Such as `time from 'Zeit', tag from 'Ort'`."""
    return ", ".join(f"{role.replace('_', ' ')} from {headers[0]!r}" for role, headers in layout.columns.items())


def columns_of(layout: Layout, seen: Sample) -> dict[ColumnRole, str]:
    return {role: seen.headers[at] for role, at in layout.positions(seen.headers).items()}


def _commonest(cells: pl.Series) -> dict[str, int]:
    counts = cells.alias("word").value_counts().sort("count", "word", descending=[True, False])
    return dict(counts.head(MAX_WORDS).iter_rows())


def _usual_meanings(words: Mapping[str, int]) -> dict[str, EventKind | State]:
    usual = {word_key(word): meaning for word, meaning in LAYOUTS["native"].words.items()}
    return {word: usual[word_key(word)] for word in words if word_key(word) in usual}


def _guessed_columns(sample: Sample) -> dict[ColumnRole, str]:
    times = [header for header in sample.headers if header and _holds_times(sample.words[header])]
    texts = [header for header in sample.headers if header and header not in times]
    guessed: dict[ColumnRole, str] = {}
    for role, header in [*_time_guesses(sample, times), *_text_guesses(sample, texts)]:
        if role not in guessed and header not in guessed.values():
            guessed[role] = header
    if "off_time" in guessed:
        guessed.pop("event", None)
    # A page needs something to start from, even where nothing hints at the time or the tag.
    for role in ("time", "tag"):
        spare = [header for header in sample.headers if header and header not in guessed.values()]
        if role not in guessed and spare:
            guessed[role] = max(spare, key=lambda header: len(sample.words[header]))
    if sample.cells.is_empty() or "tag" not in guessed:
        return guessed
    trial = MappingCheck(sample.cells, LAYOUTS["native"].words)
    return _with_an_event(_with_the_best_alarm(guessed, texts, trial), texts, trial)


def _with_the_best_alarm(
    guessed: dict[ColumnRole, str], texts: list[str], trial: MappingCheck
) -> dict[ColumnRole, str]:
    """If the hinted tag and condition do not fit the rows, the first other columns that do."""
    if trial.misfits(guessed) <= MAX_MISFITS / 4 and not trial.never_repeats(guessed["tag"]):
        return guessed
    taken = [header for role, header in guessed.items() if role not in ("tag", "condition", "description")]
    spare = [header for header in texts if header not in taken and not trial.never_repeats(header)]
    spare.sort(key=lambda header: (header != guessed["tag"], header == guessed.get("description")))
    spare = spare[:MAX_CANDIDATES]
    choices = [guessed] if guessed["tag"] in spare else []
    for tag, condition in product(spare, ["", *spare]):
        if tag != condition:
            others = {role: header for role, header in guessed.items() if header not in (tag, condition)}
            choice: dict[ColumnRole, str] = {**others, "tag": tag, "condition": condition}
            choices.append({role: header for role, header in choice.items() if header})
    best = min(choices, key=lambda choice: trial.misfits(choice) // (MAX_MISFITS / 4), default=guessed)
    return best if trial.misfits(best) <= MAX_MISFITS else guessed


def _with_an_event(guessed: dict[ColumnRole, str], texts: list[str], trial: MappingCheck) -> dict[ColumnRole, str]:
    """Where no column has usual event words, one that behaves like the event. Its words are for a person to map."""
    if "off_time" in guessed or "event" in guessed:
        return guessed
    spare = [header for header in texts if header not in guessed.values() or header == guessed.get("condition")]
    for event in trial.likely_events(guessed["tag"], spare)[:1]:
        return {role: header for role, header in guessed.items() if header != event} | {"event": event}
    return guessed


def _hints_at(role: ColumnRole, header: str) -> bool:
    return bool(re.search(HINTS[role], header_key(header)))


def _holds_times(words: Mapping[str, int]) -> bool:
    texts = pl.Series([word for word in words if word and not word.isdigit()], dtype=pl.String)
    rows = pl.Series([words[word] for word in texts], dtype=pl.Int64)
    return rows.filter(parse_timestamps(texts)["us"].is_not_null()).sum() * 2 > rows.sum()


def _time_guesses(sample: Sample, headers: list[str]) -> Iterator[tuple[ColumnRole, str]]:
    with_clock = [header for header in headers if any(":" in word for word in sample.words[header])]
    starts = [header for header in with_clock if not any(_hints_at(role, header) for role in END_ROLES)]
    yield from (("time", header) for header in (starts or with_clock or headers)[:1])
    without_clock = [header for header in headers if header not in with_clock]
    for role in END_ROLES:
        yield from ((role, header) for header in with_clock if _hints_at(role, header))
        yield from ((DATE_OF[role], header) for header in without_clock if _hints_at(role, header))
    yield from (("date", header) for header in without_clock)


def _text_guesses(sample: Sample, headers: list[str]) -> Iterator[tuple[ColumnRole, str]]:
    events = []
    for header in headers:
        words = sample.words[header]
        meanings = _usual_meanings(words)
        if sum(words[word] for word in meanings) * 2 > sum(words.values()):
            comes_and_goes = not set(COMES).isdisjoint(meanings.values()) and not set(GOES).isdisjoint(
                meanings.values()
            )
            events.append((comes_and_goes, header))
    yield from (("event", header) for _, header in sorted(events, key=lambda event: not event[0]))
    headers = [header for header in headers if header not in {header for _, header in events}]
    yield from ((role, headers[at]) for role, at in LAYOUTS["native"].positions(headers).items())
    roles = [role for role in HINTS if not role.endswith("_time")]
    yield from ((role, header) for role in roles for header in headers if _hints_at(role, header))
