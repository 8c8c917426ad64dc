"""The clock, set back so that the real services can write the invented plant's past.

The whole process sees the false time. So it is used only while the demo loads, before the process serves anything, and
inside the transaction that keeps the messages to the workers back. The database's own clock only times running work.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from zoneinfo import ZoneInfo

import time_machine

ZONE = ZoneInfo("Europe/London")
START_OF_WORK = time(9)


@contextmanager
def morning_of(day: date) -> Iterator[None]:
    """Let the clock run from the start of work on that day."""
    moment = datetime.combine(day, START_OF_WORK, ZONE)
    with time_machine.travel(moment.timestamp()):  # given a zone, it would change the process's zone too
        yield
