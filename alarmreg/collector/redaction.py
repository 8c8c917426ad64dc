"""Keeps passwords and tokens out of the log and out of reports to the site."""

import logging
import re
from collections.abc import Iterable
from urllib.parse import parse_qsl, quote, quote_plus, unquote

MASK = "***"
URL_PASSWORD = re.compile(r"://[^/:@\s]*:(.+)@")
SECRET_PARAMETER = re.compile(r"pass|pwd|secret|token|odbc_connect", re.IGNORECASE)
ODBC_PASSWORD = re.compile(r"(?:pwd|password)=\{?([^;}]+)", re.IGNORECASE)


def secrets_in_url(url: str) -> list[str]:
    """The password before the host, and any in the parameters."""
    secrets = []
    if match := URL_PASSWORD.search(url):
        secrets += [match[1], unquote(match[1])]
    for name, value in parse_qsl(url.partition("?")[2]):
        if SECRET_PARAMETER.search(name):
            secrets += [value, *ODBC_PASSWORD.findall(value)]
    return secrets


class Redactor:
    def __init__(self, secrets: Iterable[str]) -> None:
        spellings = set()
        for secret in filter(None, secrets):
            spellings.add(secret)
            spellings.add(quote(secret, safe=""))
            spellings.add(quote_plus(secret))
            spellings.add(repr(secret)[1:-1])
            spellings.add(" ".join(secret.split()))
        self._spellings = sorted(spellings - {""}, key=len, reverse=True)

    def __call__(self, text: str) -> str:
        for spelling in self._spellings:
            text = text.replace(spelling, MASK)
        return text


class RedactingFormatter(logging.Formatter):
    """It sees every record with its traceback, the libraries' too."""

    def __init__(self, redact: Redactor) -> None:
        super().__init__("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%d %H:%M:%S")
        self.redact = redact

    def format(self, record: logging.LogRecord) -> str:
        lines = self.redact(super().format(record)).splitlines()
        return "\n".join(map(printable, lines))


def printable(text: str) -> str:
    """Text from the plant must not steer a terminal, and the site takes no NUL."""
    return "".join(map(_printable_character, text))


def _printable_character(character: str) -> str:
    return character if character.isprintable() else " "
