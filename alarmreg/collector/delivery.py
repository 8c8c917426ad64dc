"""Takes one feed's pieces to the site, one at a time, and then declares their time.

Sending a piece twice is harmless, since the site counts an event as often as the one file with the most of it has it.
So a piece leaves the outbox only when its job has ended, and whoever is killed before that just sends it again.
"""

import logging
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

from pydantic import BaseModel, Field, TypeAdapter

from alarmreg.collector import durable
from alarmreg.collector.config import SourceConfig
from alarmreg.collector.coverage import Coverage
from alarmreg.collector.errors import NotFoundError, RefusedError, SiteUnavailableError
from alarmreg.collector.outbox import Outbox, Piece
from alarmreg.collector.refused import RefusedPieces
from alarmreg.collector.site_client import Json, SiteClient
from alarmreg.collector.site_settings import SiteSettings
from alarmreg.common.spans import Span
from alarmreg.journal.reading.build_events import MAX_REJECTED_SHARE

logger = logging.getLogger(__name__)

FIRST_POLL_S = 0.05
LAST_POLL_S = 5
JOB_PATIENCE_S = 900
MAX_FAILED_RETRIES = 5  # in one round, so that a lasting fault does not fill the site with failed jobs
STRETCHES = TypeAdapter(list[Span])


class DeliveryState(BaseModel):
    site: SiteSettings = Field(default_factory=SiteSettings)
    coverage: Coverage = Field(default_factory=Coverage)
    awaited: tuple[str, str] | None = None  # what has been sent, and the job that it became
    last_job: str | None = None  # the last that was done


class Delivery:
    def __init__(
        self, config: SourceConfig, folder: Path, outbox: Outbox, client: SiteClient, warn: Callable[[str], None]
    ) -> None:
        self.config = config
        self.outbox = outbox
        self.client = client
        self.warn = warn
        self.refused = RefusedPieces(folder)
        self._state_path = folder / "delivered.json"
        self.state = durable.load(self._state_path, DeliveryState)

    def save(self) -> None:
        durable.save(self._state_path, self.state)

    def send_waiting(self) -> None:
        for number in self.outbox.waiting():
            self._deliver(*self.outbox.get(number))
            self.outbox.remove(number)

    def retry_refused(self) -> None:
        failures = 0
        for refusal in self.refused.all():
            if not self._deliver(refusal.piece, self.refused.data_path(refusal.piece).read_bytes()):
                failures += 1
            if failures == MAX_FAILED_RETRIES:
                return

    def declare(self) -> None:
        """Only once the site has all that the source held, since a piece that still waits may yet be refused."""
        complete_at = self.outbox.state.complete_at
        if complete_at is None or self.outbox.waiting():
            return
        for console, periods in self.state.coverage.due(min(complete_at, self.client.now())):
            self._declare(console, periods)

    def _declare(self, console: str, periods: Span) -> None:
        batch = {"console": console, "from": periods.start.isoformat(), "to": periods.end.isoformat(), "events": []}
        self._run_job(str(batch), lambda: self.client.post_json("events/", batch))
        self.state.coverage.note_declared(console, periods)
        self.save()
        logger.debug("%s: %s is covered from %s to %s.", self.config.name, console, *periods)

    def _deliver(self, piece: Piece, data: bytes) -> bool:
        """Whether the site took it."""
        try:
            if piece.kind == "snapshot":
                self._send_snapshot(piece, data)
            else:
                self._send_journal(piece, data)
        except RefusedError as error:
            cause = str(error).replace("--date-order", "`date_order`").replace("--layout", "`layout`")
            logger.error("%s: %s was refused, and is kept. %s", self.config.name, piece.name, cause)
            self.refused.keep(piece, data, cause)
            if piece.kind == "journal":
                self.state.coverage.note_refused(piece)
            self.save()
            return False
        self.save()
        self.refused.remove(piece)
        return True

    def _send_snapshot(self, piece: Piece, data: bytes) -> None:
        site_time = self.client.now()  # the site refuses a snapshot that is dated ahead, however little
        taken_at: datetime = min(piece.taken_at or site_time, site_time)
        options = {"console": self.config.console, "taken_at": taken_at.isoformat()}
        self._import(piece, data, "imports/dcs-config/", dict(options))

    def _send_journal(self, piece: Piece, data: bytes) -> None:
        stretches = {}
        if data:
            options = {"feed": self.config.name, "console": self.config.console, **self.config.import_options}
            result = self._import(piece, data, "imports/journal/", options)
            self._check_rows_were_taken(piece, result)
            for console in result["consoles"]:
                stretches[console["name"]] = STRETCHES.validate_python(console["stretches"])
        max_silence = timedelta(hours=self.config.max_silence_h)
        self.state.coverage.note_imported(piece, self.config.console, stretches, max_silence)

    def _import(self, piece: Piece, data: bytes, route: str, options: dict[str, str | None]) -> Json:
        result = self._run_job(piece.id, lambda: self.client.post_file(route, piece.name, data, options))
        logger.info("%s: %s: %s.", self.config.name, piece.name, result["headline"])
        return result

    def _check_rows_were_taken(self, piece: Piece, result: Json) -> None:
        """The site forgives a short file a few bad rows. In a short piece, those could be most of them."""
        lost = result["rejected"] + result["ahead"]
        if not lost:
            return
        causes = ["dated in the future"] if result["ahead"] else []
        for file in result["files"]:
            causes += [rejection["cause"] for rejection in file["rejected"]]
        account = f"{lost:,} of {result['rows']:,} rows were left out: {'; '.join(causes)}."
        if lost > MAX_REJECTED_SHARE * result["rows"]:
            raise RefusedError(f"{account} The rest are imported, but their time is not declared.")
        self.warn(f"{piece.name}: {account}")

    def _run_job(self, subject: str, submit: Callable[[], Json]) -> Json:
        """The job's result. One that was submitted before is awaited, so that jobs do not pile up behind a dead worker."""
        job = self._awaited_job(subject) or submit()
        self.state.awaited = (subject, job["id"])
        self.save()
        deadline = time.monotonic() + JOB_PATIENCE_S
        pause_s = FIRST_POLL_S
        while job["status"] not in ("done", "failed"):
            if time.monotonic() > deadline:
                raise SiteUnavailableError(f"The site has not finished job {job['id']}. Is its worker running?")
            self.client.pause(pause_s)
            pause_s = min(pause_s * 1.5, LAST_POLL_S)
            job = self.client.job(job["id"])
        self.state.awaited = None
        if job["status"] == "failed":
            raise RefusedError(job["error"])
        self.state.last_job = job["id"]
        return dict(job["result"])

    def _awaited_job(self, subject: str) -> Json | None:
        if self.state.awaited is None or self.state.awaited[0] != subject:
            return None
        try:
            return self.client.job(self.state.awaited[1])
        except NotFoundError:  # the token is a new one, or the site has been restored
            return None
