"""What the other settings are read from."""

from typing import NamedTuple

import environ

from alarmreg.common.errors import InputError
from alarmreg.runtime.data_folder import home


class Variable(NamedTuple):
    """An environment variable, as the manual lists it."""

    default: str
    about: str


env = environ.Env()
VARIABLES: dict[str, Variable] = {}  # each that is read with `about`


def text(name: str, default: str = "", *, about: str = "") -> str:
    """An environment variable. An empty one counts as unset, since a compose file passes on a missing one that way."""
    if about:
        VARIABLES[name] = Variable(default, about)
    return str(env.ENVIRON.get(name, "")).strip() or default


def whole_number(name: str, default: int, *, about: str = "") -> int:
    given = text(name, str(default), about=about)
    if not given.isdecimal() or not int(given):
        raise InputError(f"{name} is {given!r}. It must be a whole number above 0.")
    return int(given)


def flag(name: str, default: bool, *, about: str = "") -> bool:
    return bool(env.parse_value(text(name, str(int(default)), about=about), bool))


HOME = home()
VARIABLES["ALARMREG_HOME"] = Variable(
    "",
    "The data folder, for SQLite, stored files, the cache and the generated secret key. By default it is the user's own.",
)
