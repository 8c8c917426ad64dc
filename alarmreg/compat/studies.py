"""Released names of the study, evidence and snapshot importers, from when each read its own rows."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import as_text
from alarmreg.compat.tables import percentage, unless_blank
from alarmreg.core.access import Actor
from alarmreg.dcs.columns import SNAPSHOT
from alarmreg.dcs.comparison import Setting
from alarmreg.dcs.reader import SettingRow, settings_in
from alarmreg.evidence.columns import RESULTS, kind
from alarmreg.evidence.models import Evidence
from alarmreg.evidence.services import new_evidence
from alarmreg.imports import sheets
from alarmreg.imports.findings import Findings
from alarmreg.imports.header_synonyms import HeaderSynonyms, unit_of
from alarmreg.imports.headers import Headers
from alarmreg.imports.value_parsers import Parser, name, names
from alarmreg.register.search import AlarmFinder
from alarmreg.studies.drafts import ScenarioDraft, layer_kind
from alarmreg.studies.open_pha_file import Item, is_true, items, number_in, text
from alarmreg.studies.sheet_reader import add_status
from alarmreg.tabular import Table, quantities, text_parsers
from alarmreg.tabular.cell import Cell

PlainRow = Any  # a row of `plain_rows`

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
NUMBERED = re.compile(r"(?:ipl|layer|safeguard)(\d+)(name|description|type|kind|tag|pfd|equipment|responder|)")
LAYER_PARSERS: dict[str, Parser] = {"equipment": names, "responder": name}
NUMBERED_PARTS = {"": "name", "description": "name", "type": "kind"}
EVIDENCE_HEADERS = {
    "tag": "tag|tag name|alarm|alarm tag",
    "condition": "condition|alarm type",
    "kind": "kind|type|record|activity",
    "done_on": "done on|date|test date|completed|completed on",
    "passed": "passed|result|outcome",
    "reference": "reference|work order|ref",
    "notes": "notes|comments|comment|remarks",
}


def _snapshot_spellings() -> dict[str, str]:
    spellings = {}
    for key, column in SNAPSHOT.fields.items():
        spellings[key] = f"{key}|{column.spellings}|{column.fallbacks}"
    return spellings


SNAPSHOT_HEADERS = HeaderSynonyms(_snapshot_spellings())


def per_year(unit: str, text: str, *, decimal_comma: bool) -> float:
    return quantities.per_year(Cell(text, unit=unit, decimal_comma=decimal_comma))


def add_values(draft: ScenarioDraft, row: PlainRow, findings: Findings) -> None:
    units = {column: unit_of(header) for column, header in row.place.headers.items()}
    parsers: dict[str, Parser] = {
        **dict.fromkeys(["description", "initiating_event", "consequence", "status"], str),
        "time_to_hazard_min": unless_blank(
            lambda text: text_parsers.minutes(
                text_parsers.in_unit(text, units["time_to_hazard_min"]), decimal_comma=row.decimal_comma
            )
        ),
        "initiator_is_bpcs": unless_blank(text_parsers.yes_no),
        "initiator_equipment": names,
        "initiator_responder": name,
    }
    for column, unit in units.items():
        if column.endswith("_per_year"):
            parsers[column] = unless_blank(partial(per_year, unit, decimal_comma=row.decimal_comma))
    values = row.parsed(parsers, findings)
    if status := values.pop("status", ""):
        add_status(draft, row, status, findings)
    for column, value in values.items():
        if not (earlier := as_text(draft.values.get(column))):
            draft.values[column] = value
        elif as_text(value) and value != draft.values[column]:
            findings.error(row.place, column, f"Line {draft.place.line} gives this scenario {earlier!r}.")


def add_entries(draft: ScenarioDraft, row: PlainRow, findings: Findings) -> None:
    for group, parts in sorted(entry_cells(row).items()):
        is_layer = group.startswith("layer")
        texts = {part: text for part, (_, text) in parts.items()}
        if is_layer and not (texts.keys() & {"name", "tag"} or any(map(name, texts.values()))):
            continue  # an empty Equipment or Responder column does not say that there are no layers
        entries = draft.values.setdefault("layers" if is_layer else "modifiers", [])
        header, text = parts.get("pfd" if is_layer else "probability", ("", ""))
        parse: Parser = partial(text_parsers.probability, decimal_comma=row.decimal_comma)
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
    for header, written in row.others.items():
        if match := NUMBERED.fullmatch(text_parsers.header_key(header)):
            groups[f"layer {int(match[1]):03}"][NUMBERED_PARTS.get(match[2], match[2])] = (header, written)
    return groups


def layer(texts: dict[str, str], pfd: float | None) -> dict[str, Any]:
    """A layer, with only the parts that the sheet has columns for."""
    parts: dict[str, Any] = {}
    for part, written in texts.items():
        parse = LAYER_PARSERS.get(part, str)
        parts[part] = pfd if part == "pfd" else parse(written)
    kind = layer_kind(texts.get("kind", ""), texts.get("name", ""))
    return parts if kind == "other" and "kind" not in texts else {**parts, "kind": kind}


def modifier(kind: str, texts: dict[str, str], probability: float | None) -> dict[str, Any]:
    return {"kind": kind, "name": texts.get("name") or kind.capitalize(), "probability": probability}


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


def records_of(
    actor: Actor, rows: list[PlainRow], order: text_parsers.DateOrder | None, findings: Findings
) -> Iterator[Evidence]:
    finder = AlarmFinder(actor.site)

    parsers: dict[str, Callable[[str], object]] = {
        "kind": kind,
        "done_on": partial(text_parsers.day, order=order),
        "passed": result,
        "reference": str,
        "notes": str,
    }
    for row in rows:
        values = row.parsed(parsers, findings)
        with findings.at(row.place, "tag"):
            alarm = finder.named(f"{row.cells['tag']} {row.cells.get('condition', '')}")
            if values.keys() >= {"kind", "done_on", "passed"}:
                yield new_evidence(actor, alarm=alarm, imported=True, **values)


def result(text: str) -> bool:
    return RESULTS[text.lower()] if text.lower() in RESULTS else text_parsers.yes_no(text)


def is_header(texts: Sequence[str]) -> bool:
    return Headers(texts, SNAPSHOT, {}).is_complete


class SnapshotSheet:
    def __init__(self, table: Table, findings: Findings) -> None:
        if not is_header(table.headers):
            raise InputError(f"{table.name} needs {SNAPSHOT.needs}. Its headers are: {', '.join(table.headers)}.")
        self.sheet = sheets.Sheet(table, SNAPSHOT, findings, {}, None)

    def read(self) -> Iterator[SettingRow]:
        self.sheet.load()
        return iter(settings_in([self.sheet]))


def values_of(setting: Setting) -> dict[str, object]:
    return setting.model_dump(exclude={"tag", "condition"})
