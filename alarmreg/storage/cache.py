"""The cache of figures that can be worked out again."""

import logging
from contextlib import suppress
from typing import Any

from django.core.cache.backends.filebased import FileBasedCache

logger = logging.getLogger(__name__)


class ForgivingFileCache(FileBasedCache):
    """A fault is logged and counts as a miss.

    On Windows a process can find an entry locked, or half written by another; the entry's checksum shows the second.
    Anywhere, a disk can be full, and an entry can hold a class that an upgrade has changed.
    """

    def __init__(self, *args: Any) -> None:
        with suppress(OSError):  # the folder cannot be made, which each `set` tries again
            super().__init__(*args)

    def get(self, key: Any, default: Any = None, version: int | None = None) -> Any:
        try:
            return super().get(key, default, version)
        except Exception as error:  # unpickling raises errors of any kind
            logger.warning("The cache could not be read: %r", error)
            return default

    def has_key(self, key: Any, version: int | None = None) -> bool:
        missing = object()
        return self.get(key, missing, version) is not missing

    def set(self, *args: Any, **kwargs: Any) -> None:
        try:
            super().set(*args, **kwargs)
        except OSError as error:
            logger.warning("The cache could not be written: %r", error)
