"""Scenarios in a table: a row for each layer, or numbered columns such as `IPL 1` and `IPL 1 PFD`."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import Any

from alarmreg.core.models import Job, Site, Status
from alarmreg.display import as_text
from alarmreg.errors import InputError
from alarmreg.imports.findings import Findings
from alarmreg.imports.plain_tables import PlainRow, bracketed, plain_rows, with_time_unit
from alarmreg.names import fold
from alarmreg.studies.drafts import Draft, layer_kind
from alarmreg.tabular import cells
from alarmreg.tabular.writing import Sheet

SCENARIO_HEADERS = {
    "name": "scenario|scenario id|scenario name|scenario no|lopa ref|id",
    "description": "scenario description|title",
    "initiating_event": "cause|initiating cause|initiator",
    "initiating_per_year": "initiating frequency|initiating event frequency|ief|frequency",
    "initiator_is_bpcs": "bpcs initiator",
    "initiator_equipment": "initiating equipment",
    "initiator_responder": "initiating post",
    "consequence": "consequences",
    "tolerable_per_year": "tolerable frequency|target frequency|tmel",
    "time_to_hazard_min": "time to hazard",
    "status": "status",
}
ENTRY_HEADERS = {
    "layer_name": "layer|ipl|safeguard|protection layer|ipl description",
    "layer_kind": "layer type|ipl type|safeguard type",
    "layer_tag": "ipl tag|tag",
    "layer_pfd": "ipl pfd|pfd",
    "layer_equipment": "equipment",
    "layer_responder": "responder",
    "enabling_name": "enabling condition|enabling event",
    "enabling_probability": "enabling condition probability|enabling event probability",
    "conditional_name": "modifier|conditional modifier",
    "conditional_probability": "modifier probability|conditional modifier probability",
}
A_YEAR = {**dict.fromkeys(["y", "yr", "year", "a", "annum"], 1), "month": 12, "week": 52.18, "day": 365.25, "d": 365.25}
A_YEAR |= dict.fromkeys(["h", "hr", "hour"], 8766)
NUMBERED = re.compile(r"(?:ipl|layer|safeguard)(\d+)(name|description|type|kind|tag|pfd|equipment|responder|)")
NUMBERED_PARTS = {"": "name", "description": "name", "type": "kind"}


def read_workbook(job: Job, paths: list[Path], findings: Findings) -> list[Draft]:
    rows = plain_rows(job, paths, SCENARIO_HEADERS | ENTRY_HEADERS, findings, needed=["name"])
    drafts: dict[str, Draft] = {}
    draft = None
    for row in rows:
        if name := row.cells["name"]:
            draft = drafts.setdefault(fold(name), Draft(row.place, name))
        if draft is None or draft.place.file != row.place.file:  # a blank name continues the scenario above
            findings.error(row.place, "name", "The row has no scenario of its own in this sheet.")
            continue
        add_values(draft, row, findings)
        add_entries(draft, row, findings)
    unused = {header: row for row in reversed(rows) for header, text in row.others.items() if text}
    for header, row in unused.items():
        if not NUMBERED.fullmatch(cells.header_key(header)):
            findings.warn(row.place, header, "A scenario has no such field, so the column is not used.")
    return list(drafts.values())


def optional(parse: Callable[..., Any], row: PlainRow) -> Callable[[str], Any]:
    return lambda text: (
        parse(text, decimal_comma=row.decimal_comma) if text.lower() not in ("", "-", "n/a", "tbd") else None
    )


def names(text: str) -> list[str]:
    return [name.strip() for name in re.split(r"[;,\n]", text) if name.strip()]


def per_year(header: str, text: str, *, decimal_comma: bool) -> float:
    """A frequency for each year, unless the cell or its header says for each hour, day, week or month."""
    amount, *stated = re.split(r"\s*(?:/|\bper\b)\s*", text.lower(), maxsplit=1)
    words = re.findall(r"[a-z]+", stated[0] if stated else bracketed(header).lower())
    factors = [A_YEAR[word.removesuffix("s")] for word in words if word.removesuffix("s") in A_YEAR]
    if (stated or words) and not factors:
        raise InputError(f"Cannot tell for what length of time {text!r} is. Give it for each year.")
    return cells.number(amount, decimal_comma=decimal_comma) * (factors[-1] if factors else 1)


def status(text: str) -> str:
    known = {cells.header_key(value): value for value in Status.values}
    if text and cells.header_key(text) not in known:
        raise InputError(f"{text!r} is not one of: {', '.join(Status.values)}.")
    return known.get(cells.header_key(text), "")


def add_values(draft: Draft, row: PlainRow, findings: Findings) -> None:
    headers = row.place.headers
    parsers: dict[str, Callable[[str], Any]] = {
        **dict.fromkeys(["description", "initiating_event", "initiator_responder", "consequence"], str),
        **{
            name: optional(partial(per_year, header), row)
            for name, header in headers.items()
            if name.endswith("_per_year")
        },
        "time_to_hazard_min": lambda text: optional(cells.minutes, row)(
            with_time_unit(text, headers["time_to_hazard_min"])
        ),
        "initiator_is_bpcs": lambda text: cells.yes_no(text) if text else None,
        "initiator_equipment": names,
        "status": status,
    }
    values = row.parsed(parsers, findings)
    draft.status = values.pop("status", "") or draft.status
    for name, value in values.items():
        if not as_text(draft.values.get(name)):
            draft.values[name] = value
        elif as_text(value) and value != draft.values[name]:
            findings.error(
                row.place, name, f"Line {draft.place.line} gives this scenario {as_text(draft.values[name])!r}."
            )


def add_entries(draft: Draft, row: PlainRow, findings: Findings) -> None:
    probability = optional(cells.probability, row)
    groups: dict[str, dict[str, str]] = defaultdict(dict)
    for column in row.cells.keys() & ENTRY_HEADERS.keys():
        group, _, part = column.partition("_")
        groups[group][part] = row.cells[column]
    for header, text in row.others.items():
        if match := NUMBERED.fullmatch(cells.header_key(header)):
            groups[f"layer {int(match[1]):03}"][NUMBERED_PARTS.get(match[2], match[2])] = text
    for group, texts in sorted(groups.items()):
        is_layer = group.startswith("layer")
        entries = draft.values.setdefault("layers" if is_layer else "modifiers", [])
        with findings.at(row.place, f"{group}_{'pfd' if is_layer else 'probability'}"):
            entry = layer(texts, probability) if is_layer else modifier(group, texts, probability)
            if any(texts.values()) and entry not in entries:  # a repeated row repeats its modifiers
                entries.append(entry)


def layer(texts: dict[str, str], probability: Callable[[str], float | None]) -> dict[str, Any]:
    kind = layer_kind(texts.get("kind", ""), texts.get("name", ""))
    equipment = {"equipment": names(texts["equipment"])} if "equipment" in texts else {}
    return {**texts, "kind": kind, "pfd": probability(texts.get("pfd", "")), **equipment}


def modifier(kind: str, texts: dict[str, str], probability: Callable[[str], float | None]) -> dict[str, Any]:
    return {
        "kind": kind,
        "name": texts.get("name") or kind.capitalize(),
        "probability": probability(texts.get("probability", "")),
    }


def scenario_sheet(site: Site) -> Sheet:
    """The latest revisions, in a form that imports again with no change."""
    columns = [*SCENARIO_HEADERS, *ENTRY_HEADERS]
    rows = (
        row for scenario in site.scenarios.filter(retired=False).select_related("latest") for row in rows_of(scenario)
    )
    return columns, ([cell(row.get(column)) for column in columns] for row in rows)


def rows_of(scenario: Any) -> Iterator[dict[str, Any]]:
    revision = scenario.latest
    own = {name: getattr(revision, name) for name in SCENARIO_HEADERS if name != "name"}
    layers = map(partial(prefixed, "layer"), revision.layers)
    modifiers = (prefixed(each.get("kind", "conditional"), each) for each in revision.modifiers)
    nothing: dict[str, Any] = {}
    for first, one, other in zip_longest([own], layers, modifiers, fillvalue=nothing):
        yield {"name": scenario.name, **first, **one, **other}


def prefixed(group: str, entry: dict[str, Any]) -> dict[str, Any]:
    return {f"{group}_{part}": value for part, value in entry.items()}


def cell(value: object) -> object:
    return as_text(value) if isinstance(value, bool | list) else value
