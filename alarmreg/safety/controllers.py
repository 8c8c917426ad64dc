"""The controllers that functions run in, as people write them, and whether two functions have one in common."""

import re
from collections.abc import Iterable, Sequence

from alarmreg.names import fold, split_names
from alarmreg.register.tags import PATH_SEPARATOR, own_keys, search_keys
from alarmreg.tabular.text_parsers import is_empty, is_unknown

CONJUNCTION = re.compile(r"(?<=\d)(?:\s+and\s+|\s*[&+]\s*)", re.IGNORECASE)
PAIR = re.compile(r"\b(([A-Z]+)[- ]?\d+[A-Z]?)\s*/\s*(?=\2[- ]?\d)", re.IGNORECASE)  # `C1/C2`, which is no path
REMARK = re.compile(r"(?<=\d)\s*\(.*\)")
WORD_FOR_CONTROLLER = re.compile(r"(?<![A-Z])(?:CONTROLLER|CTRLR?|CTLR)(?![A-Z])")
WHOLE_SYSTEM = re.compile(r"(?:the )?(?:DCS|BPCS|control system|controller|same(?: as .*)?)", re.IGNORECASE)


def controllers_in(text: str) -> list[str]:
    """The controllers that a field names. `TBD` and the like name none.

    >>> controllers_in("C1 and C2; (TBD)")
    ['C1', 'C2']
    """
    text = PAIR.sub(r"\1;", text)
    names = split_names(CONJUNCTION.sub(";", text))
    return [name for name in names if not _is_a_placeholder(name)]


def names_a_controller(text: str) -> bool:
    """Whether a field says which controller it is. `DCS` says only which system."""
    return any(not WHOLE_SYSTEM.fullmatch(name) for name in controllers_in(text))


def shared_controllers(ours: str, theirs: str) -> list[str]:
    """The controllers that both fields name."""
    return controllers_among(ours, controllers_in(theirs))


def controllers_among(text: str, names: Iterable[str]) -> list[str]:
    """The controllers of a field that are among these names, such as those of another function's equipment."""
    names = list(names)
    found = []
    for controller in controllers_in(text):
        if any(is_same_controller(controller, name) for name in names):
            found.append(controller)
    return found


def is_same_controller(one: str, other: str) -> bool:
    """Whether two names differ only by punctuation, leading zeros, a remark, a path or the word “controller”.

    >>> [is_same_controller("C1", name) for name in ("Controller c-01", "DCS/C1", "C1 (primary)", "C10")]
    [True, True, True, False]
    """
    one = _bare(one)
    other = _bare(other)
    return _is_part_of(one, other) or _is_part_of(other, one)


def is_listed(equipment: Sequence[str]) -> bool:
    """Whether a function's equipment is known. Approach B asks that of both functions in a controller."""
    return bool(equipment) and not any(map(_is_a_placeholder, equipment))


def _is_part_of(name: str, longer_name: str) -> bool:
    """The first name counts with all of its path, so that `Unit 1/CPU1` is not `Unit 2/CPU1`."""
    whole = own_keys(PATH_SEPARATOR.sub(" ", name))
    return not whole.isdisjoint(search_keys(longer_name))


def _bare(name: str) -> str:
    name = fold(REMARK.sub("", name))
    return WORD_FOR_CONTROLLER.sub("", name).strip(" -_") or name


def _is_a_placeholder(name: str) -> bool:
    bare = name.strip(" .:!?*()[]<>\"'-–—_")
    return not bare or is_empty(bare) or is_unknown(bare)
