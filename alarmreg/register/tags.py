"""Whether two tags are the same instrument's. This is the one comparison behind every importer. It needs no Django."""

import re
from functools import lru_cache
from typing import Literal

from alarmreg.names import fold

TagMatch = Literal["exact", "near"]

MAX_TAG_LENGTH = 300
MAX_PARTS = 8

# Topics in brackets, servers and folders come before a tag. A dot may stand before it or before its block.
PATH_SEPARATOR = re.compile(r"[\[\]/\\:!|]+")
PART_SEPARATOR = re.compile(r"[\[\]/\\:!|.]+")
CONTROLLER_PREFIX = re.compile(
    r"^(?:PLC|CPU|CLX|CTR?LR?|CONTROLLER|DCS|SIS|FCS|OPC|SRV|SERVER|NODE|TOPIC)\w*?[-_ ]\d*[-_ ]?(?=[A-Z])"
)
BLOCK_SUFFIX = re.compile(r"[-_ ](?:ALM|ALARM|PV|DACA|PIDA)$")
LEADING_ZEROS = re.compile(r"(?<!\d)0+(?=\d)")
PUNCTUATION = re.compile(r"[\W_]+")


def compare_tags(one: str, other: str) -> TagMatch | None:
    """Whether two tags match exactly, nearly or not at all.

    A near match differs only by punctuation, leading zeros, a controller or server prefix, a path or a block suffix.

    >>> [compare_tags("LAH-101", tag) for tag in ("lah-101", "[PLC1]LAH_0101.DACA", "LAH-1010")]
    ['exact', 'near', None]
    """
    if fold(one) == fold(other):
        return "exact"
    if own_keys(one) & search_keys(other) or own_keys(other) & search_keys(one):
        return "near"
    return None


@lru_cache(maxsize=2**14)
def own_keys(tag: str) -> frozenset[str]:
    """The whole tag without its punctuation, and likewise the end of its path if that is an instrument's number."""
    name = fold(tag)[:MAX_TAG_LENGTH]
    keys = _without_punctuation(name)
    end_of_path = PATH_SEPARATOR.split(name)[-1]
    if end_of_path != name and any(map(str.isdigit, end_of_path)):
        keys |= _without_punctuation(end_of_path)
    return frozenset(keys)


@lru_cache(maxsize=2**14)
def search_keys(tag: str) -> frozenset[str]:
    """What is left of a tag once any prefixes and suffixes are taken off. Tags that match have one of these in common."""
    name = fold(tag)[:MAX_TAG_LENGTH]
    parts = list(filter(None, PART_SEPARATOR.split(name)))[-MAX_PARTS:]
    keys = set(own_keys(tag))
    for start in range(len(parts)):
        for end in range(start + 1, len(parts) + 1):
            middle = ".".join(parts[start:end])
            keys |= _without_punctuation(middle)
            bare = BLOCK_SUFFIX.sub("", CONTROLLER_PREFIX.sub("", middle))
            if bare != middle:
                keys |= _without_punctuation(bare)
    return frozenset(keys)


def _without_punctuation(name: str) -> set[str]:
    """The spellings of a name without punctuation and leading zeros.

    `LAH-1-01` may be written `LAH101` or `LAH-1-1`, so its zeros are dropped both before and after the hyphens.
    """
    zeros_first = PUNCTUATION.sub("", LEADING_ZEROS.sub("", name))
    zeros_last = LEADING_ZEROS.sub("", PUNCTUATION.sub("", name))
    return {zeros_first, zeros_last} - {""}
