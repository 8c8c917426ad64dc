"""`alarmreg kpi`: the KPIs of journal files, with no database and nothing written."""

import argparse
import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import format_number, pluralize_count
from alarmreg.common.spans import Span
from alarmreg.journal.coverage import silence_warnings
from alarmreg.journal.events import Journal
from alarmreg.journal.grouped_warnings import group_warnings, warnings_of_files
from alarmreg.journal.merge import by_console
from alarmreg.journal.reading import LAYOUTS, Layout, ReadOptions, Summary, read_journals
from alarmreg.journal.reading.files import Progress
from alarmreg.journal.reading.layout_files import layout_in_file
from alarmreg.register.thresholds import Targets, Thresholds
from alarmreg.tabular.dates import ORDERS
from assessments.kpis.analysis import Analysis, KpiResult, compare_with_targets
from assessments.kpis.results import KPI_VERSION, Kpis

STATUS_WORDS = {"pass": "met", "fail": "MISSED", "unknown": "unknown", None: ""}
PROGRESS_WIDTH = 70


def main(arguments: list[str]) -> None:
    args = argument_parser().parse_intermixed_args(arguments)
    with terminal_progress() as progress:
        summaries, journals = read_consoles(args, progress)
        progress(1, "Working out the KPIs")
        kpis = {name: Analysis(journal).figures for name, journal in journals.items()}
    warnings = journal_warnings(summaries, journals)
    print_warnings(warnings)
    if args.json:
        consoles = [console_as_json(name, journals[name], kpis[name]) for name in journals]
        print_json(consoles, summaries, warnings)
    else:
        lines = []
        for name, journal in journals.items():
            lines += _table(name, journal, kpis[name])
        print_lines([*lines, *map(accounting, summaries)])


def add_journal_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading journals")
    layouts = f"one of {', '.join(LAYOUTS)}; guess; or a saved layout's FILE.json (default: told from the header)"
    group.add_argument("--layout", type=_layout, metavar="NAME", help=layouts)
    group.add_argument(
        "--timezone", default="UTC", metavar="ZONE", help="the zone of times without an offset (default: UTC)"
    )
    group.add_argument("--date-order", choices=ORDERS, help="the order of day and month, where no date shows it")
    group.add_argument(
        "--from", dest="start", type=_moment, metavar="TIME", help="no event from this time on is missing"
    )
    group.add_argument(
        "--to",
        dest="end",
        type=_moment,
        metavar="TIME",
        help="no event before this time is missing (a date means 00:00)",
    )


def read_options(args: argparse.Namespace) -> ReadOptions:
    """How to read the journals: without descriptions and values, which no KPI needs."""
    return ReadOptions(args.layout, args.timezone, args.date_order, args.start, args.end, details=False)


@contextmanager
def terminal_progress() -> Iterator[Progress]:
    """One line on standard error that rewrites itself and is gone at the end. Nothing, unless that is a terminal."""

    def show(text: str) -> None:
        if sys.stderr.isatty():
            print(f"\r{printable(text):{PROGRESS_WIDTH}.{PROGRESS_WIDTH}}\r", end="", file=sys.stderr, flush=True)

    try:
        yield lambda share, doing: show(f"{share:4.0%} {doing}")
    finally:
        show("")


def argument_parser() -> argparse.ArgumentParser:
    description = (
        "Print the ISA-18.2 KPIs of each console. "
        "It measures all that the files cover, with the default limits. "
        "It needs no database and writes nothing. Warnings go to standard error."
    )
    parser = argparse.ArgumentParser("alarmreg kpi", description=description)
    parser.add_argument("journals", type=Path, nargs="+", metavar="JOURNAL")
    parser.add_argument(
        "--json",
        action="store_true",
        help="print `consoles` with their KPIs and `coverage`, `files` with the account of every row, and `warnings`; "
        "an unknown KPI is null",
    )
    add_journal_options(parser)
    return parser


def _layout(text: str) -> str | Layout:
    try:
        return layout_in_file(Path(text)) if text.lower().endswith(".json") else text
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _moment(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time such as 2026-06-01 or 2026-06-01T06:00") from None


def read_consoles(args: argparse.Namespace, progress: Progress) -> tuple[list[Summary], dict[str, Journal]]:
    """Each file's summary and each console's journal. The files' own frames are let go before the analysis."""
    files = read_journals(args.journals, read_options(args), progress)
    return [file.summary for file in files], by_console(files)


def journal_warnings(summaries: Sequence[Summary], journals: dict[str, Journal]) -> list[str]:
    already_given: set[str] = set()
    for summary in summaries:
        already_given.update(summary.warnings)
    warnings = warnings_of_files(summaries, always_named=True)
    for name, journal in journals.items():
        # No file knows of the gaps between files.
        gaps = silence_warnings(journal.events["time"].clear(), journal.coverage)
        warnings += group_warnings((name, gap) for gap in gaps if gap not in already_given)
    return warnings


def console_as_json(name: str, journal: Journal, kpis: Kpis) -> dict[str, object]:
    coverage = [[start.isoformat(), end.isoformat()] for start, end in journal.coverage]
    return {"console": name, **kpis.model_dump(), "coverage": coverage}


def print_warnings(warnings: Sequence[str]) -> None:
    for warning in warnings:
        print(f"warning: {printable(warning)}", file=sys.stderr)


def print_json(consoles: Sequence[object], summaries: Sequence[Summary], warnings: Sequence[str]) -> None:
    files = [summary.model_dump(mode="json") for summary in summaries]
    result = {"consoles": consoles, "files": files, "warnings": warnings, "figures_version": KPI_VERSION}
    print(json.dumps(result, indent=2))


def print_lines(lines: Sequence[str]) -> None:
    for line in lines:
        print(printable(line))


def heading(name: str, spans: Sequence[Span]) -> str:
    """A console's name, and the time that its journal covers."""
    extent = f"{spans[0].start:%Y-%m-%d %H:%M} to {spans[-1].end:%Y-%m-%d %H:%M} UTC" if spans else "no time covered"
    return f"{name or 'Unnamed console'}: {extent}"


def _table(name: str, journal: Journal, kpis: Kpis) -> list[str]:
    shares = []
    for priority, count in kpis.priority_mix.items():
        shares.append(f"{priority} {count / kpis.annunciated:.1%}")
    mix = ", ".join(shares)
    return [
        heading(name, journal.coverage),
        *map(_row, compare_with_targets(kpis, Targets(), Thresholds())),
        f"  Priority mix: {mix or 'no annunciations'}",
        "",
    ]


def _row(result: KpiResult) -> str:
    value = "unknown" if result.value is None else format_number(result.value) + result.unit
    eemua = result.eemua and f"EEMUA 191: {result.eemua}"
    return f"  {result.label:24}{value:>11}  {result.target:13}{STATUS_WORDS[result.status]:9}{eemua}".rstrip()


def accounting(summary: Summary) -> str:
    """One line that says what became of every row of a file."""
    parts = [f"{sum(summary.used.values()):,} used"]
    for reason, count in summary.ignored.items():
        parts.append(f"{count:,} ignored ({reason})")
    for rejected in summary.rejected:
        parts.append(f"{rejected.rows:,} rejected ({rejected.cause}, first on line {rejected.lines[0]})")
    return f"{summary.name}, read as {summary.layout}: {pluralize_count(summary.rows, 'row')}; {', '.join(parts)}"


def printable(text: str) -> str:
    """Text that can neither steer the terminal nor fail in its encoding, as a name from a file might."""
    encoding = sys.stdout.encoding or "utf-8"
    shown = ""
    for character in text:
        shown += character if character.isprintable() else " "
    return shown.encode(encoding, "replace").decode(encoding)
