"""The form around a unit's grid.

A cell sends two fields, and a row two more. They are read here and not as Django's fields, of which a grid would need
thousands. Only the rows that differ from the revision that was shown are saved, so other people can edit the rest.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import as_text
from alarmreg.core.services.selections import from_tickets
from alarmreg.modes.models import Unit
from alarmreg.modes.names import same_modes, spelt_as_listed
from alarmreg.register.mode_designs import ModeDesign
from alarmreg.register.models import AlarmRevision, in_batches
from alarmreg.register.policy import Policy
from alarmreg.register.widgets import AlarmInput
from alarmreg.safety.forms import alarms_named
from alarmreg.tabular import text_parsers
from assessments.units.grid import Grid, GridCell, GridRow, cell_of

MAX_ROWS = 250
OTHER_FIELDS = 20
SUPPRESSED = "suppressed"
WITH_PRIORITY = "priority:"
STATE_FIELD = re.compile(r"state:([0-9]{1,18}):(.{1,200})")  # the alarm and the mode


def rows_per_page(mode_count: int) -> int:
    """As many rows as one request has fields for."""
    room = settings.DATA_UPLOAD_MAX_NUMBER_FIELDS - OTHER_FIELDS
    return int(min(MAX_ROWS, room // (2 * mode_count + 2)))


@dataclass(frozen=True)
class Entry:
    """What a cell's two inputs hold."""

    state: str  # blank if it annunciates as usual, SUPPRESSED, or WITH_PRIORITY and a priority
    setpoint: str

    @classmethod
    def of(cls, cell: GridCell) -> Self:
        with_priority = f"{WITH_PRIORITY}{cell.priority}" if cell.priority else ""
        return cls(SUPPRESSED if cell.suppressed else with_priority, as_text(cell.setpoint))


class State(NamedTuple):
    """One choice in a cell."""

    value: str
    label: str
    is_silent: bool = False


class ShownCell(NamedTuple):
    name: str  # of its inputs, without their prefixes
    cell: GridCell
    entry: Entry


class ShownRow(NamedTuple):
    row: GridRow
    cells: list[ShownCell]
    leaves_unit: bool


class GridForm(forms.Form):
    add = forms.CharField(
        label="Add alarms",
        required=False,
        max_length=20_000,
        widget=AlarmInput({"placeholder": "Tags, with commas between"}),
    )
    reason = forms.CharField(label="Reason for the change", required=False, max_length=1000)

    def __init__(self, data: Any, *, unit: Unit, grid: Grid, policy: Policy) -> None:
        super().__init__(data)
        self.unit = unit
        self.grid = grid
        self.policy = policy
        self.edited: dict[int, dict[str, Entry]] = {}  # by alarm and mode: the cells that differ from what was shown
        self.leaving: set[int] = set()
        self.designs: list[ModeDesign] = []

    def clean(self) -> None:
        try:
            seen = self._seen_revisions()
        except InputError as error:
            raise ValidationError(str(error)) from error
        for revision in seen:
            self._read_row(revision)
        try:
            added = alarms_named(self.unit.site, self.cleaned_data.get("add", ""))
        except ValidationError as error:
            raise ValidationError({"add": error.messages}) from error
        shown = {revision.record_id for revision in seen}
        for alarm in added:
            if alarm.pk not in shown:
                self.designs.append(ModeDesign(alarm.pk, alarm.latest.number, {}))

    def _seen_revisions(self) -> list[AlarmRevision]:
        tickets = from_tickets([self.data.get("records", "")])
        numbers = {seen.id: seen.revision for seen in tickets}
        revisions = AlarmRevision.objects.filter(record__site=self.unit.site).select_related("record")
        found = []
        for batch in in_batches(numbers):
            candidates = revisions.filter(record__in=batch, number__in={numbers[pk] for pk in batch})
            for revision in candidates:
                if revision.number == numbers[revision.record_id]:
                    found.append(revision)
        return found

    def _read_row(self, revision: AlarmRevision) -> None:
        pk = revision.record_id
        if f"leave:{pk}" in self.data:
            self.leaving.add(pk)
            self.designs.append(ModeDesign(pk, revision.number, {}, leaves_unit=True))
            return
        edited = {}
        for mode, entry in self._entries_sent.get(pk, {}).items():
            if entry != Entry.of(cell_of(revision, mode)):
                edited[mode] = entry
        if edited:
            self.edited[pk] = edited
            self.designs.append(ModeDesign(pk, revision.number, self._values(revision, edited)))

    @cached_property
    def _entries_sent(self) -> dict[int, dict[str, Entry]]:
        """By alarm and mode. The modes are those that the page had, whatever the unit has now."""
        entries: dict[int, dict[str, Entry]] = defaultdict(dict)
        for name in self.data:
            if match := STATE_FIELD.fullmatch(name):
                setpoint = self.data.get(f"setpoint:{match[1]}:{match[2]}", "")
                entries[int(match[1])][match[2]] = Entry(self.data[name], setpoint.strip())
        return entries

    def _values(self, revision: AlarmRevision, edited: dict[str, Entry]) -> dict[str, Any]:
        """The revision's design with the edited cells put in."""
        cells = []
        for mode in spelt_as_listed([*edited, *revision.modes_named], ()):
            stored = cell_of(revision, mode)
            cells.append(self._edited_cell(revision, stored, edited[mode]) if mode in edited else stored)
        suppressed = [cell.mode for cell in cells if cell.suppressed]
        if same_modes(suppressed, revision.suppressed_in_modes):
            suppressed = revision.suppressed_in_modes
        return {
            "suppressed_in_modes": suppressed,
            "mode_setpoints": {cell.mode: cell.setpoint for cell in cells if cell.setpoint is not None},
            "mode_priorities": {cell.mode: cell.priority for cell in cells if cell.priority},
        }

    def _edited_cell(self, revision: AlarmRevision, stored: GridCell, entry: Entry) -> GridCell:
        setpoint = None
        try:
            setpoint = text_parsers.number(entry.setpoint) if entry.setpoint else None
        except InputError as error:
            self.add_error(None, f"{revision.record}, setpoint in {stored.mode}: {error}")
        if entry.state == SUPPRESSED:
            # The cell does not show the priority of a mode that was suppressed already, so it must not wipe it.
            return GridCell(stored.mode, True, setpoint, stored.priority if stored.suppressed else "")
        return GridCell(stored.mode, False, setpoint, entry.state.removeprefix(WITH_PRIORITY))

    def rows(self) -> Iterator[ShownRow]:
        """The grid as it is now, with what was typed and could not be saved."""
        for row in self.grid.rows:
            pk = row.alarm.pk
            edited = self.edited.get(pk, {})
            cells = []
            for cell in row.cells:
                entry = edited.get(cell.mode, Entry.of(cell))
                cells.append(ShownCell(f"{pk}:{cell.mode}", cell, entry))
            yield ShownRow(row, cells, pk in self.leaving)

    @cached_property
    def states(self) -> list[State]:
        """The choices of every cell: the philosophy's priorities, and any other that a cell has."""
        priorities = [priority.name for priority in self.policy.priorities]
        priorities += self.policy.log_only_priorities or ["Log"]
        for row in self.grid.rows:
            priorities += row.alarm.latest.mode_priorities.values()
        states = [State("", "Annunciates"), State(SUPPRESSED, "Suppressed", is_silent=True)]
        for name in dict.fromkeys(priorities):
            states.append(State(f"{WITH_PRIORITY}{name}", f"{name} priority", self.policy.is_log_only(name)))
        return states
