"""What the person or job that sends a journal can say about it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from alarmreg.common.errors import InputError
from alarmreg.journal.reading.layout import Layout, zone
from alarmreg.journal.reading.vendor_layouts import LAYOUTS
from alarmreg.tabular.dates import ORDERS, DateOrder

GUESS = "guess"  # in place of a layout's name: guess one for each file whose header is not recognised
EARLIEST_YEAR = 1971  # outside these a time is a placeholder or a slip
LATEST_YEAR = 2199


@dataclass(frozen=True)
class ReadOptions:
    layout: str | Layout | None = None  # None: recognise each file's from its header
    timezone: str = "UTC"  # of times without an offset, `start` and `end` too
    date_order: DateOrder | None = None
    start: datetime | None = None  # the range that the sender vouches for, in place of first row to last
    end: datetime | None = None
    details: bool = True  # keep description and value
    saved: Sequence[Layout] = ()  # the site's layouts, whose words a built-in one gets if they fit the same file
    short_tags: Mapping[str, str] | None = None  # the names that a feed's tags were given in its earlier pieces

    def __post_init__(self) -> None:
        zone(self.timezone)
        if isinstance(self.layout, str) and self.layout not in (*LAYOUTS, GUESS):
            raise InputError(
                f"There is no layout {self.layout!r}. --layout takes {', '.join(LAYOUTS)}, {GUESS} or a JSON file."
            )
        if self.date_order not in (None, *ORDERS):
            raise InputError(f"--date-order takes {', '.join(ORDERS)}, not {self.date_order!r}.")
        for time in (self.start, self.end):
            if time and not EARLIEST_YEAR <= time.year <= LATEST_YEAR:
                raise InputError(
                    f"The declared range (--from, --to) must lie between {EARLIEST_YEAR} and {LATEST_YEAR}."
                )
        start, end = self.declared
        if start and end and start >= end:
            raise InputError("The declared range must start (--from) before it ends (--to).")

    @property
    def chosen_layout(self) -> Layout | None:
        return LAYOUTS.get(self.layout) if isinstance(self.layout, str) else self.layout

    @property
    def declared(self) -> tuple[datetime | None, datetime | None]:
        return self._in_utc(self.start), self._in_utc(self.end)

    def _in_utc(self, time: datetime | None) -> datetime | None:
        return time and time.replace(tzinfo=time.tzinfo or zone(self.timezone)).astimezone(UTC)
