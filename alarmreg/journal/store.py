"""The event store: Parquet files, named by database rows."""

import io
import uuid
from datetime import datetime

import polars as pl
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from alarmreg.core.models import Console
from alarmreg.journal.coverage import union
from alarmreg.journal.events import SCHEMA, Journal, Span
from alarmreg.journal.merging import merge


def fingerprint(console: Console) -> str:
    """Differs whenever the console's events or coverage do, on this database or any other."""
    return " ".join(console.parts.order_by("pk").values_list("file", flat=True))


def coverage(console: Console) -> tuple[Span, ...]:
    stored = console.parts.values_list("coverage", flat=True)
    return union(Span(*map(datetime.fromisoformat, span)) for spans in stored for span in spans)


def load(console: Console, within: Span) -> Journal:
    """The events of this range, and enough of those around it to know each alarm's state."""
    frames = [pl.read_parquet(part.file.read()) for part in console.parts.order_by("pk")]
    return Journal(merge(frames) if frames else pl.DataFrame(schema=SCHEMA), coverage(console))


def write(events: pl.DataFrame) -> str:
    content = io.BytesIO()
    events.write_parquet(content)
    return default_storage.save(f"events/{uuid.uuid4().hex}.parquet", ContentFile(content.getvalue()))
