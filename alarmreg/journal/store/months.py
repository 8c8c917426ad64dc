"""A month's events, from whatever mix of loose, packed and merged files holds them just now."""

from collections.abc import Iterable, Sequence

import polars as pl

from alarmreg.journal.events import DETAILS, OPTIONAL, STATE, WORD_CONTEXT, columns_in
from alarmreg.journal.manifest import MonthFiles
from alarmreg.journal.merge import merge
from alarmreg.journal.store import files

ORIGIN = ["import_id", "source"]


def events_of(month: MonthFiles, *, details: bool) -> pl.DataFrame:
    """A month's events: exactly what merging every file in force would give, however much was merged beforehand."""
    if not month.merged and len(month.loose) == 1:
        return files.read(month.loose[0].name, details=details)
    # With their details in any case, which can decide the order of files that are otherwise alike.
    loose = [files.read(part.name) for part in month.loose]
    events = _amended(month, files.read(month.merged, details=details), loose) if month.merged else merge(loose)
    return events if details else events.drop(DETAILS.names(), strict=False)


def without_empty_columns(events: pl.DataFrame) -> pl.DataFrame:
    """The events without empty optional columns, so that the same rows always have the same columns."""
    optional = [STATE, *OPTIONAL, WORD_CONTEXT]
    empty = [name for name in columns_in(events, optional) if not events[name].count()]
    return events.drop(empty)


def _amended(month: MonthFiles, merged: pl.DataFrame, loose: Sequence[pl.DataFrame]) -> pl.DataFrame:
    """The merged events, with the loose parts added and the withdrawn imports taken out.

    Merging settles each instant from the files that have it, so only the instants that changed are merged anew.
    """
    if not loose and not month.withdrawn:
        return merged
    withdrawn = pl.col("import_id").is_in(month.withdrawn)
    withdrawn_rows = []
    if month.withdrawn:
        for pack in month.packs:
            withdrawn_rows.append(files.read(pack.name, details=False).filter(withdrawn))
    changed = pl.concat(frame["time"] for frame in [*loose, *withdrawn_rows]).unique().sort()
    places = merged["time"].search_sorted(changed).clip(upper_bound=merged.height - 1)
    contested = changed.filter(merged["time"].gather(places) == changed)
    if contested.is_empty():
        return _interleaved(merged, merge(loose))
    settled = merge([*_packed_files_at(month, contested), *loose]).filter(_at(changed))
    return _interleaved(merged.filter(~_at(contested)), settled)


def _packed_files_at(month: MonthFiles, instants: pl.Series) -> Iterable[pl.DataFrame]:
    """The packed files in force that have any of these instants, each as it was when loose."""
    for pack in month.packs:
        if pack.touches(instants[0], instants[-1]):
            rows = files.read(pack.name).filter(~pl.col("import_id").is_in(month.withdrawn))
            rows = rows.join(rows.filter(_at(instants)).select(ORIGIN), on=ORIGIN, how="semi", maintain_order="left")
            yield from map(without_empty_columns, rows.partition_by(ORIGIN, include_key=False))


def _at(instants: pl.Series) -> pl.Expr:
    return pl.col("time").is_in(instants.implode())


def _interleaved(some: pl.DataFrame, others: pl.DataFrame) -> pl.DataFrame:
    """Two frames that share no instant as one, oldest first."""
    events = pl.concat([some, others], how="diagonal")
    return without_empty_columns(events if events["time"].is_sorted() else events.sort("time", maintain_order=True))
