"""Merging many files into one journal for each console. Retries, overlaps and the order of arrival change nothing."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

import polars as pl

from alarmreg.common.spans import Span, union
from alarmreg.journal.events import HINTS, SCHEMA, STATE, Journal, columns_in, hints_a_start, subject_columns
from alarmreg.journal.reading import JournalFile
from alarmreg.journal.reading.state_changes import IDENTITY_BITS, with_implied_events, with_kinds

IDENTITY = ["console", "time", "tag", "condition"]


def by_console(files: Iterable[JournalFile], *, default: str = "") -> dict[str, Journal]:
    """One merged journal for each console that the files name.

    Rows that name no console go to `default`. Names that differ only in case are one console.
    """
    parts = defaultdict(list)
    for file in files:
        for name, journal in file.journals(default=default).items():
            parts[name.casefold()].append((name, journal))
    journals = {}
    for _, named in sorted(parts.items()):
        frames = []
        spans: list[Span] = []
        for _, journal in named:
            frames.append(journal.events)
            spans += journal.coverage
        spelling = min(name for name, _ in named)
        journals[spelling] = Journal(with_implied_events(merge(frames)), union(spans))
    return journals


def merge(frames: Iterable[pl.DataFrame]) -> pl.DataFrame:
    """Frames of events, each oldest first, as one. An event counts as often as the frame with the most of it has it."""
    frames = list(frames)
    filled = [frame for frame in frames if frame.height]
    if len(filled) < 2:
        return next(iter(filled or frames), SCHEMA.to_frame())
    groups = _overlapping_groups(_in_order(filled))
    events = pl.concat(map(_merge_group, groups), how="diagonal")
    return with_kinds(events) if STATE in events.columns else events


def _in_order(frames: Sequence[pl.DataFrame]) -> list[pl.DataFrame]:
    """The frames sorted by first and last event, and where those are the same by content, never by arrival."""
    extents = [(frame["time"][0], frame["time"][-1]) for frame in frames]
    counts = Counter(extents)
    keys = []
    for extent, frame in zip(extents, frames, strict=True):
        tie_breaker = _digest(frame) if counts[extent] > 1 else 0
        keys.append((*extent, tie_breaker))
    order = sorted(range(len(frames)), key=keys.__getitem__)
    return [frames[index] for index in order]


def _digest(frame: pl.DataFrame) -> int:
    texts = frame.with_columns(pl.col(pl.Categorical).cast(pl.String))  # category numbers differ from run to run
    return int((texts.with_row_index().hash_rows() // 2**32).sum())


def _overlapping_groups(frames: Sequence[pl.DataFrame]) -> Iterator[list[pl.DataFrame]]:
    """The sorted frames in groups whose times overlap."""
    group = [frames[0]]
    reach = frames[0]["time"][-1]
    for frame in frames[1:]:
        if frame["time"][0] > reach:
            yield group
            group = []
        group.append(frame)
        reach = max(reach, frame["time"][-1])
    yield group


def _merge_group(group: Sequence[pl.DataFrame]) -> pl.DataFrame:
    if all(frame.equals(group[0]) for frame in group[1:]):  # one file, or retries of it
        return group[0]
    numbered = []
    for number, frame in enumerate(group):
        numbered.append(frame.with_columns(_file=pl.lit(number, pl.UInt32)))
    rows = pl.concat(numbered, how="diagonal")
    # Stable, so within an instant the file that began earlier comes first, and each file keeps its own order.
    rows = rows.sort("time", maintain_order=True)
    time = pl.col("time")
    file = pl.col("_file")
    shared = ((time == time.shift()) & (file != file.shift())).fill_null(False)
    contested = rows.with_row_index("_row").filter(time.is_in(time.filter(shared).implode()))
    if contested.is_empty():
        return rows.drop("_file")
    keep = pl.repeat(True, rows.height, eager=True).scatter(_duplicate_rows(contested), False)
    return rows.drop("_file").filter(keep)


def _duplicate_rows(rows: pl.DataFrame) -> pl.Series:
    """The rows that another file has too.

    The copy that stays is one flagged as shelved, suppressed or out of service, then one that hints at that, then one
    with a quality or a change mask, or else that of the file which holds most of the instant, and so its order.
    """
    event_code = pl.col("kind").to_physical().cast(pl.Int16)
    if STATE in rows.columns:
        event_code = pl.coalesce(-1 - (pl.col(STATE) & IDENTITY_BITS).cast(pl.Int16), event_code)
    key = [*columns_in(rows, IDENTITY), *subject_columns(rows), "_what"]
    runs = rows.select(pl.struct("time", "_file").rle().struct["len"]).to_series()
    rows_at_instant = pl.select(pl.lit(runs).repeat_by(runs).explode()).to_series()
    unavailable_rank = (
        pl.col("hidden").cast(pl.UInt8) * 2 + hints_a_start() if HINTS in rows.columns else pl.col("hidden")
    )
    has_more_bits = pl.col(STATE).fill_null(0) > IDENTITY_BITS if STATE in rows.columns else pl.lit(False)
    rows = rows.with_columns(
        _what=event_code, _held=rows_at_instant, _fuller=has_more_bits, hidden=unavailable_rank
    ).select("_row", "_file", "_held", "_fuller", "hidden", pl.col(key).to_physical())
    # Equal rows inside one file are numbered, so that each is an event of its own. They are few.
    equal = rows.with_row_index("_at").filter(pl.col("_held") > 1).filter(pl.struct(*key, "_file").is_duplicated())
    numbers = equal.select(pl.int_range(pl.len(), dtype=pl.UInt32).over(*key, "_file")).to_series()
    rows = rows.with_columns(_repeat=pl.zeros(rows.height, pl.UInt32, eager=True).scatter(equal["_at"], numbers))
    rows = rows.sort("time", "hidden", "_fuller", "_held", descending=[False, True, True, True], maintain_order=True)
    return rows.filter(~pl.struct(*key, "_repeat").is_first_distinct())["_row"]
