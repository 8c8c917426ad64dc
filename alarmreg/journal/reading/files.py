"""The ways in: journal files, and a batch of rows that came as JSON."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import islice
from pathlib import Path

import polars as pl

from alarmreg.common.errors import InputError
from alarmreg.journal.reading.build_events import build_journal_file
from alarmreg.journal.reading.date_order import date_orders
from alarmreg.journal.reading.errors import UnknownLayoutError
from alarmreg.journal.reading.layout import Layout
from alarmreg.journal.reading.mapping import describe_layout, sample, trusted_guess
from alarmreg.journal.reading.options import GUESS, ReadOptions
from alarmreg.journal.reading.parse_rows import THREADS, ParsedRows, parse_table
from alarmreg.journal.reading.remap_words import with_saved_words
from alarmreg.journal.reading.results import JournalFile
from alarmreg.journal.reading.tag_paths import shorten_tags
from alarmreg.journal.reading.vendor_layouts import LAYOUTS, recognise
from alarmreg.tabular import Table, limits, read_tables
from alarmreg.tabular.archives import GZIP, XLS, ZIP
from alarmreg.tabular.table import Batch

Progress = Callable[[float, str], None]

FIRST_PASS_SHARE = 0.9
SMALL_BYTES = 2**23
MIN_JOURNAL_COLUMNS = 3  # a sheet or file with fewer, beside a journal, is somebody's notes


def read_journals(
    paths: Sequence[Path], options: ReadOptions, progress: Progress | None = None, *, names: Sequence[str] | None = None
) -> list[JournalFile]:
    """One JournalFile for each file, member of an archive or sheet. If one is refused, all are.

    `progress` is told the share done and what is being read. `names` are shown in place of the files' own.
    """
    report = progress or (lambda _share, _doing: None)
    drafts: list[ParsedRows] = []
    named = list(zip(paths, names or [path.name for path in paths], strict=True))
    pool = ThreadPoolExecutor(THREADS)
    try:
        # A large file is shared between threads by its batches, and small ones file by file.
        started = {
            number: pool.submit(list, _drafts(path, name, options, lambda _share, _doing: None))
            for number, (path, name) in enumerate(named)
            if len(paths) > 1 and _is_small_text(path)
        }
        for number, (path, name) in enumerate(named):

            def report_path(share: float, doing: str, before: int = number) -> None:
                report(FIRST_PASS_SHARE * (before + share) / len(paths), doing)

            if number in started:
                drafts += started.pop(number).result()
                report_path(1, f"Reading {name}")
            else:
                drafts += _drafts(path, name, options, report_path)
    finally:
        pool.shutdown(cancel_futures=True)
    report(FIRST_PASS_SHARE, "Putting events in order")
    files = _finished(drafts, options)
    report(1.0, "Read")
    return files


def read_rows(rows: Sequence[Mapping[str, object]], options: ReadOptions, *, name: str = "events") -> JournalFile:
    """Objects whose keys are a layout's headers, by default the native one's. The first is line 1."""
    layout = options.chosen_layout or LAYOUTS["native"]
    limits.check(len(rows), limits.ROWS_ONE_BY_ONE, "rows", name)
    for line, row in enumerate(rows, 1):
        if not isinstance(row, Mapping) or any(isinstance(value, dict | list) for value in row.values()):
            raise InputError(f"{name}, item {line}: must be an object whose values are text or numbers.")
    keys = (key for row in rows for key in row) if rows else (names[0] for names in layout.columns.values() if names)
    headers = list(dict.fromkeys(keys))
    limits.check(len(headers), limits.COLUMNS, "columns", name)
    cells = {str(index): [_text(row.get(header)) for row in rows] for index, header in enumerate(headers)}
    frame = pl.DataFrame(cells, schema=dict.fromkeys(cells, pl.String)).with_row_index("line", offset=1)
    table = Table(name, headers, [], False, True, None, read=lambda _bare_text: iter([Batch(frame, 1.0)]))
    if layout.lacks(headers):
        raise _unknown_layout(table, layout)
    if not options.chosen_layout:
        layout = with_saved_words(layout, options.saved, headers)
    return _finished([parse_table(table, layout, options, lambda _share: None)], options)[0]


def layout_of(headers: Sequence[str], chosen: Layout | None) -> Layout | None:
    if chosen:
        return None if chosen.lacks(headers) else chosen
    return recognise(headers)


def _drafts(path: Path, name: str, options: ReadOptions, report: Progress) -> Iterator[ParsedRows]:
    chosen = options.chosen_layout
    guess = _guess(path, name) if options.layout == GUESS else None

    def layout_for(headers: Sequence[str]) -> Layout | None:
        return layout_of(headers, chosen) or (guess and layout_of(headers, guess))

    tables = list(read_tables(path, recognise=lambda cells: bool(layout_for(cells)), name=name))
    journals = [(table, layout) for table in tables if (layout := layout_for(table.headers))]
    others = [table for table in tables if not table.recognised]
    for table in others:
        if not journals or _may_be_a_journal(table):
            raise _unknown_layout(table, chosen)
    for number, (table, layout) in enumerate(journals):

        def report_table(share: float, before: int = number, name: str = table.name) -> None:
            report((before + share) / len(journals), f"Reading {name}")

        if layout.bare_text and not table.separator:  # Excel has split the descriptions at their commas
            table = replace(table, separator=",")
        is_recognised = layout is not chosen and layout is not guess
        extended = with_saved_words(layout, options.saved, table.headers) if is_recognised else layout
        drafted = parse_table(table, extended, options, report_table)
        if layout is guess:
            words = ", ".join(f"{word!r} as {meaning}" for word, meaning in layout.words.items())
            events = words or "each row as an alarm"
            drafted.tally.warnings.append(f"The layout was guessed: {describe_layout(layout)}; {events}.")
        if table.guessed_encoding:
            drafted.tally.warnings.append(
                f"The text was taken to be {table.guessed_encoding}. If it reads wrongly, save the file as UTF-8."
            )
        if number == 0:
            drafted.tally.warnings += [f"{other.name} is not a journal, and was left out." for other in others]
        yield drafted


def _is_small_text(path: Path) -> bool:
    """An archive or a workbook may unpack to any size."""
    try:
        if not path.is_file() or path.stat().st_size >= SMALL_BYTES:
            return False
        with path.open("rb") as file:
            return not file.read(4).startswith((ZIP, GZIP, XLS))
    except OSError:
        return False


def _guess(path: Path, name: str) -> Layout | None:
    seen = sample(path, name=name)
    return None if recognise(seen.headers) else trusted_guess(seen)


def _may_be_a_journal(table: Table) -> bool:
    """Leaving out a table of events would make the plant look calmer, so only one without times may be."""
    has_a_time = pl.any_horizontal(pl.exclude("line").str.contains(r"\d:\d\d|^\d{5,}[.,]\d|^\d{10}")).fill_null(False)
    first = islice(table.batches(bare_text=True), 1)
    timed = [flag for frame, _ in first for flag in frame.head(100).select(has_a_time).to_series()]
    return len(table.headers) >= MIN_JOURNAL_COLUMNS and sum(timed) * 4 > len(timed)


def _finished(drafts: list[ParsedRows], options: ReadOptions) -> list[JournalFile]:
    shorten_tags(drafts)
    orders = date_orders(drafts, options.date_order)
    return [
        build_journal_file(drafts.pop(0), order, options) for order in orders
    ]  # popped, so that memory is freed file by file


def _unknown_layout(table: Table, chosen: Layout | None) -> UnknownLayoutError:
    headers = ", ".join(repr(header[:40]) for header in table.headers[:20])
    if chosen:
        lacking = " or ".join(chosen.lacks(table.headers))
        return UnknownLayoutError(
            f"{table.name}: the layout {chosen.name!r} finds no column for {lacking} among {headers}."
        )
    return UnknownLayoutError(
        f"{table.name}: no known layout has the headers {headers}. "
        "Map its columns, or name them time, tag, condition and event."
    )


def _text(value: object) -> str | None:
    # JSON can carry half of a surrogate pair, which is no text at all.
    return None if value is None else str(value).encode(errors="replace").decode()
