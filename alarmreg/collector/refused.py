"""The pieces that the site would not take. They are kept where a person can open them, and are tried again."""

import re
from datetime import UTC, datetime
from pathlib import Path

from pydantic import BaseModel

from alarmreg.collector import durable
from alarmreg.collector.outbox import Piece


class Refusal(BaseModel):
    piece: Piece
    cause: str
    tried_at: datetime


class RefusedPieces:
    def __init__(self, folder: Path) -> None:
        self.folder = folder / "refused"
        self.folder.mkdir(exist_ok=True)

    def keep(self, piece: Piece, data: bytes, cause: str) -> None:
        durable.write_atomically(self.data_path(piece), data)
        durable.save(self._note_path(piece), Refusal(piece=piece, cause=cause, tried_at=datetime.now(UTC)))

    def remove(self, piece: Piece) -> None:
        self._note_path(piece).unlink(missing_ok=True)
        self.data_path(piece).unlink(missing_ok=True)

    def all(self) -> list[Refusal]:
        """Those that were tried longest ago come first. One whose data a person has deleted is given up."""
        refusals = []
        for path in self.folder.glob("*.why.json"):
            refusal = durable.load(path, Refusal)
            if self.data_path(refusal.piece).exists():
                refusals.append(refusal)
            else:
                path.unlink()
        return sorted(refusals, key=lambda refusal: refusal.tried_at)

    def data_path(self, piece: Piece) -> Path:
        plain = re.sub(r"[^\w.-]", "_", piece.name, flags=re.ASCII)
        return self.folder / f"{piece.id}-{plain[-60:]}".replace(".why.json", ".json")

    def _note_path(self, piece: Piece) -> Path:
        return self.folder / f"{piece.id}.why.json"
