"""Limits on input that no view should meet: text that PostgreSQL cannot store, and numbers that no database can."""

import json
import math
import re
from collections.abc import Iterator
from typing import Any

from alarmreg.common.errors import InputError

UNSTORABLE_CHARACTERS = re.compile("[\0\ud800-\udfff]")
UNSTORABLE_MESSAGE = "holds a NUL character or half of a surrogate pair"
MAX_INTEGER = 10**18
MAX_JSON_DEPTH = 32
MAX_JSON_COMMAS = 2_000_000  # since `[{},{},…]` takes 25 times its size in memory


def read_json(body: bytes) -> Any:
    if body.count(b",") > MAX_JSON_COMMAS:
        raise InputError(f"The JSON has more than the limit of {MAX_JSON_COMMAS:,} values. Send it in parts.")
    try:
        content = json.loads(body)
    except RecursionError:
        raise InputError(_too_deep()) from None
    except ValueError as error:
        raise InputError(f"The body is not JSON: {error}.") from error
    for value in _leaves(content, 0):
        if isinstance(value, str) and UNSTORABLE_CHARACTERS.search(value):
            raise InputError(f"The text {value[:40]!r} {UNSTORABLE_MESSAGE}.")
        if isinstance(value, int) and abs(value) > MAX_INTEGER:
            raise InputError(f"A whole number in the JSON is beyond {MAX_INTEGER:.0e}.")
        if isinstance(value, float) and not math.isfinite(value):
            raise InputError("A number in the JSON is not finite.")
    return content


def _leaves(content: Any, depth: int) -> Iterator[Any]:
    if depth > MAX_JSON_DEPTH:
        raise InputError(_too_deep())
    if not isinstance(content, dict | list):
        yield content
        return
    for inner in [*content, *content.values()] if isinstance(content, dict) else content:
        yield from _leaves(inner, depth + 1)


def _too_deep() -> str:
    return f"The JSON is nested more than {MAX_JSON_DEPTH} deep."
