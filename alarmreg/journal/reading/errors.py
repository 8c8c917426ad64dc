"""Refusals that the user can settle without touching the file, so that a page can offer the way out."""

from alarmreg.common.errors import InputError


class UnknownLayoutError(InputError):
    """No layout fits the header. Mapping the columns settles it."""


class UnknownWordsError(InputError):
    """Too many rows have an event word that the layout does not know. Mapping the words settles it."""


class DateOrderError(InputError):
    """It is not clear whether day or month comes first. The `date_order` option settles it."""
