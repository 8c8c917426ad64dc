"""Needs the extra `s3`."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from boto3.exceptions import Boto3Error
from boto3.s3.transfer import S3TransferRetriesExceededError, TransferConfig
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from django.conf import settings
from storages.backends.s3 import S3Storage

ATTEMPTS = 2
PAUSE_S = 15
FAILURES = (Boto3Error, BotoCoreError, ClientError, S3TransferRetriesExceededError)


class CircuitBreaker:
    """Once the store has kept a call waiting in vain, others fail at once, so that they do not use up the threads.

    After each pause, one call is let through to find out whether it is back.
    """

    def __init__(self, timeout_s: float) -> None:
        self._timeout_s = timeout_s
        self._lock = threading.Lock()
        self._next_trial: float | None = None

    @contextmanager
    def call(self) -> Iterator[None]:
        self._admit()
        started = time.monotonic()
        has_hung = False
        try:
            yield
        except FAILURES as error:
            has_hung = time.monotonic() - started >= self._timeout_s
            raise OSError(str(error)) from error
        finally:
            self._next_trial = time.monotonic() + PAUSE_S if has_hung else None

    def _admit(self) -> None:
        with self._lock:
            next_trial = self._next_trial
            if next_trial is None:
                return
            if time.monotonic() < next_trial:
                raise TimeoutError("The S3 store has stopped answering.")
            self._next_trial = time.monotonic() + PAUSE_S


# One for each store, since threads that start together each make a storage of their own.
_BREAKERS: dict[tuple[str | None, str], CircuitBreaker] = {}


class BucketStorage(S3Storage):  # type: ignore[misc]
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        timeout_s = settings.STORAGE_TIMEOUT_S
        retries = {"mode": "standard", "total_max_attempts": ATTEMPTS}
        limits = Config(connect_timeout=timeout_s, read_timeout=timeout_s, retries=retries)
        self.client_config: Any = limits.merge(self.client_config)
        self.transfer_config = options.get("transfer_config") or TransferConfig(num_download_attempts=ATTEMPTS)
        self._breaker = _BREAKERS.setdefault((self.endpoint_url, self.bucket_name), CircuitBreaker(timeout_s))

    def _open(self, name: str, mode: str = "rb") -> Any:
        with self._breaker.call():
            file = super()._open(name, mode)
            file.seek(0)  # fetches it now, and not at the first read
            return file

    def _save(self, name: str, content: Any) -> Any:
        with self._breaker.call():
            return super()._save(name, content)

    def delete(self, name: str) -> None:
        with self._breaker.call():
            super().delete(name)

    def exists(self, name: str) -> Any:
        with self._breaker.call():
            return super().exists(name)

    def listdir(self, name: str) -> Any:
        with self._breaker.call():
            return super().listdir(name)

    def size(self, name: str) -> Any:
        with self._breaker.call():
            return super().size(name)
