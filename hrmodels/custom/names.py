"""The names that a team gives to its own factors, levels and influences."""

from typing import Annotated

from pydantic import StringConstraints

MAX_NAME_LENGTH = 60
# One line without a semicolon, so that a list of names can be written and read back.
OwnName = Annotated[
    str,
    StringConstraints(
        strict=True, strip_whitespace=True, min_length=1, max_length=MAX_NAME_LENGTH, pattern=r"^[^;\x00-\x1f]*$"
    ),
]


def name_key(name: str) -> str:
    """What two spellings of one name share. Case and spacing do not count.

    >>> name_key("Threat  Stress")
    'threat stress'
    """
    return " ".join(name.casefold().split())
