"""The broker of a single machine: kombu's filesystem transport, in one folder."""

import time
import uuid
from pathlib import Path
from typing import Any

from kombu.transport import filesystem
from kombu.utils.json import dumps


class Channel(filesystem.Channel):
    def __init__(self, connection: Any, **options: Any) -> None:
        self.folder = Path(connection.client.transport_options["folder"])
        self.folder.mkdir(parents=True, exist_ok=True)
        self.data_folder_in = self.data_folder_out = str(self.folder)
        super().__init__(connection, **options)

    @property
    def control_folder(self) -> Path:
        return self.folder / "control"

    def _put(self, queue: str, payload: dict[str, Any], **options: Any) -> None:  # type: ignore[override]
        # kombu writes a message in place, and a worker that finds it still empty stops for good.
        partial = self.folder / f"{time.time_ns()}_{uuid.uuid4()}.partial"
        partial.write_text(dumps(payload), encoding="utf-8")
        partial.rename(partial.with_suffix(f".{queue}.msg"))


class Transport(filesystem.Transport):
    Channel = Channel
