"""Planning the units that a register uses. Each unit's list of modes is proposed from the names in the file."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from alarmreg.common.formatting import join_with_and
from alarmreg.core.models import Status
from alarmreg.imports.findings import Location
from alarmreg.imports.plans import ImportPlan
from alarmreg.modes.models import Unit
from alarmreg.modes.names import same_modes, spelt_as_listed
from alarmreg.modes.selectors import ModeList
from alarmreg.modes.services import new_unit
from alarmreg.names import fold


@dataclass
class UnitUse:
    """The modes that a file uses of one unit."""

    place: Location  # where it first does
    unit: Unit
    modes: list[str] = field(default_factory=list)
    baseline_modes: list[str] = field(default_factory=list)  # those of the alarms that are loaded as approved

    @property
    def stored_modes(self) -> list[str]:
        return list(self.unit.latest.modes) if self.unit.pk else []

    @property
    def all_modes(self) -> list[str]:
        return spelt_as_listed([*self.stored_modes, *self.modes], ())


class UnitPlanner:
    """Gathers the modes that a register uses, and adds a revision to the plan for each unit that lacks some."""

    def __init__(self, plan: ImportPlan) -> None:
        self.plan = plan
        self.site = plan.actor.site
        self.stored = {unit.key: unit for unit in self.site.units.select_related("latest")}
        self.uses: dict[str, UnitUse] = {}

    def modes_of(self, name: str) -> list[str]:
        """The unit's modes so far: those on record, and those that the file has used."""
        key = fold(name)
        if key in self.uses:
            return self.uses[key].all_modes
        return list(self.stored[key].latest.modes) if key in self.stored else []

    def spelling_of(self, name: str) -> str:
        unit = self.stored.get(fold(name))
        return unit.name if unit else name

    def note_use(self, place: Location, name: str, modes: Iterable[str], *, is_baseline: bool) -> None:
        key = fold(name)
        unit = self.stored.get(key)
        if unit and unit.latest.retires:
            return  # an import does not bring it back
        if key not in self.uses:
            self.uses[key] = UnitUse(place, unit or new_unit(self.site, name))
        use = self.uses[key]
        used = spelt_as_listed(modes, use.all_modes)
        use.modes = spelt_as_listed([*use.modes, *used], ())
        if is_baseline:
            use.baseline_modes = spelt_as_listed([*use.baseline_modes, *used], ())

    def mode_lists(self) -> dict[str, ModeList]:
        """Each unit's list as it will be after the import."""
        lists = {}
        for key, unit in self.stored.items():
            if not unit.retired:
                lists[key] = ModeList(unit.name, unit.latest.modes)
        for key, use in self.uses.items():
            lists[key] = ModeList(use.unit.name, use.all_modes)
        return lists

    def add_to_plan(self) -> None:
        for use in self.uses.values():
            listed = use.stored_modes
            is_baseline = self._may_be_baseline(use)
            if is_baseline:
                listed = spelt_as_listed([*listed, *use.baseline_modes], ())
                self._propose(use, listed, "approved")
            is_new = use.unit.pk is None and not is_baseline
            if is_new or not same_modes(listed, use.all_modes):
                self._propose(use, use.all_modes, "")
                self._warn_of_draft(use, listed)

    def _may_be_baseline(self, use: UnitUse) -> bool:
        """Whether the file may approve the unit. It approves nothing that it does not say, and nothing under MOC."""
        unit = use.unit
        if not use.baseline_modes or unit.approved_id:
            return False
        if unit.pk is None:
            return True
        has_only_modes = unit.latest.differences(None).keys() <= {"modes", "description"}
        names_them_all = same_modes([*use.stored_modes, *use.baseline_modes], use.baseline_modes)
        return has_only_modes and names_them_all and unit.key not in self._units_of_reviewed_alarms

    @cached_property
    def _units_of_reviewed_alarms(self) -> set[str]:
        reviewed = self.site.alarms.filter(approved__status=Status.APPROVED, approved__baseline=False).order_by()
        return set(map(fold, reviewed.values_list("approved__mode_unit", flat=True).distinct()))

    def _propose(self, use: UnitUse, modes: list[str], status: str) -> None:
        place = use.place._replace(headers={"modes": use.place.headers.get("mode_unit", "")})
        self.plan.add(place, use.unit, {"modes": modes}, status)

    def _warn_of_draft(self, use: UnitUse, listed: list[str]) -> None:
        added = [mode for mode in use.all_modes if mode not in listed]
        if not use.all_modes:
            message = f"The file names no mode of {use.unit}. List its modes on its page."
            self.plan.findings.warn(use.place, "mode_unit", message, kind="no modes")
        elif listed or use.baseline_modes:
            message = f"{use.unit} gets {join_with_and(added)} in a draft, which counts once it is approved."
            self.plan.findings.warn(use.place, "mode_unit", message, kind="new modes")
