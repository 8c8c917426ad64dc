"""Lists of modes, and settings by mode, as people type them. A form and a workbook cell are read alike."""

import re
from collections.abc import Callable
from typing import TypeVar

from alarmreg.common.errors import InputError
from alarmreg.modes.names import mode_named
from alarmreg.names import split_names
from alarmreg.tabular import text_parsers

T = TypeVar("T")

MAX_MODES = 50
MAX_MODE_LENGTH = 60
EVERY_MODE = re.compile(r"(all|any|every)( (operating )?modes?)?|always|\*", re.IGNORECASE)
NO_MODE = {"no", "never"}
ANSWERS = {"yes", "true", "false"}
WAITING_MODES = {"hold", "pending"}  # in another column these say that a value is not known
GARBLED = re.compile(r"^#(N/A|[A-Z/0]+[!?])$|[\x00-\x1f]")
# A comma parts two settings only where a name and its = follow, so that 90,5 stays one number.
BETWEEN_SETTINGS = re.compile(r"[;\n]|,(?=[^,;=:\n]*[=:])")


def is_undecided(text: str) -> bool:
    """Whether it is a word such as `TBD`."""
    return text_parsers.is_unknown(text) and text.lower() not in WAITING_MODES


def name_fault(name: str) -> str:
    """Why this cannot be the name of a mode, or blank if it can."""
    if split_names(name) != [name] or "=" in name or len(name) > MAX_MODE_LENGTH:
        fault = f"give at most {MAX_MODE_LENGTH} characters, without a comma, a semicolon or ="
    elif GARBLED.search(name):
        fault = "it is a formula's error, or has a control character"
    elif is_reserved(name):
        fault = "in a list of modes that word has a meaning of its own"
    else:
        return ""
    return f"“{name[:100]}” cannot be the name of a mode: {fault}."


def is_reserved(name: str) -> bool:
    """Whether it is a word such as `All` or `None`, which in a list of modes has a meaning of its own."""
    means_all_or_none = EVERY_MODE.fullmatch(name) or _means_no_mode(name)
    return bool(means_all_or_none) or is_undecided(name) or name.lower() in ANSWERS


def _means_no_mode(text: str) -> bool:
    return text_parsers.is_empty(text) or text.lower() in NO_MODE


def listed_modes(text: str) -> list[str]:
    """The modes of `Idle; Cleaning`."""
    names = [] if _means_no_mode(text) else split_names(text)
    _check_names(names)
    return names


def scenario_modes(text: str) -> list[str]:
    """The modes in which a scenario can happen. `All` gives the empty list that means all, and so does `TBD`."""
    if EVERY_MODE.fullmatch(text) or is_undecided(text):
        return []
    return listed_modes(text)


def settings_by_mode(text: str, parse: Callable[[str], T], example: str) -> dict[str, T]:
    """The settings of `Startup=90; Idle=95`, each read by `parse`."""
    if text_parsers.is_empty(text):
        return {}
    items = [item.strip() for item in BETWEEN_SETTINGS.split(text) if item.strip()]
    _check_count(items)
    settings: dict[str, T] = {}
    for item in items:
        mode, _, value = item.partition("=") if "=" in item else item.rpartition(":")
        mode = mode.strip()
        if not mode or not value.strip():
            raise InputError(f"Cannot read “{item[:100]}”. Give each mode with its value, as in {example}.")
        if mode_named(mode, settings):
            raise InputError(f"The mode {mode} is given twice.")
        settings[mode] = parse(value.strip())
    _check_names(list(settings))
    return settings


def _check_count(items: list[str]) -> None:
    if len(items) > MAX_MODES:
        raise InputError(f"A unit has at most {MAX_MODES} modes.")


def _check_names(names: list[str]) -> None:
    _check_count(names)
    for name in names:
        if fault := name_fault(name):
            raise InputError(fault)
