"""The layers and modifiers in the rows of one LOPA sheet."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from alarmreg.imports.sheets import Row, Sheet
from alarmreg.imports.values import name, optional
from alarmreg.studies import scales
from alarmreg.studies.columns import LOOSE
from alarmreg.studies.drafts import Draft, described_layer
from alarmreg.studies.entry_columns import entry_field
from alarmreg.studies.entry_headers import FAMILIES, GENERAL_FAMILIES, is_modifier
from alarmreg.studies.objections import NOT_IN_PLACE, changes_within_a_scenario, objecting_columns, objects
from alarmreg.tabular import cells, quantities
from alarmreg.tabular.cell import Cell, CellParser

FIGURE_PARTS = ("pfd", "probability", "rrf", "credit")
WORDING_PARTS = ("label", "name", "safeguard")
LOOKS_LIKE_A_FIGURE = re.compile(r"[-−–+]?[\d.,]+([\d\s.,%/^×x*eE⁻⁰¹²³⁴⁵⁶⁷⁸⁹−+-]| in )*")
SUM = re.compile(
    r"((grand |sub-?)?total|overall|combined|product of)( (of |all )?(ipls?|layers?|safeguards?|pfds?|rrf|credits?))*:?"
    r"|(un)?mitigated (event |consequence )?(frequency|likelihood)( \(.*\))?:?",
    re.IGNORECASE,
)
# Where a layer has only one column: `Relief valve (PFD 0.01)`, `SIF-1, RRF = 100` or `LAH-1 (0.1)`.
FIGURE_IN_WORDING = re.compile(
    r"(?:\b(?P<measure>pfd|rrf)\s*(?:[=:]|of)?\s*|\((?=0[.,]|\de-))(?P<figure>\d[\d.,]*(?:e[-+]?\d+)?)\)?$",
    re.IGNORECASE,
)
AGREEMENT = 0.05  # 0.033 agrees with an RRF of 30


@dataclass
class Group:
    """The columns of one layer or modifier."""

    family: str
    number: int | None
    columns: dict[str, str]  # by part
    conditions: list[str]  # columns in which a no says that the safeguard is no IPL
    objections: list[str] = field(default_factory=list)  # likewise, the headers of unused columns
    sorts_ipls: bool = False  # its type column tells IPLs from mere safeguards

    @property
    def title(self) -> str:
        return f"{FAMILIES[self.family].label} {self.number or ''}".strip()

    @property
    def figures(self) -> list[str]:
        return [self.columns[part] for part in FIGURE_PARTS if part in self.columns]

    def text(self, row: Row, part: str) -> str:
        return name(row.text(self.columns.get(part, "")))


class EntryReader:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.findings = sheet.findings
        self.parsers: dict[str, CellParser] = {}  # in place of the schema's
        self.groups = groups_of(sheet)
        self.mixed: set[str] = set()  # columns with figures in some rows and names in others
        for group in self.groups:
            self.settle_flags(group)
            self.settle_label(group)
            if column := group.columns.get("credit"):
                self.parsers[column] = scales.credit_parser(sheet, column)
            if (group.family, group.number) == ("layer", None):
                self.settle_objections(group)
        self.settle_loose_columns()
        self.settle_scale()

    def settle_flags(self, group: Group) -> None:
        """A column of yes and no under `IPL` or `Credit` says whether the safeguard is one. An empty one says nothing."""
        columns = group.columns
        if "credited" in columns and not scales.filled(self.sheet, columns["credited"]):
            del columns["credited"]
        for part in ("label", "credit"):
            words = set(map(cells.normal, scales.filled(self.sheet, columns.get(part, ""))))
            is_yes_no = words <= cells.YES | cells.NO and not all(map(str.isdigit, words))
            if is_yes_no and "credited" not in columns and not is_modifier(group.family):
                self.parsers[columns[part]] = optional(quantities.yes_no)
                columns["credited"] = columns.pop(part)

    def settle_objections(self, group: Group) -> None:
        places = [self.sheet.headers.places[column] for column in [*group.columns.values(), *group.conditions]]
        if group.figures:
            group.objections = objecting_columns(self.sheet, places)
        group.sorts_ipls = "ipl" in map(str.lower, self.sheet.texts(group.columns.get("kind", "")))

    def settle_label(self, group: Group) -> None:
        """Under a bare `IPL 1` or `Relief`, teams write the layer's name or its figure."""
        columns = group.columns
        texts = scales.filled(self.sheet, columns.get("label", ""))
        figures = set(filter(LOOKS_LIKE_A_FIGURE.fullmatch, texts))
        if figures and not group.figures:
            column = columns["label"]
            columns["probability" if is_modifier(group.family) else "pfd"] = column
            if figures == texts:
                self.parsers[column] = optional(quantities.probability)
                del columns["label"]
            else:
                self.parsers[column] = _figure_or_text
                self.mixed.add(column)
        elif texts and figures == texts and columns.keys() & {"name", "safeguard"}:
            del columns["label"]  # it only numbers the layers
        elif texts:
            columns.pop("safeguard", None)  # that lists what the HAZOP found, and this what the LOPA credits

    def settle_loose_columns(self) -> None:
        """A `Tag` that stands before the cause is the vessel's, unless it changes within a scenario."""
        layer = next((group for group in self.groups if (group.family, group.number) == ("layer", None)), None)
        for own, column in LOOSE.items():
            if layer is None or not scales.filled(self.sheet, column):
                continue
            question = f"{self.sheet.headers.by_column[column]!r} stands apart from the layers. Whose is it?"
            choices = {"vessel": "The vessel's or the scenario's", "layer": "That of the layer in its row"}
            assumed = "layer" if changes_within_a_scenario(self.sheet, self.sheet.headers.places[column]) else "vessel"
            if self.sheet.ask("owner", column, question, choices, assumed=assumed) == "layer":
                layer.columns[own.removeprefix("layer_")] = column

    def settle_scale(self) -> None:
        probabilities = []
        for group in self.groups:
            probabilities += [group.columns[part] for part in ("pfd", "probability") if part in group.columns]
        for column in scales.columns_in_orders(self.sheet, probabilities):
            self.parsers[column] = optional(scales.from_order)

    def add_to(self, draft: Draft, row: Row) -> None:
        """A row that repeats a layer or a modifier, as merged cells do, adds nothing."""
        for group in self.groups:
            if is_modifier(group.family):
                entries = draft.values.setdefault("modifiers", [])
                entry = self.modifier(group, row)
            else:
                entry = self.layer(group, row)
                if entry is None and not self.names_layers(group):
                    continue  # an empty Equipment or Responder column does not say that there are no layers
                entries = draft.values.setdefault("layers", [])
                if entry and not self.is_credited(group, row):
                    entries = draft.uncredited
            if entry and entry not in entries:
                entries.append(entry)

    @staticmethod
    def names_layers(group: Group) -> bool:
        return bool(group.columns.keys() & {*WORDING_PARTS, "tag"}) or group.family != "layer"

    def layer(self, group: Group, row: Row) -> dict[str, Any] | None:
        """Only the parts that the sheet has a column for."""
        wording = self.wording(group, row)
        pfd = self.probability(group, row)
        layer: dict[str, Any] = {}
        if "tag" in group.columns:
            layer["tag"] = group.text(row, "tag")
        for part in ("equipment", "responder"):
            if group.columns.get(part) in row.values:
                layer[part] = row.values[group.columns[part]]
        if not (wording or any(layer.values())) and pfd in (None, 1):
            return None
        if SUM.fullmatch(wording):
            self.findings.warn(row.place, "", f"{wording!r} is a result of the layers, and is not one.", kind="sum")
            return None
        if group.figures:
            layer["pfd"] = pfd
        elif stated := FIGURE_IN_WORDING.search(wording):
            with self.findings.at(row.place):
                layer["pfd"] = _stated_probability(stated)
        if not (wording or layer.get("tag")) and self.is_named_by_header(group):
            wording = group.title
        layer |= described_layer(wording, self.stated_type(group, row))
        if not layer["name"] and not group.columns.keys() & WORDING_PARTS:
            del layer["name"]
        if layer["kind"] == "other" and "kind" not in group.columns:
            del layer["kind"]
        if "tag" not in layer and row.text("loose_tag"):
            layer["loose_tag"] = row.text("loose_tag")
        return layer

    @staticmethod
    def is_named_by_header(group: Group) -> bool:
        """As by `Relief PFD`, or by an `IPL 1` that holds figures."""
        return group.family != "layer" or group.columns.get("pfd", "").endswith("_label")

    @staticmethod
    def stated_type(group: Group, row: Row) -> str:
        kind = FAMILIES[group.family].kind
        if kind == "alarm":
            return kind
        return group.text(row, "kind") or kind or ""

    def wording(self, group: Group, row: Row) -> str:
        texts = []
        for part in WORDING_PARTS:
            text = group.text(row, part)
            if text and not (group.columns[part] in self.mixed and LOOKS_LIKE_A_FIGURE.fullmatch(text)):
                texts.append(text)
        return ": ".join(dict.fromkeys(texts))

    def probability(self, group: Group, row: Row) -> float | None:
        """The one figure that the group's PFD, RRF and credits all give."""
        found: float | None = None
        for column in group.figures:
            value = row.values.get(column)
            if not isinstance(value, float):
                continue
            probability = 1 / value if column == group.columns.get("rrf") else value
            if found is None:
                found = probability
            elif not math.isclose(found, probability, rel_tol=AGREEMENT):
                message = f"It gives {probability:.3g}, but the layer's PFD is {found:.3g}."
                self.findings.error(row.place, column, f"{message} If the column is not the layer's, map it out.")
        return found

    def is_credited(self, group: Group, row: Row) -> bool:
        struck = [part for part, column in group.columns.items() if column in row.struck]
        if set(struck) & set(WORDING_PARTS) or ("tag" in struck and not self.wording(group, row)):
            return False
        against = [column for column in group.conditions if row.values.get(column) is False]
        if (flag := group.columns.get("credited")) and not row.values.get(flag):
            against.append(flag)
        against += [header for header in group.objections if objects(row.extra[header])]
        stated_type = group.text(row, "kind")
        if NOT_IN_PLACE.fullmatch(stated_type) or (group.sorts_ipls and stated_type.lower() == "safeguard"):
            against.append(group.columns["kind"])
        if against:
            self.findings.warn(row.place, against[0], "The safeguard is not marked as an IPL, so it is no layer.")
        return not against

    def modifier(self, group: Group, row: Row) -> dict[str, Any] | None:
        wording = self.wording(group, row)
        probability = self.probability(group, row)
        if not row.struck.isdisjoint(group.columns.values()) or not (wording or probability is not None):
            return None
        kind = FAMILIES[group.family].kind
        if probability is None:
            column = next(iter(group.columns.values()))
            self.findings.warn(row.place, column, "It has no probability, so it is left out.")
            return None
        is_general = group.family in GENERAL_FAMILIES and group.number is None
        title = group.family.capitalize() if is_general else group.title
        return {"kind": kind, "name": wording or title, "probability": probability}


def _stated_probability(stated: re.Match[str]) -> float:
    is_rrf = (stated["measure"] or "").lower() == "rrf"
    cell = Cell(stated["figure"])
    return scales.from_risk_reduction(cell) if is_rrf else quantities.probability(cell)


def _figure_or_text(cell: Cell) -> float | str:
    return quantities.probability(cell) if LOOKS_LIKE_A_FIGURE.fullmatch(cell.text) else cell.text


def groups_of(sheet: Sheet) -> list[Group]:
    """From left to right, except that numbered layers come in the order of their numbers."""
    families: dict[str, dict[int | None, Group]] = defaultdict(dict)
    for column in sheet.headers.places:
        if entry := entry_field(column):
            group = families[entry.family].setdefault(entry.number, Group(entry.family, entry.number, {}, []))
            if entry.part == "qualifies":
                group.conditions.append(column)
            else:
                group.columns[entry.part] = column
    groups = []
    for numbered in families.values():
        groups += sorted(numbered.values(), key=lambda group: group.number or 0)
    return groups
