"""What every source is given, and must offer."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from threading import Event
from typing import Protocol

from alarmreg.collector.outbox import Outbox
from alarmreg.collector.site_settings import SiteSettings

WRITING_DELAY = timedelta(minutes=5)  # within which a logger is taken to have written an event down


@dataclass(frozen=True)
class Reading:
    """One turn at reading a source."""

    outbox: Outbox
    site: SiteSettings
    once: bool  # a source that could go on listening must return
    stopping: Event
    warn: Callable[[str], None]
    note_progress: Callable[[], None]  # for a source that goes on listening: all is well, and there is more to send


class Source(Protocol):
    def read(self, reading: Reading) -> None:
        """Add what is new to the outbox, and mark it as complete once nothing is left."""

    def sample(self, site: SiteSettings) -> Iterator[str]:
        """Lines that show a person how a few rows are understood."""
