"""The files that the invented plant's other systems deliver: journals, maintenance records and DCS snapshots."""

import csv
import io
from collections.abc import Iterable, Mapping
from datetime import datetime

import polars as pl
from django.core.files.base import ContentFile
from django.utils import timezone

from alarmreg.core.access import Actor
from alarmreg.core.jobs import run_now
from alarmreg.dcs.services import import_snapshot
from alarmreg.evidence.services import import_evidence
from alarmreg.journal.services import import_journal
from alarmreg.journal.store.compaction import compact
from assessments.demo import plant, study
from assessments.demo.batches import batch_rows
from assessments.demo.journal import journal_rows
from assessments.demo.plant import Row

JOURNAL_COLUMNS = pl.Schema(
    {
        "time": pl.Datetime("us", "UTC"),
        "console": pl.String(),
        "tag": pl.String(),
        "condition": pl.String(),
        "event": pl.String(),
        "priority": pl.String(),
        "value": pl.Int64(),
    }
)


def as_csv(name: str, rows: Iterable[Row]) -> list[ContentFile[bytes]]:
    rows = list(rows)
    text = io.StringIO()
    headers: Row = {}
    for row in rows:
        headers |= row
    writer = csv.DictWriter(text, list(headers))
    writer.writeheader()
    writer.writerows(rows)
    return [ContentFile(text.getvalue().encode(), name=name)]


def journal_table(rows: list[Row]) -> pl.DataFrame:
    """The rows in order of time. Polars takes columns, and times as numbers, several times as fast as rows."""
    columns = {name: [row.get(name) for row in rows] for name in JOURNAL_COLUMNS}
    columns["time"] = [round(row["time"].timestamp() * 1e6) for row in rows]
    return pl.DataFrame(columns, schema=JOURNAL_COLUMNS).sort("time", maintain_order=True)


def post_journal(actor: Actor, events: pl.DataFrame, start: datetime, end: datetime) -> None:
    """Import the events, as an export of this range."""
    text = events.write_csv(datetime_format="%Y-%m-%d %H:%M:%S%:z")
    file = ContentFile(text.encode(), name=f"journal-{end:%Y-%m-%d}.csv")
    run_now(import_journal(actor, [file], start=start, end=end))


class Exports:
    """The journal and the maintenance records up to the moment of loading. Each delivery brings what is new."""

    def __init__(self, actor: Actor, journal_start: datetime) -> None:
        self.actor = actor
        self.delivered_until = journal_start
        self.end = timezone.now()
        rows = journal_rows(journal_start, self.end, is_first=True)
        self.waiting_events = journal_table([*rows, *batch_rows(journal_start, self.end)])
        self.waiting_evidence = list(study.evidence_rows(actor.site.today()))

    def deliver_journal(self, only_console: str = "") -> None:
        end = min(timezone.now().replace(second=0, microsecond=0), self.end)
        is_due = pl.col("time") < end
        consoles = self.actor.site.consoles.all()
        if only_console:
            is_due &= pl.col("console") == only_console
            consoles = consoles.filter(name=only_console)
        post_journal(self.actor, self.waiting_events.filter(is_due), self.delivered_until, end)
        self.waiting_events = self.waiting_events.filter(~is_due)
        if not only_console:
            self.delivered_until = end
        for console in consoles:
            compact(console)  # as a worker would, or every later read of the journal would be slow

    def deliver_evidence(self) -> None:
        today = self.actor.site.today()
        done = [row for row in self.waiting_evidence if row["date"] <= today]
        self.waiting_evidence = [row for row in self.waiting_evidence if row["date"] > today]
        if done:
            run_now(import_evidence(self.actor, as_csv(f"maintenance-{today}.csv", done)))


def post_snapshot(actor: Actor, drift: Mapping[str, Row]) -> None:
    """Import a DCS snapshot that has every approved change, and differs from the register by `drift`."""
    today = actor.site.today()
    approved = actor.site.alarms.exclude(approved=None).values_list("tag", "approved__setpoint", "approved__on_delay_s")
    settings = {}
    for tag, setpoint, on_delay_s in approved:
        settings[tag] = {"setpoint": setpoint, "on_delay_s": on_delay_s}
    register = (row | settings.get(row["tag"], {}) for row in plant.register_rows(today))
    run_now(import_snapshot(actor, as_csv(f"dcs-configuration-{today}.csv", study.dcs_rows(register, drift))))
