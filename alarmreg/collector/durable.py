"""Files that are whole or absent, whenever the process or the machine stops."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TypeVar

import pydantic
from pydantic import BaseModel

from alarmreg.common.errors import InputError

M = TypeVar("M", bound=BaseModel)


def write_atomically(path: Path, data: bytes) -> None:
    draft = path.with_name(f"{path.name}.tmp")
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    _sync_folder(path.parent)


def _sync_folder(folder: Path) -> None:
    """So that the new name outlasts a power cut. Windows cannot open a folder."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def save(path: Path, record: BaseModel) -> None:
    write_atomically(path, record.model_dump_json().encode())


def load(path: Path, model: type[M]) -> M:
    """The model's defaults if there is no such file yet."""
    try:
        return model.model_validate_json(path.read_bytes() if path.exists() else "{}")
    except pydantic.ValidationError:
        raise InputError(f"{path} is damaged. Move that feed's folder away, and its source is read again.") from None


@contextmanager
def exclusive_use(folder: Path) -> Iterator[None]:
    """SQLite's file lock works on every system, and ends with the process that holds it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = sqlite3.connect(folder / "lock", timeout=0)
    except (OSError, sqlite3.Error) as error:
        raise InputError(f"The key `state` is wrong: {folder} cannot be written to ({error}).") from None
    with closing(lock):
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            raise InputError(f"Another collector seems to be using {folder} ({error}).") from None
        yield
