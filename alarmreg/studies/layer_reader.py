"""The layers and modifiers in the rows of one LOPA sheet."""

import math
import re
from typing import Any

from alarmreg.imports.sheets import Row, Sheet
from alarmreg.studies import orders_of_magnitude
from alarmreg.studies.column_groups import LOOKS_LIKE_A_NUMBER, WORDING_PARTS, ColumnGroup, SheetLayout
from alarmreg.studies.credit_exclusions import NOT_IN_PLACE, says_not_credited
from alarmreg.studies.drafts import ScenarioDraft, described_layer, normalize_wording
from alarmreg.studies.layer_headers import FAMILIES, GENERAL_FAMILIES, is_modifier
from alarmreg.tabular import quantities
from alarmreg.tabular.cell import Cell

# A row is a result of the layers if it has one of these words, and none that could name a safeguard.
RESULT_WORDS = r"(sub)?totals?|overall|combined|product|sum|(un)?mitigated|residual|gap|required|tolerable|target"
OTHER_RESULT_WORDS = (
    r"grand|sub|of|for|all|the|with|after|existing|ipls?|layers?|protection|safeguards?|pfd(s|avg)?|rrf|credits?"
    r"|event|consequence|frequency|likelihood|risk|reduction|factor|additional|per|year|yr"
)
# Where a layer has only one column: `Relief valve (PFD 0.01)`, `SIF-1, RRF = 100` or `LAH-1 (0.1)`.
VALUE_IN_WORDING = re.compile(
    r"(?:\b(?P<measure>pfd|rrf)\s*(?:[=:]|of)?\s*|\((?=0[.,]|\de-))(?P<figure>\d[\d.,]*(?:e[-+]?\d+)?)\)?$",
    re.IGNORECASE,
)
AGREEMENT = 0.05  # 0.033 agrees with an RRF of 30

Entry = dict[str, Any]  # a layer or a modifier


class LayerReader:
    """Reads the layers and modifiers of each row of a sheet."""

    def __init__(self, sheet: Sheet) -> None:
        self.findings = sheet.findings
        self.layout = SheetLayout(sheet)

    def add_to(self, draft: ScenarioDraft, row: Row) -> None:
        """Add the row's layers and modifiers to the draft.

        A row that repeats a layer or a modifier, as merged cells do, adds nothing.
        """
        for group in self.layout.groups:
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
            if not entry or repeats(entry, entries) or self.repeats_a_bare_figure(group, row, entry, entries):
                continue
            if entry.get("pfd") and row.place != draft.place and row.merged.intersection(group.figures):
                message = "The value is merged with that of the layer above, so it counts once, for that layer."
                self.findings.warn(row.place, group.figures[0], message)
                entry["pfd"] = None
            entries.append(entry)

    def repeats_a_bare_figure(self, group: ColumnGroup, row: Row, entry: Entry, entries: list[Entry]) -> bool:
        """Whether a modifier without a name only repeats the earlier ones.

        A modifier's probability may be filled down without its name, or be the product of those before it.
        """
        if not is_modifier(group.family) or self.wording(group, row):
            return False
        is_general = group.family in GENERAL_FAMILIES and group.number is None
        product = math.prod(earlier["probability"] for earlier in entries)
        is_product = len(entries) > 1 and math.isclose(product, entry["probability"], rel_tol=AGREEMENT)
        has_name_column = bool(group.columns.keys() & WORDING_PARTS)
        is_filled_down = has_name_column and _nameless(entry) in map(_nameless, entries)
        if is_general and is_product:
            self.findings.warn(row.place, group.figures[0], "It is the product of the other modifiers, and is not one.")
        return is_general and (is_product or is_filled_down)

    @staticmethod
    def names_layers(group: ColumnGroup) -> bool:
        return bool(group.columns.keys() & {*WORDING_PARTS, "tag"}) or group.family != "layer"

    def layer(self, group: ColumnGroup, row: Row) -> dict[str, Any] | None:
        """The group's layer in this row, with only the parts that the sheet has a column for."""
        wording = self.wording(group, row)
        pfd = self.probability(group, row)
        layer = self.hardware(group, row)
        if not (wording or any(layer.values())) and pfd in (None, 1):
            return None
        if is_total_row(wording):
            self.findings.warn(row.place, "", f"{wording!r} is a result of the layers, and is not one.", kind="sum")
            return None
        if group.figures:
            layer["pfd"] = pfd
        elif stated := VALUE_IN_WORDING.search(wording):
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
    def hardware(group: ColumnGroup, row: Row) -> dict[str, Any]:
        parts: dict[str, Any] = {}
        if "tag" in group.columns:
            parts["tag"] = group.text(row, "tag")
        for part in ("equipment", "controller", "responder"):
            if group.columns.get(part) in row.values:
                parts[part] = row.values[group.columns[part]]
        return parts

    @staticmethod
    def is_named_by_header(group: ColumnGroup) -> bool:
        """Whether the header is the layer's name, as with `Relief PFD` or an `IPL 1` that holds values."""
        return group.family != "layer" or group.columns.get("pfd", "").endswith("_label")

    @staticmethod
    def stated_type(group: ColumnGroup, row: Row) -> str:
        kind = FAMILIES[group.family].kind
        if kind == "alarm":
            return kind
        return group.text(row, "kind") or kind or ""

    def wording(self, group: ColumnGroup, row: Row) -> str:
        texts = []
        for part in WORDING_PARTS:
            text = group.text(row, part)
            if text and not (group.columns[part] in self.layout.mixed and LOOKS_LIKE_A_NUMBER.fullmatch(text)):
                texts.append(text)
        return ": ".join(dict.fromkeys(texts))

    def probability(self, group: ColumnGroup, row: Row) -> float | None:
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
                self.findings.error(row.place, column, f"{message} If the column is not the layer's, leave it out.")
        return found

    def is_credited(self, group: ColumnGroup, row: Row) -> bool:
        """Whether the row counts its safeguard as an IPL. Any cell that speaks against that is enough."""
        struck = [part for part, column in group.columns.items() if column in row.struck]
        if set(struck) & set(WORDING_PARTS) or ("tag" in struck and not self.wording(group, row)):
            return False
        against = [column for column in group.conditions if row.values.get(column) is False]
        if (flag := group.columns.get("credited")) and not row.values.get(flag):
            against.append(flag)
        against += group.excluding_headers(row)
        for column in map(group.columns.get, WORDING_PARTS):
            is_exported = row.place.headers.get(column or "") == column  # it was a layer here, whatever its name
            if column and not is_exported and says_not_credited(row.text(column)):
                against.append(column)
        stated_type = group.text(row, "kind")
        if NOT_IN_PLACE.fullmatch(stated_type) or (group.sorts_ipls and stated_type.lower() == "safeguard"):
            against.append(group.columns["kind"])
        if against:
            self.findings.warn(row.place, against[0], "The safeguard is not marked as an IPL, so it is no layer.")
        return not against

    def modifier(self, group: ColumnGroup, row: Row) -> dict[str, Any] | None:
        wording = self.wording(group, row)
        probability = self.probability(group, row)
        if not row.struck.isdisjoint(group.columns.values()) or not (wording or probability is not None):
            return None
        if against := group.excluding_headers(row):
            self.findings.warn(row.place, against[0], "The modifier is left out, because of this cell.")
            return None
        kind = FAMILIES[group.family].kind
        if probability is None:
            column = next(iter(group.columns.values()))
            self.findings.warn(row.place, column, "It has no probability, so it is left out.")
            return None
        is_general = group.family in GENERAL_FAMILIES and group.number is None
        title = group.family.capitalize() if is_general else group.title
        return {"kind": kind, "name": wording or title, "probability": probability}


def is_total_row(wording: str) -> bool:
    words = re.findall(r"[a-z]+", re.sub(r"\(.*\)", "", wording.lower()))
    others = []
    for word in words:
        if not re.fullmatch(RESULT_WORDS, word):
            others.append(word)
    return len(others) < len(words) and all(re.fullmatch(OTHER_RESULT_WORDS, word) for word in others)


def repeats(entry: Entry, entries: list[Entry]) -> bool:
    """Whether one of them is the same, but for case and spaces."""

    return _normalized(entry) in map(_normalized, entries)


def _normalized(entry: Entry) -> Entry:
    normalized = dict(entry)
    for part, value in entry.items():
        if isinstance(value, str):
            normalized[part] = normalize_wording(value)
    return normalized


def _nameless(entry: Entry) -> Entry:
    return entry | {"name": ""}


def _stated_probability(stated: re.Match[str]) -> float:
    is_rrf = (stated["measure"] or "").lower() == "rrf"
    cell = Cell(stated["figure"])
    return orders_of_magnitude.from_risk_reduction(cell) if is_rrf else quantities.probability(cell)
