"""One source at work: reading it, delivering what was read, and telling the site how that goes."""

import logging
import random
import time
from collections.abc import Callable
from pathlib import Path
from threading import Event

from alarmreg.collector.config import SourceConfig
from alarmreg.collector.delivery import Delivery
from alarmreg.collector.errors import CollectorError, describe
from alarmreg.collector.outbox import Outbox, OutboxFullError, folder_name
from alarmreg.collector.redaction import Redactor, printable
from alarmreg.collector.site_client import Json, SiteClient
from alarmreg.collector.site_settings import SiteSettings
from alarmreg.collector.sources import Reading, open_source
from alarmreg.common.formatting import pluralize_count

logger = logging.getLogger(__name__)

FIRST_BACKOFF_S = 1
MAX_BACKOFF_S = 300
RETRY_REFUSED_EVERY_S = 3600
MAX_ERROR_LENGTH = 2000
REPORT_ROUTE = "feeds/report/"


def backoff_s(failures: int) -> float:
    """It doubles with each failure in a row. The random part keeps collectors from coming back all at once."""
    longest_s = min(FIRST_BACKOFF_S * 2.0 ** min(failures - 1, 20), MAX_BACKOFF_S)
    return longest_s * random.uniform(0.5, 1)


def identity(config: SourceConfig) -> Json:
    return {"name": config.name, "console": config.console, "kind": config.kind}


def fetch_site_settings(client: SiteClient, config: SourceConfig) -> SiteSettings:
    return SiteSettings.model_validate(client.post_json(REPORT_ROUTE, {**identity(config), "dry_run": True}))


class Feed:
    def __init__(self, config: SourceConfig, state_folder: Path, client: SiteClient, redact: Redactor) -> None:
        folder = state_folder / folder_name(config.name)
        self.config = config
        self.client = client
        self.redact = redact
        self.source = open_source(config)
        self.outbox = Outbox(folder, config.origin)
        self.delivery = Delivery(config, folder, self.outbox, client, self.warn)
        self.errors = {"reading": "", "sending": ""}
        self._warning = ""
        self._has_news = Event()
        self._read_failures = 0
        self._retry_refused_at = 0.0

    def run_once(self) -> bool:
        """Send what there is. The answer is whether all went well."""
        self._learn_site_settings()
        while True:
            failure = self._attempt("reading", lambda: self._read(once=True))
            is_delivered = self._attempt("sending", self._send) is None
            if not (is_delivered and isinstance(failure, OutboxFullError)):
                break
        is_reported = self._report()
        if refusals := self._refusals():
            logger.error("%s: %s", self.config.name, refusals)
        return is_reported and not self._failures()

    def keep_reading(self) -> None:
        self._learn_site_settings()
        pause_s = 0.0
        while not self.client.stopping.wait(pause_s):
            if self._attempt("reading", lambda: self._read(once=False)):
                self._read_failures += 1
                pause_s = backoff_s(self._read_failures)
            else:
                self._read_failures = 0
                pause_s = self.config.interval_s
            self._has_news.set()

    def keep_sending(self) -> None:
        """In a thread of its own, so that a subscription is not held up by the site, nor a report by the plant."""
        failures = 0
        while not self.client.stopping.is_set():
            self._has_news.wait(max(2 * self.config.interval_s, 60))
            self._has_news.clear()
            has_failed = self._attempt("sending", self._send) is not None
            if self._report() and not has_failed:
                failures = 0
            else:
                failures += 1
                self.client.stopping.wait(backoff_s(failures))
                self._has_news.set()

    def warn(self, text: str) -> None:
        """For what a person should know, although nothing has failed."""
        logger.warning("%s: %s", self.config.name, text)
        self._warning = text

    def _read(self, *, once: bool) -> None:
        site = self.delivery.state.site
        self.source.read(Reading(self.outbox, site, once, self.client.stopping, self.warn, self._note_progress))

    def _note_progress(self) -> None:
        self.errors["reading"] = ""
        self._read_failures = 0
        self._has_news.set()

    def _send(self) -> None:
        if time.monotonic() >= self._retry_refused_at:
            self.delivery.retry_refused()
            self._retry_refused_at = time.monotonic() + RETRY_REFUSED_EVERY_S
        self.delivery.send_waiting()
        self.delivery.declare()

    def _attempt(self, task: str, work: Callable[[], None]) -> Exception | None:
        """No failure ends the collector. Each is logged and reported, and the work is tried again."""
        try:
            work()
        except Exception as error:
            if not self.client.stopping.is_set():
                self.errors[task] = describe(error)
                is_unforeseen = not isinstance(error, CollectorError | OSError)
                logger.error("%s: %s", self.config.name, describe(error), exc_info=is_unforeseen)
            return error
        self.errors[task] = ""
        return None

    def _learn_site_settings(self) -> None:
        try:
            self.delivery.state.site = fetch_site_settings(self.client, self.config)
        except (CollectorError, ValueError) as error:
            logger.warning("%s: %s", self.config.name, describe(error))

    def _report(self) -> bool:
        try:
            self.delivery.state.site = SiteSettings.model_validate(self.client.post_json(REPORT_ROUTE, self._status()))
            self.delivery.save()
        except (CollectorError, ValueError, OSError) as error:
            logger.warning("%s: the site got no report. %s", self.config.name, describe(error))
            return False
        self._warning = ""
        return True

    def _status(self) -> Json:
        failures = self._failures()
        error = printable(self.redact(" ".join(failures) or self._warning))
        newest = self.delivery.state.coverage.newest
        return {
            **identity(self.config),
            "max_silence_h": self.config.max_silence_h,
            "last_job": self.delivery.state.last_job,
            "read_up_to": newest.isoformat() if newest else None,
            "waiting": len(self.outbox.waiting()),
            "refused": len(self.delivery.refused.all()),
            "is_failing": bool(failures),
            "error": error[:MAX_ERROR_LENGTH],
        }

    def _failures(self) -> list[str]:
        return list(filter(None, [*self.errors.values(), self._refusals()]))

    def _refusals(self) -> str:
        refusals = self.delivery.refused.all()
        if not refusals:
            return ""
        count = pluralize_count(len(refusals), "refused file")
        return f"{self.delivery.refused.folder} holds {count}. The latest: {refusals[-1].cause}"
