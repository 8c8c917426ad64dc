"""The folder that holds an installation's data."""

import os
import secrets
from pathlib import Path

from platformdirs import user_data_path

from alarmreg.common.errors import InputError


def default_home(*, demo: bool = False) -> Path:
    return user_data_path("alarmreg-demo" if demo else "alarmreg", appauthor=False)


def home() -> Path:
    """The data folder, made if it is new."""
    folder = Path(os.environ.get("ALARMREG_HOME") or default_home()).expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot keep data in {folder}: {error.strerror}. Set ALARMREG_HOME to a folder.") from error
    return folder


def stored_secret(path: Path, *, entropy_bytes: int = 48) -> str:
    """The secret in this file, generated the first time that it is asked for."""
    if not path.exists() or not path.read_text():
        path.parent.mkdir(exist_ok=True)
        path.touch(mode=0o600)
        path.write_text(secrets.token_urlsafe(entropy_bytes))
    return path.read_text()
