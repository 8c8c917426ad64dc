"""Planning what a register says of operating modes: its alarms' designs, its scenarios' modes, and so its units."""

from dataclasses import dataclass, field
from typing import Any

from alarmreg.common.formatting import join_with_and
from alarmreg.core.services.revisions import PendingRevision
from alarmreg.imports.findings import Location
from alarmreg.imports.plans import ImportPlan
from alarmreg.imports.reader import Row
from alarmreg.imports.unit_planner import UnitPlanner
from alarmreg.modes.names import mode_named, same_modes, spelt_as_listed, widest_modes
from alarmreg.modes.selectors import modes_in
from alarmreg.names import AlarmKey, fold
from alarmreg.register.models import Alarm, AlarmRevision, alarms_with_tags
from alarmreg.register.policy import Policy
from alarmreg.register.suppression_design import DesignChecker, changes_the_design
from alarmreg.safety.models import Scenario


@dataclass
class PlannedAlarm:
    """An alarm as the file has it, with the keys of the scenarios in which the file claims it."""

    place: Location
    change: PendingRevision
    scenarios: list[str] = field(default_factory=list)
    has_new_claim: bool = False

    @property
    def revision(self) -> AlarmRevision:
        assert isinstance(self.change.revision, AlarmRevision)
        return self.change.revision


@dataclass
class ClaimedScenario:
    """A scenario, with the rows that claim an alarm in it."""

    scenario: Scenario
    status: str  # of the first of them
    rows: list[Row] = field(default_factory=list)

    @property
    def stored_modes(self) -> list[str]:
        return list(self.scenario.latest.scenario_modes) if self.scenario.pk else []

    def may_be_baseline(self) -> bool:
        """Whether a register may approve this stored scenario: a draft of modes alone, with no claim under MOC."""
        scenario = self.scenario
        is_stated = all("scenario_modes" in row.values for row in self.rows)
        has_only_modes = scenario.latest.differences(None).keys() <= {"scenario_modes"}
        if scenario.approved_id or not (is_stated and has_only_modes):
            return False
        return not scenario.claims.filter(approved__baseline=False).exists()


class DesignPlanner:
    """Collects a register's alarms and claims, and then plans its scenarios and units and checks its designs."""

    def __init__(self, plan: ImportPlan, policy: Policy) -> None:
        self.plan = plan
        self.findings = plan.findings
        self.policy = policy
        self.units = UnitPlanner(plan)
        self.alarms: dict[int, PlannedAlarm] = {}  # by the identity of the record, which may be unsaved
        self.scenarios: dict[str, ClaimedScenario] = {}

    def respell(self, alarm: Alarm, values: dict[str, Any]) -> None:
        """Write the unit, modes and priorities as the site does, so that another spelling is no change."""
        if values.get("mode_unit"):
            values["mode_unit"] = self.units.spelling_of(values["mode_unit"])
        unit = values.get("mode_unit", alarm.latest.mode_unit if alarm.latest else "")
        known = self.units.modes_of(unit) if unit else []
        if names := values.get("suppressed_in_modes"):
            before = alarm.latest.suppressed_in_modes if alarm.latest else []
            values["suppressed_in_modes"] = before if same_modes(names, before) else spelt_as_listed(names, known)
        for column in ("mode_setpoints", "mode_priorities"):
            if settings := values.get(column):
                values[column] = dict(zip(spelt_as_listed(settings, known), settings.values(), strict=True))
        priorities = values.get("mode_priorities")
        if priorities and not (alarm.latest and priorities == alarm.latest.mode_priorities):
            names = map(self.policy.priority_name, priorities.values())
            values["mode_priorities"] = dict(zip(priorities, names, strict=True))

    def note_alarm(self, place: Location, change: PendingRevision) -> None:
        self.alarms[id(change.record)] = PlannedAlarm(place, change)

    def note_claim(self, row: Row, alarm: Alarm, scenario: Scenario, status: str, *, is_new: bool) -> None:
        self.scenarios.setdefault(scenario.key, ClaimedScenario(scenario, status)).rows.append(row)
        if planned := self.alarms.get(id(alarm)):
            planned.scenarios.append(scenario.key)
            planned.has_new_claim |= is_new

    def finish(self) -> None:
        modes = {key: self._modes_of(claimed) for key, claimed in self.scenarios.items()}
        changed = {key for key in modes if modes[key] != self.scenarios[key].stored_modes}
        self._note_units(modes, changed)
        self.units.add_to_plan()
        known = modes_in(self.units.mode_lists().values())
        for key, claimed in self.scenarios.items():
            if key in changed:
                modes[key] = spelt_as_listed(modes[key], known)
                self._warn_of_unknown_modes(claimed, modes[key], known)
            self._add_scenario(claimed, modes[key])
        self._check_designs()

    def _modes_of(self, claimed: ClaimedScenario) -> list[str]:
        """The scenario's modes by all its rows. Rows that disagree never narrow it."""
        stored = claimed.stored_modes
        by_row = [row.values.get("scenario_modes", stored) for row in claimed.rows]
        modes = widest_modes(by_row)
        for row, own in zip(claimed.rows, by_row, strict=True):
            if not same_modes(own, modes):
                taken = join_with_and(modes) or "every mode"
                message = f"The rows of {claimed.scenario} disagree on its modes, so it is taken to happen in {taken}."
                self.findings.warn(row.place, "scenario_modes", message, kind="other modes")
                break
        return stored if same_modes(modes, stored) else modes

    def _note_units(self, scenario_modes: dict[str, list[str]], changed_scenarios: set[str]) -> None:
        """Note the modes of each alarm for which the file brings something new. An export thus proposes nothing."""
        for planned in self.alarms.values():
            revision = planned.revision
            if not revision.mode_unit:
                continue
            has_new_scenario = planned.has_new_claim or not changed_scenarios.isdisjoint(planned.scenarios)
            if not (has_new_scenario or revision.baseline or changes_the_design(planned.change)):
                continue
            names: list[str] = []
            for key in planned.scenarios:
                names += scenario_modes[key]
            names += revision.modes_named
            with self.findings.at(planned.place, "mode_unit"):
                self.units.note_use(planned.place, revision.mode_unit, names, is_baseline=revision.baseline)

    def _warn_of_unknown_modes(self, claimed: ClaimedScenario, modes: list[str], known: list[str]) -> None:
        if unknown := [mode for mode in modes if mode_named(mode, known) is None]:
            message = (
                f"No unit has the mode {join_with_and(unknown, 'or')}. "
                f"The claims of {claimed.scenario} are incomplete until their alarms have a unit that does."
            )
            self.findings.warn(claimed.rows[0].place, "scenario_modes", message, kind="mode of no unit")

    def _add_scenario(self, claimed: ClaimedScenario, modes: list[str]) -> None:
        """Plan a scenario that is new, or whose modes change. A register approves nothing else of a scenario."""
        scenario = claimed.scenario
        place = claimed.rows[0].place
        values = {"scenario_modes": modes}
        if scenario.pk is None:
            self.plan.add(place, scenario, values, claimed.status)
            return
        self.plan.grounds.scenarios.add(scenario.key)
        status = claimed.status if modes and claimed.may_be_baseline() else ""
        if scenario.latest.retires:
            if modes != claimed.stored_modes:
                message = f"{scenario} is retired, or waiting to be, so its modes are left as they are."
                self.findings.warn(place, "scenario_modes", message, kind="retired scenario")
        elif status or modes != claimed.stored_modes:
            self.plan.add(place, scenario, values, status)

    def _check_designs(self) -> None:
        """Refuse here, with its line, each design that writing would refuse."""
        alarms = self.alarms.values()
        designs = [planned for planned in alarms if changes_the_design(planned.change)]
        changes = [planned.change for planned in designs]
        checker = DesignChecker(self.plan.actor.site, self.policy, self.units.mode_lists(), changes)
        for planned in designs:
            unit = self.units.stored.get(fold(planned.revision.mode_unit))
            if unit and unit.retired:
                self.findings.error(planned.place, "mode_unit", f"The unit {unit} is retired. Bring it back first.")
                continue
            with self.findings.at(planned.place):
                checker.check(planned.change)
            if planned.revision.modes_named and not planned.revision.mode_unit:
                message = "The row names modes but no unit, so they count for nothing until the alarm has one."
                self.findings.warn(planned.place, "mode_unit", message)
        self._warn_of_unregistered_triggers([planned for planned in designs if planned.revision.trigger_tag])

    def _warn_of_unregistered_triggers(self, triggered: list[PlannedAlarm]) -> None:
        if not triggered:
            return
        tags = {fold(planned.revision.trigger_tag) for planned in triggered}
        alarms: list[Any] = list(alarms_with_tags(self.plan.actor.site.alarms.filter(retired=False), tags))
        alarms += [planned.change.record for planned in self.alarms.values()]
        registered: set[AlarmKey] = set()
        for alarm in alarms:
            registered.add(self.policy.key(alarm.tag, alarm.condition))
            registered.add(self.policy.key(alarm.tag, ""))
        for planned in triggered:
            revision = planned.revision
            trigger = self.policy.key(revision.trigger_tag, revision.trigger_condition)
            if trigger not in registered:
                message = f"The trigger {trigger} is not in the register. Check its tag and its condition."
                self.findings.warn(planned.place, "trigger_tag", message, kind="unregistered trigger")
