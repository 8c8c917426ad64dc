"""Reading and writing Parquet files through Django's storage."""

import io
import uuid
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from zlib import crc32

import polars as pl
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.utils import timezone
from django.utils.text import slugify

from alarmreg.core.models import Site
from alarmreg.journal.events import DETAILS, KIND, STATE
from alarmreg.journal.format_version import FORMAT, FORMAT_KEY, check_format
from alarmreg.journal.manifest import Part
from alarmreg.journal.reading.setting_changes import with_settings
from alarmreg.names import fold

GRACE = timedelta(hours=1)  # for which a file that no ledger names is left alone


def site_folder(site: Site) -> str:
    """The folder of a site's events.

    Marked with the start of the site's audit trail, so that another database on this storage clears nothing of it.
    """
    first = site.audit_entries.values_list("digest", flat=True).get(sequence=1)
    return f"events/{site.slug}-{first[:8]}"


def folder(site_folder: str, console_name: str, month: str) -> str:
    """The folder of a console's month.

    By the console's name, since a new console has no number until its import is committed.
    """
    key = fold(console_name)
    return f"{site_folder}/{slugify(key)[:30] or 'console'}-{crc32(key.encode()):08x}/{month}"


def write(place: str, frame: pl.DataFrame) -> str:
    content = io.BytesIO()
    frame.write_parquet(content, compression="lz4", statistics=False, metadata={FORMAT_KEY: str(FORMAT)})
    return default_storage.save(f"{place}/{uuid.uuid4().hex}.parquet", ContentFile(content.getvalue()))


def write_part(place: str, frame: pl.DataFrame) -> Part:
    first, last = frame.select(first=pl.col("time").min(), last=pl.col("time").max()).row(0)
    return Part(name=write(place, frame), rows=frame.height, first=first, last=last)


def read(name: str, *, details: bool = True) -> pl.DataFrame:
    with default_storage.open(name) as file:
        content = file.read()
    found = pl.read_parquet_metadata(content).get(FORMAT_KEY)
    check_format(found, f"The file {name}")
    events = _from_format_1(content).lazy() if found in (None, "1") else pl.scan_parquet(content)
    events = events.with_columns(pl.col("kind").cast(KIND))  # a file may be older than some of the kinds
    return events.drop([] if details else DETAILS.names(), strict=False).collect()


def _from_format_1(content: bytes) -> pl.DataFrame:
    """The events of a file of format 1, in today's format.

    It has fewer kinds, a narrower state, and a change's setting only in its description and value.
    """
    events = pl.read_parquet(content)
    events = events.with_columns(pl.col("kind").cast(pl.String).cast(KIND))
    if STATE in events.columns:
        events = events.with_columns(pl.col(STATE).cast(pl.UInt16))
    return with_settings(events)


def check_within_grace(written_since: datetime) -> None:
    """Refuse to use files that were written so long ago that they may have been deleted as orphans.

    Call it before naming new files in a ledger. A writer can be held up, as on a sleeping laptop.
    """
    if timezone.now() - written_since >= GRACE:
        raise TimeoutError("The files were written too long ago.")


def list_files(place: str) -> Iterator[str]:
    with suppress(FileNotFoundError):
        folders, names = default_storage.listdir(place)
        for name in names:
            if name.endswith(".parquet"):
                yield f"{place}/{name}"
        for inner in folders:
            yield from list_files(f"{place}/{inner}")
