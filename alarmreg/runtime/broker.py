"""The broker of a single machine: a folder with a file for each message.

kombu's own filesystem transport writes messages in place, so a worker can find one still empty and stop for good. It
also needs file locks, and pywin32 for them on Windows. Renaming does the same work anywhere.
"""

import time
import uuid
from contextlib import suppress
from pathlib import Path
from queue import Empty
from typing import Any

from django.conf import settings
from kombu.transport import virtual
from kombu.utils.json import dumps, loads


class Channel(virtual.Channel):
    def _folder(self, queue: str) -> Path:
        folder = Path(settings.HOME, "queue", queue)
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def _put(self, queue: str, message: dict[str, Any], **options: Any) -> None:
        partial = self._folder(queue) / f"{time.time_ns()}-{uuid.uuid4().hex}.partial"
        partial.write_text(dumps(message), encoding="utf-8")
        partial.rename(partial.with_suffix(".message"))

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        for waiting in sorted(self._folder(queue).glob("*.message")):
            with suppress(OSError, ValueError):  # another worker came first, or a power cut spoiled it
                taken = waiting.rename(waiting.with_suffix(".taken"))
                content = taken.read_bytes()
                taken.unlink()
                return loads(content)
        raise Empty


class Transport(virtual.Transport):
    Channel = Channel
    driver_type = driver_name = "folder"
