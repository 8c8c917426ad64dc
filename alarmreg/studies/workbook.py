"""Scenarios in a table: a row for each layer, or numbered columns such as `IPL 1` and `IPL 1 PFD`."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import Any

from alarmreg.core.models import Job, Site, Status
from alarmreg.display import as_text
from alarmreg.errors import InputError
from alarmreg.imports.exports import cell
from alarmreg.imports.findings import Findings
from alarmreg.imports.plain_tables import PlainRow, plain_rows
from alarmreg.imports.statuses import status_named
from alarmreg.imports.values import Parser, name, names, percentage, unless_blank
from alarmreg.imports.vocabulary import unit_of
from alarmreg.names import fold
from alarmreg.safety.models import Scenario
from alarmreg.studies.drafts import Draft, layer_kind
from alarmreg.tabular import cells, limits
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
LAYER_PARSERS: dict[str, Parser] = {"equipment": names, "responder": name}
NUMBERED_PARTS = {"": "name", "description": "name", "type": "kind"}


def read_workbook(job: Job, paths: list[Path], findings: Findings) -> list[Draft]:
    rows = plain_rows(
        job, paths, SCENARIO_HEADERS | ENTRY_HEADERS, findings, needed=["name"], most_rows=limits.ROWS_OF_RECORDS
    )
    drafts: dict[str, Draft] = {}
    draft = None
    for row in rows:
        if title := row.cells["name"]:
            draft = drafts.setdefault(fold(title), Draft(row.place, title))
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


def per_year(unit: str, text: str, *, decimal_comma: bool) -> float:
    """A frequency for each year, unless the cell or its header says for each hour, day, week or month."""
    amount, *stated = re.split(r"\s*(?:/|\bper\b)\s*", text.lower(), maxsplit=1)
    words = re.findall(r"[a-z]+", stated[0] if stated else unit.lower())
    factors = [A_YEAR[word.removesuffix("s")] for word in words if word.removesuffix("s") in A_YEAR]
    if (stated or words) and not factors:
        raise InputError(f"Cannot tell for what length of time {text!r} is. Give it for each year.")
    return cells.number(amount, decimal_comma=decimal_comma) * (factors[-1] if factors else 1)


def add_values(draft: Draft, row: PlainRow, findings: Findings) -> None:
    units = {column: unit_of(header) for column, header in row.place.headers.items()}
    parsers: dict[str, Parser] = {
        **dict.fromkeys(["description", "initiating_event", "consequence", "status"], str),
        **{
            column: unless_blank(partial(per_year, unit, decimal_comma=row.decimal_comma))
            for column, unit in units.items()
            if column.endswith("_per_year")
        },
        "time_to_hazard_min": unless_blank(
            lambda text: cells.minutes(
                cells.in_unit(text, units["time_to_hazard_min"]), decimal_comma=row.decimal_comma
            )
        ),
        "initiator_is_bpcs": unless_blank(cells.yes_no),
        "initiator_equipment": names,
        "initiator_responder": name,
    }
    values = row.parsed(parsers, findings)
    if status := values.pop("status", ""):
        add_status(draft, row, status, findings)
    for column, value in values.items():
        if not (earlier := as_text(draft.values.get(column))):
            draft.values[column] = value
        elif as_text(value) and value != draft.values[column]:
            findings.error(row.place, column, f"Line {draft.place.line} gives this scenario {earlier!r}.")


def add_status(draft: Draft, row: PlainRow, status: str, findings: Findings) -> None:
    """It is the scenario's. On one row of several, `Deleted` may have been meant of that row's layer alone."""
    is_late = row.place != draft.place and status_named(status) == Status.RETIRED
    if (draft.status or is_late) and status_named(status) != status_named(draft.status):
        message = f"Line {draft.place.line} gives this scenario another status. To drop one layer, take its row out."
        findings.error(row.place, "status", message)
    draft.status = draft.status or status


def add_entries(draft: Draft, row: PlainRow, findings: Findings) -> None:
    for group, parts in sorted(entry_cells(row).items()):
        is_layer, texts = group.startswith("layer"), {part: text for part, (_, text) in parts.items()}
        if is_layer and not (texts.keys() & {"name", "tag"} or any(map(name, texts.values()))):
            continue  # an empty Equipment or Responder column does not say that there are no layers
        entries = draft.values.setdefault("layers" if is_layer else "modifiers", [])
        header, text = parts.get("pfd" if is_layer else "probability", ("", ""))
        parse: Parser = partial(cells.probability, decimal_comma=row.decimal_comma)
        parse = partial(percentage, parse, row.is_workbook) if unit_of(header) == "%" else parse
        with findings.at(row.place, header):
            probability = unless_blank(parse)(text)
            with findings.at(row.place, parts.get("equipment", ("", ""))[0]):
                entry = layer(texts, probability) if is_layer else modifier(group, texts, probability)
                if any(map(name, texts.values())) and entry not in entries:  # a repeated row repeats its modifiers
                    entries.append(entry)


def entry_cells(row: PlainRow) -> dict[str, dict[str, tuple[str, str]]]:
    """For each layer and modifier that the row has columns for: each part's header and text."""
    groups: dict[str, dict[str, tuple[str, str]]] = defaultdict(dict)
    for column in row.cells.keys() & ENTRY_HEADERS.keys():
        group, _, part = column.partition("_")
        groups[group][part] = (row.place.headers[column], row.cells[column])
    for header, text in row.others.items():
        if match := NUMBERED.fullmatch(cells.header_key(header)):
            groups[f"layer {int(match[1]):03}"][NUMBERED_PARTS.get(match[2], match[2])] = (header, text)
    return groups


def layer(texts: dict[str, str], pfd: float | None) -> dict[str, Any]:
    """Only the parts that the sheet speaks of."""
    parts = {part: pfd if part == "pfd" else LAYER_PARSERS.get(part, str)(text) for part, text in texts.items()}
    kind = layer_kind(texts.get("kind", ""), texts.get("name", ""))
    return parts if kind == "other" and "kind" not in texts else {**parts, "kind": kind}


def modifier(kind: str, texts: dict[str, str], probability: float | None) -> dict[str, Any]:
    return {"kind": kind, "name": texts.get("name") or kind.capitalize(), "probability": probability}


def scenario_sheet(site: Site) -> Sheet:
    """The latest revisions, in a form that imports again with no change."""
    columns = [*SCENARIO_HEADERS, *ENTRY_HEADERS]
    rows = (
        row for scenario in site.scenarios.filter(retired=False).select_related("latest") for row in rows_of(scenario)
    )
    return columns, ([cell(row.get(column)) for column in columns] for row in rows)


def rows_of(scenario: Scenario) -> Iterator[dict[str, Any]]:
    revision = scenario.latest
    own = {name: getattr(revision, name) for name in SCENARIO_HEADERS if name != "name"}
    layers = map(partial(prefixed, "layer"), revision.layers)
    modifiers = (prefixed(each.get("kind", "conditional"), each) for each in revision.modifiers)
    nothing: dict[str, Any] = {}
    for first, one, other in zip_longest([own], layers, modifiers, fillvalue=nothing):
        yield {"name": scenario.name, **first, **one, **other}


def prefixed(group: str, entry: dict[str, Any]) -> dict[str, Any]:
    return {f"{group}_{part}": value for part, value in entry.items()}
