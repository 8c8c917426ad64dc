"""Time in an operating mode, in the form that replay and the planner take."""

from collections.abc import Sequence
from functools import cached_property

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import join_with_and
from alarmreg.common.spans import Span, union
from alarmreg.modes.names import mode_named, unknown_mode
from assessments.improvement.inputs import DesignRow
from assessments.kpis.modes.unit_modes import UnitModes
from assessments.performance.console_range import ConsoleRange
from assessments.replay import Change


class UnknownModeError(InputError):
    """A design names a unit or a mode that is not approved."""


def mode_label(unit: str, modes: Sequence[str]) -> str:
    """Such as "the Idle mode of R-101"."""
    return f"the {join_with_and(modes, 'or')} mode of {unit}"


class RangeModes:
    """The approved modes of the site's units, over one console's range."""

    def __init__(self, console_range: ConsoleRange) -> None:
        self.console_range = console_range
        self.unit_modes = UnitModes.of(console_range.site)

    def change_for(self, row: DesignRow) -> Change:
        """The row as replay takes it, with the time in its modes."""
        values = row.model_dump(include=set(Change.model_fields))
        if not row.mode_unit:
            return Change(**values)
        unit = self.unit_modes.rows.unit_named(row.mode_unit)
        if unit is None or unit.approved is None:
            raise UnknownModeError(f"The site has no approved unit “{row.mode_unit}”.")
        modes = []
        for name in row.suppressed_in_modes:
            mode = mode_named(name, unit.approved.modes)
            if mode is None:
                raise UnknownModeError(unknown_mode(name, unit.approved.modes, unit.name))
            modes.append(mode)
        return Change(**values, suppressed_during=self._spans_in(unit.name, modes), mode=mode_label(unit.name, modes))

    @cached_property
    def by_label(self) -> dict[str, tuple[str, str]]:
        """Each unit and mode, under the name that the planner is given for it."""
        found = {}
        for unit in self.unit_modes.rows.units.values():
            for mode in unit.approved.modes if unit.approved else ():
                found[mode_label(unit.name, [mode])] = (unit.name, mode)
        return found

    def for_the_planner(self) -> dict[str, tuple[Span, ...]]:
        found = {}
        for label, (unit, mode) in self.by_label.items():
            if spans := self._spans_in(unit, [mode]):
                found[label] = spans
        return found

    def _spans_in(self, unit: str, modes: Sequence[str]) -> tuple[Span, ...]:
        """The stays that reach into the range. A mode that is unknown, or may have stuck, suppresses nothing."""
        timeline = self.unit_modes.approved_timeline(unit, self.console_range.console.pk)
        extent = self.console_range.covered.extent
        if timeline is None or extent is None:
            return ()
        stays = union(timeline.doubting(modes).spans_in(modes))
        begun = [stay for stay in stays if stay.start < extent.end]
        return tuple(stay for stay in begun if stay.end > extent.start)
