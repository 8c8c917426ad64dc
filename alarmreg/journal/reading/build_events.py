"""The second pass, over a whole table: true times, the order of events, coverage and the summary."""

from collections import Counter
from datetime import tzinfo

import polars as pl

from alarmreg.common.errors import InputError
from alarmreg.common.spans import Span
from alarmreg.journal import coverage
from alarmreg.journal.events import (
    DETAILS,
    FLAG_AND_HINT_COLUMNS,
    IMPLAUSIBLE_TIME,
    KIND,
    SCHEMA,
    STATE,
    WORD,
    WORD_CONTEXT,
    columns_in,
)
from alarmreg.journal.reading import (
    date_order,
    implausible_times,
    setting_changes,
    state_changes,
    suppression_words,
    utc_conversion,
)
from alarmreg.journal.reading.column_preview import preview_columns
from alarmreg.journal.reading.errors import UnknownWordsError
from alarmreg.journal.reading.layout import zone as zone_named
from alarmreg.journal.reading.options import ReadOptions
from alarmreg.journal.reading.parse_rows import ParsedRows
from alarmreg.journal.reading.results import JournalFile, Summary, split_by_console
from alarmreg.journal.reading.skipped_rows import SkippedRows, describe_rows
from alarmreg.journal.reading.timestamps import DAY_US, MINUTE_US
from alarmreg.journal.reading.title_zone import zone_of_file
from alarmreg.tabular.dates import DateOrder

MAX_UNKNOWN_SHARE = 0.05
MAX_REJECTED_SHARE = 0.05
ALWAYS_TOLERATED_REJECTIONS = 10
ROWS_TO_SHOW_PRECISION = 10
MAX_WORDS = 100
UNKNOWN_WORDS = "an event word that the layout does not know"
ENDS = {"ack_time": "ack", "off_time": "return"}


def build_journal_file(draft: ParsedRows, order: DateOrder | None, options: ReadOptions) -> JournalFile:
    """The events, coverage and summary of a parsed table."""
    name = draft.table.name
    layout = draft.layout
    skipped = draft.tally
    zone = zone_of_file(draft.table.title_lines, zone_named(layout.timezone or options.timezone), skipped)
    rows = _rows_in_utc(draft, order, zone)
    _check_rejections(name, rows.height, skipped)
    if layout.restart_tag:
        rows = state_changes.with_restarts(rows, layout.restart_tag)
    if STATE in rows.columns:
        rows = state_changes.with_kinds(rows)
    used = dict(rows["kind"].value_counts().sort("kind").iter_rows())
    _check_words(name, used, skipped)
    suppression_words.warn_of_unnamed_suppression(rows, skipped)
    if layout.row_cap and layout.row_cap * 0.99 <= rows.height + _rejected_count(skipped) <= layout.row_cap + 1:
        skipped.warnings.append(
            f"Such reports stop at {layout.row_cap:,} rows, so this one may be cut off. Export shorter ranges."
        )
    if layout.advice:
        skipped.warnings.append(layout.advice)
    events = _with_ends(rows, skipped)
    events = implausible_times.with_late_acks_marked(events, implausible_times.ack_delays_us(rows), skipped)
    kept = [*SCHEMA, "console", *DETAILS, STATE, *FLAG_AND_HINT_COLUMNS, WORD, WORD_CONTEXT, IMPLAUSIBLE_TIME]
    events = setting_changes.with_settings(events.select(columns_in(events, kept)))
    events = events.with_columns(pl.col("time").cast(SCHEMA["time"]).set_sorted())
    times = events["time"]
    spans = coverage.covered(coverage.covering_times(events), *options.declared)
    summary = Summary(
        name=name,
        layout=layout.name,
        rows=skipped.rows,
        used=used,
        ignored=dict(sorted(skipped.ignored.items())),
        rejected=list(skipped.rejected.values()),
        events=events.height,
        equal_rows=_equal_rows(events),
        unknown_words=dict(_commonest_words(skipped.unknown_words)),
        first=times[0] if events.height else None,
        last=times[-1] if events.height else None,
        gaps=list(coverage.gaps(spans)),
        warnings=skipped.all_warnings() + _coverage_warnings(events, spans, options),
    )
    return JournalFile(name, layout, events, spans, summary, options.declared, preview_columns(draft, rows))


def _rows_in_utc(parsed: ParsedRows, order: DateOrder | None, zone: tzinfo) -> pl.DataFrame:
    """The rows oldest first, with each time as microseconds in UTC."""
    roles = columns_in(parsed.rows, ["time", *ENDS])
    wall_times = [date_order.wall_times(parsed, role, order).alias(role) for role in roles]
    are_utc = [pl.col(role).struct["utc"].alias(f"{role}_utc") for role in roles]
    rows = parsed.rows.with_columns(*wall_times, *are_utc)
    if "console" not in rows.columns:
        rows = rows.with_columns(console=pl.lit(None, pl.Categorical))
    if rows["time"].has_nulls():
        parsed.tally.reject("the time has no date", rows.filter(pl.col("time").is_null())["line"])
        rows = rows.drop_nulls("time")
    _check_precision(parsed, rows["time"])
    if utc_conversion.runs_backwards(rows["time"]):
        rows = rows.reverse()
    starts = utc_conversion.to_utc(rows.select("line", "console", "time", utc="time_utc"), zone, parsed.tally)
    ends = {}
    for role in roles[1:]:
        ends[role] = utc_conversion.to_utc_after(rows.select(time=role, utc=f"{role}_utc"), starts, zone)
    rows = rows.with_columns(time=starts, **ends)
    if starts.is_sorted():
        return rows
    return implausible_times.with_out_of_order_rows_marked(rows, parsed.tally).sort("time", maintain_order=True)


def _check_precision(parsed: ParsedRows, times: pl.Series) -> None:
    """Refuse dates without times, and warn of times without seconds, which is how Excel often saves them."""
    if len(times) < ROWS_TO_SHOW_PRECISION or _has_seconds(times.head(100)) or _has_seconds(times):
        return
    if (times % DAY_US == 0).all() and times.n_unique() > 1:
        raise InputError(f"{parsed.table.name}: the rows have a date but no time of day. Map the column that holds it.")
    if times.n_unique() >= ROWS_TO_SHOW_PRECISION:
        parsed.tally.warnings.append("The times have no seconds, so chattering and fleeting alarms may be miscounted.")


def _has_seconds(times_us: pl.Series) -> bool:
    return (times_us % MINUTE_US != 0).any()


def _with_ends(rows: pl.DataFrame, skipped: SkippedRows) -> pl.DataFrame:
    """The rows with an event added for each occurrence's acknowledgement and return."""
    roles = columns_in(rows, ENDS)
    if not roles:
        return rows
    # Where occurrences start together, one that is over at once must not close another that lasts.
    rows = rows.sort("time", roles[-1], nulls_last=True, maintain_order=True).with_row_index("occurrence")
    parts = [rows]
    for role in roles:
        early = rows.filter(pl.col(role) < pl.col("time"))["line"]
        skipped.doubt(f"the {ENDS[role]} comes before the alarm, and is left out", early)
        ended = rows.filter(pl.col(role) >= pl.col("time"), pl.col("kind") == "alarm")
        parts.append(ended.with_columns(time=role, kind=pl.lit(ENDS[role], KIND)))
    return pl.concat(parts).sort("time", "occurrence", maintain_order=True)


def _rejected_count(skipped: SkippedRows) -> int:
    return sum(rejection.rows for rejection in skipped.rejected.values())


def _check_rejections(name: str, used: int, skipped: SkippedRows) -> None:
    """Refuse a file that has lost many of its rows, since it would look calmer than the plant was."""
    rejected = _rejected_count(skipped)
    tolerated = max(ALWAYS_TOLERATED_REJECTIONS, MAX_REJECTED_SHARE * (used + rejected)) if used else 0
    if rejected > tolerated:
        causes = "; ".join(map(describe_rows, skipped.rejected.values()))
        raise InputError(f"{name}: too many rows cannot be read to trust the rest. {causes}.")


def _check_words(name: str, used: dict[str, int], skipped: SkippedRows) -> None:
    if not skipped.unknown_words:
        return
    rows = sum(used.values())
    if skipped.unknown_words.total() > MAX_UNKNOWN_SHARE * rows or "alarm" not in used:
        found = _describe_unknown_words(skipped.unknown_words, rows)
        raise UnknownWordsError(f"{name}: {found}. Map these words, or name another --layout.")
    skipped.warnings.append(unknown_words_warning(skipped.unknown_words, rows))


def unknown_words_warning(words: Counter[str], rows: int) -> str:
    found = _describe_unknown_words(words, rows)
    return f"{found}. They count as `other`, and leave their alarm's state unknown until they are mapped."


def _describe_unknown_words(words: Counter[str], rows: int) -> str:
    commonest = ", ".join(f"{word!r} ({count:,})" for word, count in _commonest_words(words)[:10])
    return f"{words.total():,} of {rows:,} rows have {UNKNOWN_WORDS}: {commonest}"


def _commonest_words(words: Counter[str]) -> list[tuple[str, int]]:
    commonest = sorted(words.items(), key=lambda item: (-item[1], item[0]))
    return [(word[:80], count) for word, count in commonest[:MAX_WORDS]]


def _equal_rows(events: pl.DataFrame) -> int:
    """How many events repeat an earlier one exactly."""
    time = pl.col("time")
    repeats = events.select(time == time.shift()).to_series().fill_null(False)
    together = events.select(*SCHEMA, "console").filter(repeats | repeats.shift(-1, fill_value=False))
    return together.height - together.select(pl.all().to_physical()).hash_rows().n_unique()


def _coverage_warnings(events: pl.DataFrame, spans: tuple[Span, ...], options: ReadOptions) -> list[str]:
    if events.is_empty():
        return ["There are no rows below the header."]
    if IMPLAUSIBLE_TIME in events.columns:
        events = events.filter(~pl.col(IMPLAUSIBLE_TIME))
    times = events["time"]
    (start, end) = options.declared
    warnings = []
    outside = 0
    if start:
        outside += int((times < start).sum())
    if end:
        outside += int((times >= end).sum())
    if outside:
        warnings.append(f"Events outside the declared range, which add no covered time: {outside:,}.")
    consoles = split_by_console(events.select("time", "console"), "")
    if len(consoles) == 1:
        return warnings + coverage.silence_warnings(times, spans)
    for name, own in sorted(consoles.items()):
        found = coverage.silence_warnings(own["time"], coverage.covered(own["time"], start, end))
        if not (start and end) and times[-1] - own["time"][-1] > coverage.MAX_SILENCE:
            found.append(f"Its rows stop at {own['time'][-1]:%Y-%m-%d %H:%M} UTC, long before the file does.")
        for warning in found:
            warnings.append(f"Console {name or '(none)'}: {warning}")
    return warnings
