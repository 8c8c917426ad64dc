"""An Open-PHA file as JSON, in which numbers and booleans are strings and every list has a placeholder."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from alarmreg.common.errors import InputError
from alarmreg.tabular import limits, quantities
from alarmreg.tabular.cell import Cell

MAX_BYTES = 100 * 2**20
MAX_VALUES = 5_000_000  # each takes far more memory than its few bytes in the file

Item = dict[str, Any]


def is_study(path: Path, name: str) -> bool:
    with path.open("rb") as file:
        start = file.read(200).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \r\n\t")
    return start.startswith(b"{") or name.lower().endswith(".opha")


def load(path: Path, name: str) -> Item:
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"{name} is over the limit of {MAX_BYTES // 2**20} MB for a study.")
    data = path.read_bytes()
    limits.check(sum(map(data.count, (b",", b"{", b"["))), MAX_VALUES, "values in a study", name)
    try:
        study = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{name} is not readable as JSON ({error}). If the study is encrypted, save it without."
        ) from error
    settings = study.get("Settings") if isinstance(study, dict) else None
    if isinstance(settings, dict) and text(settings, "Encrypt").lower() not in ("", "false", "0"):
        raise InputError(f"{name} is encrypted (Settings.Encrypt). Save it without encryption and import that.")
    if not isinstance(study, dict) or not isinstance(study.get("Nodes"), list):
        raise InputError(f"{name} is not an Open-PHA study: it has no Nodes.")
    return study


def walk(parent: Item, levels: list[str]) -> Iterator[tuple[str, list[Item]]]:
    """Each path down the levels, with the number that the study's worksheet shows for it."""
    for position, item in enumerate(items(parent, levels[0]), 1):
        if len(levels) == 1:
            yield str(position), [item]
            continue
        for number, below in walk(item, levels[1:]):
            yield f"{position}.{number}", [item, *below]


def items(parent: Item, key: str) -> list[Item]:
    """The objects in a list, without the editor's placeholder."""
    found = parent.get(key)
    if not isinstance(found, list):
        return []
    objects = [item for item in found if isinstance(item, dict)]
    return [item for item in objects if item.get("ID") != "empty"]


def by_id(parent: Item, key: str) -> dict[str, Item]:
    return {text(item, "ID"): item for item in items(parent, key)}


def section(parent: Item, *keys: str) -> Item:
    """The object at this path, or an empty one."""
    for key in keys:
        found = parent.get(key)
        parent = found if isinstance(found, dict) else {}
    return parent


def text(item: Item, key: str) -> str:
    value = item.get(key)
    return "" if value in (None, "null") else str(value).replace("\0", "").encode(errors="replace").decode().strip()


def is_true(item: Item, key: str) -> bool:
    return text(item, key).lower() == "true"


def number_in(item: Item, key: str, parse: quantities.NumberParser = quantities.number) -> float | None:
    try:
        return parse(Cell(text(item, key), header=key)) if text(item, key) else None
    except InputError as error:
        raise InputError(f"{key}: {error}") from error
