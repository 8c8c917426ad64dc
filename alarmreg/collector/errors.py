"""What can go wrong between the plant and the site."""

from alarmreg.common.errors import InputError


class CollectorError(Exception):
    """A failure whose message is written for people."""


class SourceError(CollectorError):
    """The source cannot be read just now."""


class SiteUnavailableError(CollectorError):
    """The site takes nothing just now, whatever is sent."""


class RefusedError(CollectorError):
    """The site will not take this one request."""


class NotFoundError(SiteUnavailableError):
    """The site has no such address."""


def describe(error: BaseException) -> str:
    """One line. It may quote a driver, so it must be redacted before anyone sees it."""
    text = " ".join(str(error).split())
    if isinstance(error, CollectorError | InputError):
        return text
    return f"{type(error).__name__}: {text}".removesuffix(": ")
