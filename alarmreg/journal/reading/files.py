"""Reading journal files, and batches of rows that came as JSON."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

import polars as pl

from alarmreg.common.errors import InputError
from alarmreg.journal.reading.build_events import build_journal_file
from alarmreg.journal.reading.date_order import date_orders
from alarmreg.journal.reading.errors import UnknownLayoutError
from alarmreg.journal.reading.layout import Layout
from alarmreg.journal.reading.mapping import checked_guess, describe_layout
from alarmreg.journal.reading.options import GUESS, ReadOptions
from alarmreg.journal.reading.parse_rows import THREADS, ParsedRows, parse_table
from alarmreg.journal.reading.remap_words import with_saved_words
from alarmreg.journal.reading.results import JournalFile
from alarmreg.journal.reading.samples import sample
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
    report = progress or _ignore_progress
    parsed_tables: list[ParsedRows] = []
    named = list(zip(paths, names or [path.name for path in paths], strict=True))
    pool = ThreadPoolExecutor(THREADS)
    try:
        # A large file is shared between threads by its batches, and small ones file by file.
        started = {}
        for number, (path, name) in enumerate(named):
            if len(paths) > 1 and _is_small_text(path):
                tables = _parse_file(path, name, options, _ignore_progress)
                started[number] = pool.submit(list[ParsedRows], tables)
        for number, (path, name) in enumerate(named):

            def report_path(share: float, doing: str, before: int = number) -> None:
                report(FIRST_PASS_SHARE * (before + share) / len(paths), doing)

            if number in started:
                parsed_tables += started.pop(number).result()
                report_path(1, f"Reading {name}")
            else:
                parsed_tables += _parse_file(path, name, options, report_path)
    finally:
        pool.shutdown(cancel_futures=True)
    report(FIRST_PASS_SHARE, "Putting events in order")
    files = _build_files(parsed_tables, options)
    report(1.0, "Read")
    return files


def read_rows(rows: Sequence[Mapping[str, object]], options: ReadOptions, *, name: str = "events") -> JournalFile:
    """Read objects whose keys are a layout's headers, by default the native one's. The first is line 1."""
    layout = options.chosen_layout or LAYOUTS["native"]
    limits.check(len(rows), limits.ROWS_ONE_BY_ONE, "rows", name)
    for line, row in enumerate(rows, 1):
        if not isinstance(row, Mapping) or any(isinstance(value, dict | list) for value in row.values()):
            raise InputError(f"{name}, item {line}: must be an object whose values are text or numbers.")
    headers = _headers_of(rows, layout)
    limits.check(len(headers), limits.COLUMNS, "columns", name)
    cells = {}
    for index, header in enumerate(headers):
        cells[str(index)] = [_text(row.get(header)) for row in rows]
    frame = pl.DataFrame(cells, schema=dict.fromkeys(cells, pl.String)).with_row_index("line", offset=1)
    table = Table(name, headers, [], False, True, None, read=lambda _bare_text: iter([Batch(frame, 1.0)]))
    if layout.lacks(headers):
        raise _unknown_layout(table, layout)
    if not options.chosen_layout:
        layout = with_saved_words(layout, options.saved, headers)
    return _build_files([parse_table(table, layout, options, lambda _share: None)], options)[0]


def _ignore_progress(_share: float, _doing: str) -> None:
    pass


def _headers_of(rows: Sequence[Mapping[str, object]], layout: Layout) -> list[str]:
    """Every key of the rows, in the order first met. Without rows, the layout's own headers."""
    if rows:
        return list(dict.fromkeys(chain.from_iterable(rows)))
    keys: list[str] = []
    for names in layout.columns.values():
        keys += names[:1]
    return list(dict.fromkeys(keys))


def layout_of(headers: Sequence[str], chosen: Layout | None) -> Layout | None:
    if chosen:
        return None if chosen.lacks(headers) else chosen
    return recognise(headers)


def _parse_file(path: Path, name: str, options: ReadOptions, report: Progress) -> Iterator[ParsedRows]:
    """The parsed rows of each journal table in a file."""
    chosen = options.chosen_layout
    guess = _guess(path, name) if options.layout == GUESS else None

    def layout_for(headers: Sequence[str]) -> Layout | None:
        return layout_of(headers, chosen) or (guess and layout_of(headers, guess))

    tables = list(read_tables(path, recognise=lambda cells: bool(layout_for(cells)), name=name))
    journals = []
    for table in tables:
        if layout := layout_for(table.headers):
            journals.append((table, layout))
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
        parsed = parse_table(table, extended, options, report_table)
        parsed.tally.warnings += _warnings_of_guesses(table, layout if layout is guess else None)
        if number == 0:
            parsed.tally.warnings += [f"{other.name} is not a journal, and was left out." for other in others]
        yield parsed


def _warnings_of_guesses(table: Table, guessed_layout: Layout | None) -> list[str]:
    warnings = []
    if guessed_layout:
        meanings = guessed_layout.words
        words = [f"{word!r} as {meaning}" for word, meaning in meanings.items()]
        events = ", ".join(words) or "each row as an alarm"
        warnings.append(f"The layout was guessed: {describe_layout(guessed_layout)}; {events}.")
    if table.guessed_encoding:
        warnings.append(
            f"The text was taken to be {table.guessed_encoding}. If it reads wrongly, save the file as UTF-8."
        )
    return warnings


def _is_small_text(path: Path) -> bool:
    """Whether this is a small text file. An archive or a workbook may unpack to any size."""
    try:
        if not path.is_file() or path.stat().st_size >= SMALL_BYTES:
            return False
        with path.open("rb") as file:
            return not file.read(4).startswith((ZIP, GZIP, XLS))
    except OSError:
        return False


def _guess(path: Path, name: str) -> Layout | None:
    seen = sample(path, name=name)
    return None if recognise(seen.headers) else checked_guess(seen)


def _may_be_a_journal(table: Table) -> bool:
    """Whether a table that no layout fits looks like one of events.

    Leaving out a table of events would make the plant look calmer, so only one without times may be.
    """
    has_a_time = pl.any_horizontal(pl.exclude("line").str.contains(r"\d:\d\d|^\d{5,}[.,]\d|^\d{10}")).fill_null(False)
    timed: list[bool] = []
    for frame, _ in islice(table.batches(bare_text=True), 1):
        timed += frame.head(100).select(has_a_time).to_series().to_list()
    return len(table.headers) >= MIN_JOURNAL_COLUMNS and sum(timed) * 4 > len(timed)


def _build_files(parsed_tables: list[ParsedRows], options: ReadOptions) -> list[JournalFile]:
    shorten_tags(parsed_tables, options.short_tags)
    orders = date_orders(parsed_tables, options.date_order)
    files = []
    for order in orders:
        parsed = parsed_tables.pop(0)  # to free memory file by file
        files.append(replace(build_journal_file(parsed, order, options), short_tags=parsed.short_tags))
    return files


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
