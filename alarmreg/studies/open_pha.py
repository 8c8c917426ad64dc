"""Scenarios from an Open-PHA study: one for each consequence of each cause."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from alarmreg.errors import InputError
from alarmreg.imports.findings import Findings, Place
from alarmreg.studies.drafts import CONTROL_SYSTEM, Draft, layer_kind
from alarmreg.tabular import cells, limits

MOST_BYTES = 100 * 2**20
MOST_VALUES = 5_000_000  # each takes far more memory than its few bytes in the file

Item = dict[str, Any]


def is_study(path: Path, name: str) -> bool:
    with path.open("rb") as file:
        start = file.read(200).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \r\n\t")
    return start.startswith(b"{") or name.lower().endswith(".opha")


def read_study(path: Path, name: str, findings: Findings) -> list[Draft]:
    study = load(path, name)
    safeguards = {text(each, "ID"): each for each in items(study, "Safeguards")}
    drafts = []
    for number, path_down in walk(study, ["Nodes", "Deviations", "Causes", "Consequences"]):
        node, deviation, cause, consequence = path_down
        if not (text(cause, "Cause") or text(consequence, "Consequence")):
            continue  # the blank row that the editor keeps under each list
        place = Place(f"{name}, consequence {number}", 0, {})
        source_id = text(consequence, "ID")[:100]
        if any(is_true(item, "Disabled") for item in path_down):
            drafts.append(Draft(place, "", source_id=source_id, is_disabled=True))
            continue
        with findings.at(place):
            description = ": ".join(filter(None, [text(node, "Node_Description"), text(deviation, "Deviation")]))
            values = {
                "description": description[:500],
                "initiating_event": text(cause, "Cause"),
                "initiating_per_year": number_in(cause, "Frequency"),
                "consequence": text(consequence, "Consequence"),
                "tolerable_per_year": number_in(consequence, "Tmel"),
                "modifiers": [
                    *modifiers(cause, "Enabling_Events", "EE", "enabling"),
                    *modifiers(consequence, "Conditional_Modifiers", "CM", "conditional"),
                ],
                "layers": list(layers(consequence, safeguards)),
            }
            if re.search(CONTROL_SYSTEM, text(cause, "Cause_Type"), re.IGNORECASE):
                values["initiator_is_bpcs"] = True
            title = f"{text(node, 'Node_Description')[:150]} {number}".strip()
            drafts.append(Draft(place, title, values, source_id=source_id))
    if not drafts and not findings.errors:
        raise InputError(f"{name} has no cause or consequence.")
    return drafts


def load(path: Path, name: str) -> Item:
    if path.stat().st_size > MOST_BYTES:
        raise InputError(f"{name} is over the limit of {MOST_BYTES // 2**20} MB for a study.")
    data = path.read_bytes()
    limits.check(sum(map(data.count, (b",", b"{", b"["))), MOST_VALUES, "values in a study", name)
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
    for at, item in enumerate(items(parent, levels[0]), 1):
        below = walk(item, levels[1:]) if levels[1:] else [("", [])]
        yield from ((f"{at}.{number}".rstrip("."), [item, *rest]) for number, rest in below)


def items(parent: Item, key: str) -> list[Item]:
    found = parent.get(key)
    return (
        [item for item in found if isinstance(item, dict) and item.get("ID") != "empty"]
        if isinstance(found, list)
        else []
    )


def text(item: Item, key: str) -> str:
    value = item.get(key)
    return "" if value in (None, "null") else str(value).replace("\0", "").encode(errors="replace").decode().strip()


def is_true(item: Item, key: str) -> bool:
    return text(item, key).lower() == "true"


def number_in(item: Item, key: str) -> float | None:
    try:
        return cells.number(text(item, key)) if text(item, key) else None
    except InputError as error:
        raise InputError(f"{key}: {error}") from error


def modifiers(parent: Item, key: str, prefix: str, kind: str) -> Iterator[Item]:
    for item in items(parent, key):
        if (probability := number_in(item, f"{prefix}_Probability")) is not None:
            yield {
                "kind": kind,
                "name": text(item, f"{prefix}_Description")[:200] or kind.capitalize(),
                "probability": probability,
            }


def layers(consequence: Item, safeguards: dict[str, Item]) -> Iterator[Item]:
    """Only the safeguards that the study credits as independent protection layers."""
    for identifier in dict.fromkeys(text(link, "ID") for link in items(consequence, "Safeguard_IDs")):
        if identifier not in safeguards:
            raise InputError(f"It refers to the safeguard {identifier!r}, which the study does not have.")
        safeguard = safeguards[identifier]
        if is_true(safeguard, "Is_Ipl") and not is_true(safeguard, "Disabled"):
            name = text(safeguard, "Safeguard")
            kind = layer_kind(text(safeguard, "Safeguard_Type"), name)
            yield {
                "kind": kind,
                "name": name[:200] or "Safeguard",
                "tag": text(safeguard, "Ipl_Tag"),
                "pfd": number_in(safeguard, "Pfd"),
            }
