"""Reads a piece here as the site will, to show it to a person or to learn its times."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from alarmreg.collector.config import JournalConfig
from alarmreg.collector.site_settings import SiteSettings
from alarmreg.common.formatting import pluralize_count
from alarmreg.journal.reading import JournalFile, read_journals
from alarmreg.journal.reading.skipped_rows import describe_rows
from alarmreg.tabular import read_tables

SAMPLE_ROWS = 10


def read_piece(name: str, data: bytes, config: JournalConfig, site: SiteSettings) -> list[JournalFile]:
    with TemporaryDirectory() as scratch:
        path = Path(scratch, "piece")
        path.write_bytes(data)
        layout = site.named_layout(config)
        if layout is None and site.layouts:
            table = next(read_tables(path, recognise=lambda cells: bool(site.layout_for(config, cells)), name=name))
            layout = site.layout_for(config, table.headers)
        return read_journals([path], site.read_options(config, layout), names=[name])


def describe_reading(file: JournalFile) -> Iterator[str]:
    summary = file.summary
    yield f"{file.name}: {pluralize_count(summary.rows, 'row')}, read with the layout {summary.layout}."
    used = [column for column in file.columns if column.column]
    roles = ", ".join(f"{column.header} → {column.column}" for column in used)
    yield f"Columns: {roles}."
    rows = [["Time (UTC)", "Tag", "Condition", "Event", "Priority"]]
    for time, *cells in file.events.tail(SAMPLE_ROWS).select("time", "tag", "condition", "kind", "priority").rows():
        rows.append([f"{time:%Y-%m-%d %H:%M:%S}", *cells])
    yield from aligned(rows)
    for rejection in summary.rejected:
        yield f"Rejected: {describe_rows(rejection)}."
    for warning in summary.warnings:
        yield f"Warning: {warning}"


def aligned(rows: Sequence[Sequence[str | None]]) -> Iterator[str]:
    """The lines of a table."""
    widths = []
    for column in zip(*rows, strict=True):
        widths.append(max(len(cell or "") for cell in column))
    for row in rows:
        cells = [cell or "" for cell in row]
        yield "  ".join(map(str.ljust, cells, widths)).rstrip()
