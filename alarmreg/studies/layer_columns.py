"""Which layer or modifier each column of a LOPA sheet belongs to.

The columns of one layer or modifier are a *group*, and a field is named after its group and its part: `layer_pfd`,
`layer_2_tag`, `relief_rrf`, `ignition_probability`. A bare `PFD` or `Tag` belongs to the group that it stands beside.
"""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from alarmreg.imports.headers import REPEAT
from alarmreg.studies.layer_headers import FAMILIES, EntryHeader, entry_header, is_modifier, names_an_uncredited_layer

VALUE_PARTS = {"pfd", "rrf", "credit"}
LAYER_PARTS = {
    "label": "name or value",
    "name": "description",
    "safeguard": "safeguard",
    "kind": "type",
    "tag": "tag",
    "pfd": "PFD",
    "rrf": "RRF",
    "credit": "credits",
    "credited": "is an IPL (yes or no)",
    "qualifies": "meets a condition (yes or no)",
    "equipment": "equipment",
    "controller": "controller",
    "responder": "responder",
}
MODIFIER_PARTS = {
    "label": "name or value",
    "name": "description",
    "probability": "probability",
    "credit": "credits",
}
FIELD = re.compile(rf"({'|'.join(FAMILIES)})(?:_(\d+))?_({'|'.join(LAYER_PARTS | MODIFIER_PARTS)})(?:_\d+)?")


class EntryField(NamedTuple):
    """A column's name, taken apart: which layer or modifier it is of, and what it says of that."""

    family: str
    number: int | None
    part: str

    @property
    def group(self) -> tuple[str, int | None]:
        return self.family, self.number

    @property
    def label(self) -> str:
        parts = MODIFIER_PARTS if is_modifier(self.family) else LAYER_PARTS
        number = "" if self.number is None else f" {self.number}"
        part = "name" if self.group == ("layer", None) and self.part == "label" else parts[self.part]
        return f"{FAMILIES[self.family].label}{number}: {part}"


def field_name(group: EntryHeader, part: str) -> str:
    if part == "probability" and not is_modifier(group.family):
        part = "pfd"
    return f"{group.group}_{part}"


def entry_field(name: str) -> EntryField | None:
    match = FIELD.fullmatch(name)
    if not match or match[3] not in (MODIFIER_PARTS if is_modifier(match[1]) else LAYER_PARTS):
        return None
    return EntryField(match[1], int(match[2]) if match[2] else None, match[3])


class EntryColumns:
    """Gives each header of a sheet to a layer or a modifier, from left to right.

    Reads a sheet's headers from left to right. `taken` are the positions of the scenario's own columns.
    """

    def __init__(self, headers: Sequence[str], taken: Collection[int]) -> None:
        self.headers = headers
        self.taken = taken
        self.parsed: dict[int, EntryHeader] = {}
        self.fields: dict[int, str] = {}
        for position in range(len(headers)):
            if position not in taken and (parsed := self.parse(position)):
                self.parsed[position] = parsed
        self.give_alarm_columns_to_the_layer()
        self.groups: dict[int, EntryHeader] = {}  # the headers that name their group
        for position, parsed in self.parsed.items():
            if parsed.family:
                self.groups[position] = parsed
        for position, parsed in self.groups.items():
            self.assign(position, parsed, parsed.part)
        for position, parsed in self.parsed.items():
            if not parsed.family and not self.follows_an_uncredited_layer(position):
                self.place_bare(position, parsed)

    def parse(self, position: int) -> EntryHeader | None:
        """What the header at this position says.

        The reader numbers a header that repeats. A second `IPL` is a second layer; a second `PFD` is its PFD.
        """
        header = self.headers[position]
        first = REPEAT.sub("", header)
        if first == header or first not in self.headers[:position]:
            return entry_header(header)
        parsed = entry_header(first)
        if parsed and parsed.family and parsed.number is None:
            return entry_header(header)
        return parsed

    def give_alarm_columns_to_the_layer(self) -> None:
        """Treat an alarm's columns as the layer's where the sheet has one layer.

        In `IPL, Alarm tag, Operator action, PFD` the middle columns describe the IPL, and are no layer themselves.
        """
        headers = list(self.parsed.values())
        families = set()
        for parsed in headers:
            if parsed.family and not is_modifier(parsed.family):
                families.add(parsed.family)
        figures = [parsed for parsed in headers if parsed.part in VALUE_PARTS]
        has_own_figure = any(parsed.family == "alarm" for parsed in figures)
        repeats_a_figure = len({parsed.part for parsed in figures}) != len(figures)
        if families != {"layer", "alarm"} or has_own_figure or repeats_a_figure:
            return
        for position, parsed in list(self.parsed.items()):
            if parsed.family == "alarm" and parsed.part == "tag":
                self.parsed[position] = EntryHeader(part="tag")
            elif parsed.family == "alarm" and figures:
                del self.parsed[position]

    def follows_an_uncredited_layer(self, position: int) -> bool:
        before = position - 1
        while before in self.parsed and before not in self.groups:
            before -= 1
        return before >= 0 and before not in self.taken and names_an_uncredited_layer(self.headers[before])

    def place_bare(self, position: int, parsed: EntryHeader) -> None:
        """Give a header that names no group, such as `PFD`, to the group that it stands beside."""
        if parsed.number is not None:
            self.assign(position, EntryHeader("layer", parsed.number), parsed.part)
            return
        for group in (self.neighbour(position, -1), self.neighbour(position, 1)):
            if group and self.fits(group, parsed.part):
                self.assign(position, group, parsed.part)
                return
        # A sheet with a row for each layer may have that layer's columns anywhere.
        layers = self.layer_groups()
        only = EntryHeader("layer")
        is_vague = parsed.part in ("name", "kind", "probability")
        is_second_figure = parsed.part in VALUE_PARTS and self.has_figure(only)
        may_be_the_layers = not is_vague and not is_second_figure
        if layers <= {"layer"} and may_be_the_layers and self.fits(only, parsed.part):
            self.assign(position, only, parsed.part)

    def layer_groups(self) -> set[str]:
        headers = self.groups.values()
        return {header.group for header in headers if not is_modifier(header.family)}

    def neighbour(self, position: int, step: int) -> EntryHeader | None:
        """The nearest group on one side, unless one of the scenario's own columns comes first."""
        position += step
        while 0 <= position < len(self.headers) and position not in self.taken:
            if position in self.groups:
                return self.groups[position]
            position += step
        return None

    def fits(self, group: EntryHeader, part: str) -> bool:
        if is_modifier(group.family):
            return part in MODIFIER_PARTS and self.is_free(group, part)
        is_only_layer = self.layer_groups() == {"layer"}
        if part in VALUE_PARTS and self.has_figure(group) and not is_only_layer:
            return False  # after the last of several layers, it is more likely their total
        return part == "qualifies" or self.is_free(group, part)

    def is_free(self, group: EntryHeader, part: str) -> bool:
        return field_name(group, part) not in self.fields.values()

    def has_figure(self, group: EntryHeader) -> bool:
        return not all(self.is_free(group, part) for part in VALUE_PARTS)

    def assign(self, position: int, group: EntryHeader, part: str) -> None:
        name = field_name(group, part)
        if part == "qualifies":  # a layer may have to meet several conditions
            name += f"_{position + 1}"
        if entry_field(name):
            self.fields[position] = name
