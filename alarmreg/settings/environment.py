"""What the other settings are read from."""

import environ

from alarmreg.common.errors import InputError
from alarmreg.runtime.data_folder import home

env = environ.Env()
HOME = home()


def text(name: str, default: str = "") -> str:
    """An environment variable. An empty one counts as unset, since a compose file passes on a missing one that way."""
    return str(env.ENVIRON.get(name, "")).strip() or default


def whole_number(name: str, default: int) -> int:
    given = text(name, str(default))
    if not given.isdecimal() or not int(given):
        raise InputError(f"{name} is {given!r}. It must be a whole number above 0.")
    return int(given)
