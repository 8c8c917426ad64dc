"""How often one caller may ask. Each web process counts by itself, in memory, so that counting writes nothing."""

import time
from collections.abc import Hashable
from contextlib import suppress
from ipaddress import ip_address
from threading import Lock

from django.conf import settings
from django.http import HttpRequest


class RequestCounter:
    """Counts each caller's requests in the present minute of the clock."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._minute = 0
        self._counts: dict[Hashable, int] = {}

    def wait_s(self, caller: Hashable, per_minute: int) -> int:
        """Count a request. The answer is 0 if it may go ahead, and otherwise how long the caller must wait."""
        minute, second = divmod(int(time.time()), 60)
        with self._lock:
            if minute != self._minute:
                self._minute = minute
                self._counts = {}
            count = self._counts[caller] = self._counts.get(caller, 0) + 1
        return 0 if count <= per_minute else 60 - second


wait_s = RequestCounter().wait_s


def client_address(request: HttpRequest) -> str:
    """The client's IP address.

    Each of our proxies adds the address that it saw. Whatever stands before those, the client wrote itself.
    """
    hops = [*request.headers.get("X-Forwarded-For", "").split(","), request.META.get("REMOTE_ADDR", "")]
    hops = [hop.strip() for hop in hops if hop.strip()]
    candidates = hops[-1 - settings.PROXIES :]
    return next(filter(None, map(_without_port, candidates)), "0.0.0.0")


def _without_port(hop: str) -> str | None:
    """The IP address of a hop. IIS adds the client's port, which differs with every connection."""
    for text in (hop, hop.rpartition(":")[0].strip("[]")):
        with suppress(ValueError):
            return str(ip_address(text.partition("%")[0]))
    return None
