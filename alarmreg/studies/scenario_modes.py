"""The operating modes that a LOPA sheet gives its scenarios. Nothing here refuses a file, or narrows one unseen."""

from collections.abc import Sequence
from itertools import chain

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import join_with_and
from alarmreg.core.models import Site
from alarmreg.imports.findings import Findings
from alarmreg.modes import parsers
from alarmreg.modes.names import mode_named, same_modes, spelt_as_listed, widest_modes
from alarmreg.modes.selectors import mode_lists, modes_in
from alarmreg.studies.columns import is_vague_mode_header
from alarmreg.studies.drafts import ScenarioDraft

COLUMN = "scenario_modes"


class ScenarioModes:
    """Reads the cells of a study's column of modes against the modes that the site's units have."""

    def __init__(self, site: Site, findings: Findings, drafts: Sequence[ScenarioDraft]) -> None:
        self.findings = findings
        self.known = modes_in(mode_lists(site).values())
        self.telling_files = {draft.place.file for draft in drafts if self._names_a_known_mode(draft)}

    def _names_a_known_mode(self, draft: ScenarioDraft) -> bool:
        names = chain.from_iterable(map(_modes_in, draft.mode_cells))
        return any(mode_named(name, self.known) for name in names)

    def of(self, draft: ScenarioDraft, stored: list[str]) -> list[str]:
        """The modes that the scenario is to have. An empty list means all."""
        header = draft.place.headers.get(COLUMN)
        if header is None:
            return stored
        if is_vague_mode_header(header) and draft.place.file not in self.telling_files:
            self._warn(draft, "The column names no mode of the site's units, so it is not used.")
            return stored
        by_row = [_modes_in(cell) for cell in draft.mode_cells]
        modes = widest_modes(by_row)
        if not all(same_modes(own, modes) for own in by_row):
            self._warn(
                draft, f"The rows of {draft.name} disagree on its modes, so the widest reading counts.", "rows disagree"
            )
        if same_modes(modes, stored):
            return stored
        if unknown := [mode for mode in modes if mode_named(mode, self.known) is None]:
            lacking = join_with_and(unknown, "or")
            self._warn(
                draft,
                f"No unit has the mode {lacking}, so {draft.name} is taken to happen in every mode.",
                "mode of no unit",
            )
            return []
        modes = spelt_as_listed(modes, self.known)
        if modes and not (stored and same_modes([*stored, *modes], modes)):
            message = f"{draft.name} is narrowed to {join_with_and(modes)}. Suppression in other modes will not count."
            self._warn(draft, message, "narrowed")
        return modes

    def _warn(self, draft: ScenarioDraft, message: str, kind: str = "") -> None:
        self.findings.warn(draft.place, COLUMN, message, kind=kind)


def _modes_in(cell: str) -> list[str]:
    """The modes of a cell. One that cannot be read is a single name, which no unit has."""
    try:
        return parsers.scenario_modes(cell)
    except InputError:
        return [cell[: parsers.MAX_MODE_LENGTH + 1]]
