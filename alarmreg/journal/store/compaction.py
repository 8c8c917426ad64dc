"""Compaction, which keeps reads quick. It changes no event, so it may run late, twice at once, or be killed at any point."""

import polars as pl
from django.utils import timezone

from alarmreg.core.models import Console
from alarmreg.journal.manifest import Manifest, MonthFiles, Part
from alarmreg.journal.models import Ledger, layouts_for
from alarmreg.journal.store import files
from alarmreg.journal.store.month_summaries import MonthSummaries
from alarmreg.journal.store.months import events_of
from alarmreg.journal.store.writer import locked_ledger

MAX_LOOSE_PARTS = 8
MAX_LOOSE_ROWS = 100_000  # that a reader is left to merge with others
MAX_CONTESTED_ROWS = 1_000  # likewise against the packs, which costs far more a row
FULL_PACK_ROWS = 100_000


def needs_compaction(manifest: Manifest) -> bool:
    return any(map(_needs_packing, manifest.months.values())) or bool(_months_without_summary(manifest))


def compact(console: Console) -> None:
    for key, month in _manifest(console).months.items():
        if _needs_packing(month):
            pack(console, key, month)
    _write_summaries(console, _manifest(console))


def pack(console: Console, key: str, seen: MonthFiles) -> None:
    """Merge a month into one file, and gather its loose parts into a pack, from which each can still be withdrawn."""
    began = timezone.now()
    place = _folder(console, key)
    events = events_of(seen, details=True)
    merged = files.write(place, events) if events.height else None
    packs = _repacked(place, seen)
    with locked_ledger(console) as ledger:
        files.check_within_grace(began)
        month = ledger.manifest.months.get(key, MonthFiles())
        count = len(seen.loose)  # those that came since stay loose
        if (month.loose[:count], month.merged, month.withdrawn) == seen.sources:
            month.loose = month.loose[count:]
            month.packs = packs
            month.merged = merged
            month.withdrawn = []
            if not month.has_files:
                ledger.manifest.months.pop(key, None)


def _folder(console: Console, key: str) -> str:
    return files.folder(files.site_folder(console.site), console.name, key)


def _manifest(console: Console) -> Manifest:
    return (Ledger.objects.filter(console=console).first() or Ledger()).manifest


def _needs_packing(month: MonthFiles) -> bool:
    sizes = sorted(part.rows for part in month.loose)
    to_merge = sum(sizes if month.merged else sizes[:-1])
    contested = sum(part.rows for part in month.loose if _overlaps_a_pack(part, month))
    too_much = len(sizes) > MAX_LOOSE_PARTS or to_merge > MAX_LOOSE_ROWS or contested > MAX_CONTESTED_ROWS
    return too_much or bool(month.withdrawn)


def _overlaps_a_pack(part: Part, month: MonthFiles) -> bool:
    return any(one.touches(part.first, part.last) for one in month.packs)


def _repacked(place: str, month: MonthFiles) -> list[Part]:
    """The month's packs with its loose parts added. Full packs stay as they are, unless they hold a withdrawn import."""
    packs = []
    gathered = []
    for part in month.packs:
        if part.rows >= FULL_PACK_ROWS and not month.withdrawn:
            packs.append(part)
            continue
        rows = files.read(part.name).filter(~pl.col("import_id").is_in(month.withdrawn))
        if rows.height < FULL_PACK_ROWS:
            gathered.append(rows)
        else:
            packs.append(part if rows.height == part.rows else files.write_part(place, rows))
    for loose in month.loose:
        import_id = pl.lit(loose.import_id, pl.Int64)
        source = pl.lit(loose.source, pl.Int32)
        gathered.append(files.read(loose.name).with_columns(import_id=import_id, source=source))
    if any(rows.height for rows in gathered):
        packs.append(files.write_part(place, pl.concat(gathered, how="diagonal")))
    return packs


def _months_without_summary(manifest: Manifest) -> list[str]:
    """The months that lack a summary. The last month needs none, and would lose it with the next batch."""
    earlier_months = sorted(manifest.months)[:-1]
    return [key for key in earlier_months if not manifest.months[key].outline]


def _write_summaries(console: Console, seen: Manifest) -> None:
    summaries = MonthSummaries(seen, layouts_for(console, seen))
    for key in _months_without_summary(seen):
        began = timezone.now()
        name = summaries.of(key).write(_folder(console, key))
        with locked_ledger(console) as ledger:
            files.check_within_grace(began)
            if ledger.manifest.sources_until(key) != seen.sources_until(key):
                return  # whoever changed them has asked for another compaction
            ledger.manifest.months[key].outline = name
