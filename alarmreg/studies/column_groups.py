"""The groups of columns in one LOPA sheet, with what their cells show them to hold."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from alarmreg.imports.sheets import Row, Sheet
from alarmreg.imports.value_parsers import name, optional
from alarmreg.studies import orders_of_magnitude
from alarmreg.studies.columns import UNOWNED_COLUMNS
from alarmreg.studies.credit_exclusions import (
    CreditExclusion,
    changes_within_a_scenario,
    excluding_columns,
    is_about_a_layer,
)
from alarmreg.studies.layer_columns import entry_field
from alarmreg.studies.layer_headers import FAMILIES, entry_header, is_modifier
from alarmreg.tabular import quantities, text_parsers
from alarmreg.tabular.cell import Cell, CellParser

VALUE_PARTS = ("pfd", "probability", "rrf", "credit")
WORDING_PARTS = ("label", "name", "safeguard")
LOOKS_LIKE_A_NUMBER = re.compile(r"[-−–+]?[\d.,]([\d\s.,%/^×x*eE⁻⁰¹²³⁴⁵⁶⁷⁸⁹−+-]| in )*")
BELOW_ONE = re.compile(r"0?[.,]\d|\d([.,]\d+)?e-", re.IGNORECASE)


@dataclass
class ColumnGroup:
    """The columns of one layer or modifier."""

    family: str
    number: int | None
    columns: dict[str, str]  # by part
    conditions: list[str]  # columns in which a no says that the safeguard is no IPL
    exclusions: list[CreditExclusion] = field(default_factory=list)  # likewise, in unused columns
    sorts_ipls: bool = False  # its type column tells IPLs from mere safeguards

    @property
    def title(self) -> str:
        return f"{FAMILIES[self.family].label} {self.number or ''}".strip()

    @property
    def figures(self) -> list[str]:
        return [self.columns[part] for part in VALUE_PARTS if part in self.columns]

    def excluding_headers(self, row: Row) -> list[str]:
        """The headers of the unused columns that take this row's credit away."""
        headers = []
        for exclusion in self.exclusions:
            if row.extra[exclusion.header] in exclusion.texts:
                headers.append(exclusion.header)
        return headers

    def text(self, row: Row, part: str) -> str:
        return name(row.text(self.columns.get(part, "")))


class SheetLayout:
    """The groups of columns of one sheet, and the parsers that their cells call for."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.parsers: dict[str, CellParser] = {}  # in place of the schema's
        self.groups = groups_of(sheet)
        self.mixed: set[str] = set()  # columns with figures in some rows and names in others
        for group in self.groups:
            self.find_ipl_flag(group)
            self.classify_label(group)
            if column := group.columns.get("credit"):
                self.parsers[column] = orders_of_magnitude.credit_parser(sheet, column)
            self.find_exclusions(group)
        self.assign_loose_columns()
        self.choose_scale()

    def find_ipl_flag(self, group: ColumnGroup) -> None:
        """Find the column of yes and no that says whether the group's safeguard is an IPL.

        A column of yes and no under `IPL` or `Credit` says whether the safeguard is one. An empty one says nothing.
        """
        columns = group.columns
        if "credited" in columns and not orders_of_magnitude.filled(self.sheet, columns["credited"]):
            del columns["credited"]
        for part in ("label", "credit"):
            words = set(map(text_parsers.normalize, orders_of_magnitude.filled(self.sheet, columns.get(part, ""))))
            is_yes_no = words <= text_parsers.YES | text_parsers.NO and not all(map(str.isdigit, words))
            if is_yes_no and "credited" not in columns and not is_modifier(group.family):
                self.parsers[columns[part]] = optional(quantities.yes_no)
                columns["credited"] = columns.pop(part)

    def find_exclusions(self, group: ColumnGroup) -> None:
        if group.figures:
            places = []
            for index in self.sheet.unused_places():
                if self.may_be_about(group, index):
                    places.append(index)
            group.exclusions = excluding_columns(self.sheet, places, group.figures[0])
        group.sorts_ipls = "ipl" in map(str.lower, self.sheet.texts(group.columns.get("kind", "")))

    def may_be_about(self, group: ColumnGroup, index: int) -> bool:
        """Whether an unused column may be about this group.

        It goes with the group before it. With a row for each layer, it may stand anywhere.
        """
        columns = [*group.columns.values(), *group.conditions]
        own = [self.sheet.headers.places[column] for column in columns]
        if (group.family, group.number) != ("layer", None):
            is_last_column = not any(map(entry_field, self.sheet.headers.names[index:]))
            is_the_scenarios = is_last_column and not is_about_a_layer(self.sheet.headers.texts[index])
            return min(own) < index <= max(own) + 1 and not is_the_scenarios
        if min(own) < index <= max(own) + 1:
            return True
        follows_another = index > 0 and entry_field(self.sheet.headers.names[index - 1]) is not None
        return (index == min(own) - 1 and not follows_another) or changes_within_a_scenario(self.sheet, index)

    def classify_label(self, group: ColumnGroup) -> None:
        """Find out whether a bare `IPL 1` or `Relief` holds the layer's name or its value. Teams write either."""
        columns = group.columns
        texts = orders_of_magnitude.filled(self.sheet, columns.get("label", ""))
        figures = set(filter(LOOKS_LIKE_A_NUMBER.fullmatch, texts))
        if figures == texts and any(map(BELOW_ONE.match, figures)):
            self.drop_totals(group)
        if figures and not group.figures:
            column = columns["label"]
            columns["probability" if is_modifier(group.family) else "pfd"] = column
            if figures == texts:
                self.parsers[column] = optional(quantities.probability)
                del columns["label"]
            else:
                self.parsers[column] = _probability_or_text
                self.mixed.add(column)
        elif texts and figures == texts and columns.keys() & {"name", "safeguard"}:
            del columns["label"]  # it only numbers the layers
        elif texts:
            columns.pop("safeguard", None)  # that lists what the HAZOP found, and this what the LOPA credits

    def drop_totals(self, group: ColumnGroup) -> None:
        """Drop a bare `PFD` after a column such as `Relief` that holds its own values: it is the total of the layers."""
        for part in group.columns.keys() & VALUE_PARTS:
            column = group.columns[part]
            header = entry_header(self.sheet.headers.by_column[column])
            if header and not header.family:
                del group.columns[part]
                message = f"{group.title} has its values in another column, so this is taken for a total: not used."
                self.sheet.findings.warn(self.sheet.place(), column, message)

    def assign_loose_columns(self) -> None:
        """Ask whose a `Tag` before the cause is. It is assumed to be the vessel's, unless it changes within a scenario."""
        by_key = {(group.family, group.number): group for group in self.groups}
        layer = by_key.get(("layer", None))
        for own, column in UNOWNED_COLUMNS.items():
            if layer is None or not orders_of_magnitude.filled(self.sheet, column):
                continue
            question = f"{self.sheet.headers.by_column[column]!r} stands apart from the layers. Whose is it?"
            choices = {"vessel": "The vessel's or the scenario's", "layer": "That of the layer in its row"}
            assumed = "layer" if changes_within_a_scenario(self.sheet, self.sheet.headers.places[column]) else "vessel"
            if self.sheet.ask("owner", column, question, choices, assumed=assumed) == "layer":
                layer.columns[own.removeprefix("layer_")] = column

    def choose_scale(self) -> None:
        probabilities = []
        for group in self.groups:
            for part in ("pfd", "probability"):
                if part in group.columns:
                    probabilities.append(group.columns[part])
        for column in orders_of_magnitude.columns_in_orders(self.sheet, probabilities):
            self.parsers[column] = optional(orders_of_magnitude.from_order)


def _probability_or_text(cell: Cell) -> float | str:
    return quantities.probability(cell) if LOOKS_LIKE_A_NUMBER.fullmatch(cell.text) else cell.text


def groups_of(sheet: Sheet) -> list[ColumnGroup]:
    """The sheet's groups from left to right, except that numbered layers come in the order of their numbers."""
    families: dict[str, dict[int | None, ColumnGroup]] = defaultdict(dict)
    for column in sheet.headers.places:
        if entry := entry_field(column):
            group = families[entry.family].setdefault(entry.number, ColumnGroup(entry.family, entry.number, {}, []))
            if entry.part == "qualifies":
                group.conditions.append(column)
            else:
                group.columns[entry.part] = column
    groups = []
    for numbered in families.values():
        groups += sorted(numbered.values(), key=lambda group: group.number or 0)
    return groups
