"""What has been read and not yet delivered, and how far the source has been read.

A piece's files are written first, and count once `read.json` does. That file also holds the source's position, so a piece
and the position after it are kept together or not at all.
"""

import hashlib
import re
import uuid
from datetime import datetime
from pathlib import Path
from typing import Any, Literal, TypeVar

from pydantic import BaseModel, Field

from alarmreg.collector import durable
from alarmreg.collector.errors import SourceError
from alarmreg.common.spans import Span

MAX_WAITING_BYTES = 2**30

P = TypeVar("P", bound=BaseModel)


class Piece(BaseModel):
    """What is known of one file for the site."""

    id: str = Field(default_factory=lambda: uuid.uuid4().hex)
    name: str
    kind: Literal["journal", "snapshot"] = "journal"
    follows: str | None = None  # the piece that it continues, with no row between them
    covers_between_rows: bool = True  # otherwise it covers only the time that was listened to
    after_outage: bool = False  # the source may have been down, so a silence in it may be rows that were never written
    listened: Span | None = None  # the time in which a subscription missed nothing
    unsure: list[Span] = []  # time that must never be declared
    taken_at: datetime | None = None  # of a snapshot


class ReadState(BaseModel):
    origin: str = ""
    position: dict[str, Any] = {}  # the source's own
    next_number: int = 1
    complete_at: datetime | None = None  # all that the source held at this time is in a piece; None while reading


class OutboxFullError(SourceError):
    """The rest stays in the source until there is room."""


class Outbox:
    """One thread adds to it and another takes from it. Only the first changes `state`, and replaces it whole."""

    def __init__(self, folder: Path, origin: str) -> None:
        self.folder = folder / "outbox"
        self.folder.mkdir(parents=True, exist_ok=True)
        self._state_path = folder / "read.json"
        self.state = durable.load(self._state_path, ReadState)
        digest = hashlib.sha256(origin.encode(errors="replace")).hexdigest()  # an address could hold a secret
        if self.state.origin != digest:
            self._change(origin=digest, position={}, complete_at=None)
        self._remove_orphans()

    def position(self, model: type[P]) -> P:
        return model.model_validate(self.state.position)

    def add(self, piece: Piece, data: bytes, position: BaseModel) -> None:
        if self._waiting_bytes() > MAX_WAITING_BYTES:
            raise OutboxFullError("The outbox is full, so reading waits until more of it has been delivered.")
        number = self.state.next_number
        durable.write_atomically(self._path(number, ".data"), data)
        durable.save(self._path(number, ".json"), piece)
        self._change(position=position.model_dump(mode="json"), next_number=number + 1, complete_at=None)

    def save_position(self, position: BaseModel) -> None:
        self._change(position=position.model_dump(mode="json"))

    def mark_complete(self, at: datetime | None) -> None:
        self._change(complete_at=at)

    def waiting(self) -> list[int]:
        """The numbers of the pieces, oldest first."""
        next_number = self.state.next_number
        numbers = [int(path.stem) for path in self.folder.glob("[0-9]*.json")]
        return sorted(number for number in numbers if number < next_number)

    def get(self, number: int) -> tuple[Piece, bytes]:
        return durable.load(self._path(number, ".json"), Piece), self._path(number, ".data").read_bytes()

    def remove(self, number: int) -> None:
        self._path(number, ".json").unlink()
        self._path(number, ".data").unlink()

    def _path(self, number: int, suffix: str) -> Path:
        return self.folder / f"{number:09}{suffix}"

    def _change(self, **values: Any) -> None:
        state = self.state.model_copy(update=values)
        durable.save(self._state_path, state)
        self.state = state

    def _waiting_bytes(self) -> int:
        total = 0
        for path in self.folder.glob("*.data"):
            try:
                total += path.stat().st_size
            except FileNotFoundError:
                continue  # it has just been delivered
        return total

    def _remove_orphans(self) -> None:
        """What a process left half added or half removed."""
        wanted = set()
        for number in self.waiting():
            wanted.update([self._path(number, ".json"), self._path(number, ".data")])
        for path in set(self.folder.glob("[0-9]*")) - wanted:
            path.unlink()


def folder_name(feed: str) -> str:
    """A name that any file system takes, and that no other feed has."""
    plain = re.sub(r"[^a-z0-9]+", "-", feed.lower()).strip("-")
    return f"{plain[:40] or 'feed'}-{hashlib.sha256(feed.encode()).hexdigest()[:8]}"
