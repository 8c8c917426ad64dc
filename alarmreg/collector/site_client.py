"""The site's REST API, as far as a collector needs it."""

import json
import logging
import time
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from email.message import Message
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from http.client import HTTPException
from threading import Event
from typing import Any
from urllib.error import HTTPError
from urllib.parse import quote, urlencode
from urllib.request import HTTPRedirectHandler, Request, build_opener

from alarmreg.collector.errors import NotFoundError, RefusedError, SiteUnavailableError

logger = logging.getLogger(__name__)

TIMEOUT_S = 300
RETRY_PAUSES_S = (0.5, 1, 2)
MAX_THROTTLED_TRIES = 10
DEFAULT_RETRY_AFTER_S = 5
MAX_RETRY_AFTER_S = 3600
MAX_WAIT_S = 300  # after a longer Retry-After, requests fail at once until it has passed

Json = dict[str, Any]


class NoRedirects(HTTPRedirectHandler):
    """A redirect would take the token to an address that nobody configured."""

    def redirect_request(self, *arguments: Any) -> None:
        return None


class PassingError(SiteUnavailableError):
    """A failure that may be over in a moment."""


class ThrottledError(SiteUnavailableError):
    """The site has asked for a pause."""


class SiteClient:
    """All feeds share one, since the site counts requests by token."""

    def __init__(self, site_url: str, token: str, stopping: Event) -> None:
        self.site_url = site_url
        self.stopping = stopping
        self._token = token
        self._opener = build_opener(NoRedirects)
        self._paused_until = 0.0
        self._clock_offset = timedelta()

    def post_file(self, route: str, name: str, data: bytes, options: Mapping[str, str | None]) -> Json:
        given = {key: value for key, value in options.items() if value}
        headers = {
            "Content-Type": "application/octet-stream",
            "Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}",
        }
        return self._request(f"{self.site_url}/{route}?{urlencode(given)}", data, headers)

    def post_json(self, route: str, body: Json) -> Json:
        return self._request(
            f"{self.site_url}/{route}", json.dumps(body).encode(), {"Content-Type": "application/json"}
        )

    def job(self, job_id: str) -> Json:
        """Its address is made here, and not taken from an answer, so that the token goes to no other host."""
        api_url = self.site_url.rpartition("/sites/")[0]
        return self._request(f"{api_url}/jobs/{quote(job_id, safe='')}/", None, {})

    def now(self) -> datetime:
        """The time by the site's clock, and never ahead of it."""
        return datetime.now(UTC) + self._clock_offset

    def pause(self, seconds: float) -> None:
        if self.stopping.wait(seconds):
            raise SiteUnavailableError("The collector is stopping.")

    def _request(self, url: str, body: bytes | None, headers: Mapping[str, str]) -> Json:
        request = Request(url, body, {**headers, "Accept": "application/json"})
        request.add_unredirected_header("Authorization", f"Bearer {self._token}")
        pauses_s = list(RETRY_PAUSES_S)
        throttled = 0
        while True:
            self._wait_out_throttle()
            try:
                return self._exchange(request)
            except ThrottledError:
                throttled += 1
                if throttled == MAX_THROTTLED_TRIES:
                    raise
            except PassingError:
                if not pauses_s:
                    raise
                self.pause(pauses_s.pop(0))

    def _wait_out_throttle(self) -> None:
        while (left_s := self._paused_until - time.monotonic()) > 0:
            if left_s > MAX_WAIT_S:
                raise ThrottledError(f"The site has asked for a pause, which lasts another {left_s:.0f} s.")
            self.pause(left_s)

    def _exchange(self, request: Request) -> Json:
        try:
            try:
                with self._opener.open(request, timeout=TIMEOUT_S) as answer:
                    content = _json_object(answer.read())
                    headers = answer.headers
            except HTTPError as error:
                with error:
                    raise self._failure(error.code, error.headers, error.read()) from None
        except (OSError, HTTPException) as error:
            raise PassingError(f"The site cannot be reached: {getattr(error, 'reason', error)}.") from None
        if not content:
            raise SiteUnavailableError("What answers at `site_url` is not the site's REST API.")
        if site_time := _http_date(headers.get("Date", "")):
            self._clock_offset = site_time - datetime.now(UTC)
        return content

    def _failure(self, status: int, headers: Message, body: bytes) -> Exception:
        error = _json_object(body).get("error")
        details = error if isinstance(error, dict) else {}
        message = f"The site answered {status}. {details.get('message', '')}".strip()
        is_throttled = status == HTTPStatus.TOO_MANY_REQUESTS
        if is_throttled or "Retry-After" in headers:
            pause_s = retry_after_s(headers)
            self._paused_until = time.monotonic() + pause_s
            logger.info("The site has asked for a pause of %.0f s.", pause_s)
            return ThrottledError(message)
        if status >= HTTPStatus.INTERNAL_SERVER_ERROR or status == HTTPStatus.REQUEST_TIMEOUT:
            return PassingError(message)
        if status < HTTPStatus.BAD_REQUEST:
            return SiteUnavailableError(f"{message} A redirect is not followed: give `site_url` the final address.")
        if status == HTTPStatus.NOT_FOUND:
            return NotFoundError(f"{message} Check `site_url`, and that the token is of that site.")
        if status == HTTPStatus.REQUEST_ENTITY_TOO_LARGE or details.get("code") == "invalid":
            return RefusedError(details.get("message") or "It is too large for the site, or for a proxy before it.")
        return SiteUnavailableError(message)


def retry_after_s(headers: Message) -> float:
    """The header gives seconds, or a date by the clock of whoever sent it."""
    value = headers.get("Retry-After", "").strip()
    seconds: float = DEFAULT_RETRY_AFTER_S
    if value.isdecimal():
        seconds = float(value)
    elif until := _http_date(value):
        sent_at = _http_date(headers.get("Date", "")) or datetime.now(UTC)
        seconds = (until - sent_at).total_seconds()
    return min(max(seconds, 0), MAX_RETRY_AFTER_S)


def _http_date(text: str) -> datetime | None:
    try:
        date = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return date.replace(tzinfo=date.tzinfo or UTC)


def _json_object(body: bytes) -> Json:
    try:
        content = json.loads(body)
    except ValueError:
        return {}
    return content if isinstance(content, dict) else {}
