"""The version of the event store's format, which every Parquet file and every ledger carries."""

from alarmreg.common.errors import InputError

# Raise it for any change that an older release would misread, and go on reading every earlier format.
FORMAT = 2
FORMAT_KEY = "alarmreg.format"  # in a Parquet file's metadata


class NewerFormatError(InputError):
    """The error for data of a newer format. Nothing is read or changed, since a guess could leave events out."""


def check_format(found: object, place: str) -> None:
    """Refuse a format that this release cannot read. Data without a version is of format 1."""
    if found is not None and str(found) not in map(str, range(1, FORMAT + 1)):
        raise NewerFormatError(
            f"{place} has format {found} of the event store, and this alarmreg reads up to format {FORMAT}. "
            "Upgrade alarmreg, or restore a backup made with this version."
        )
