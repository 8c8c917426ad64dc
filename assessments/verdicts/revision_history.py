"""What earlier revisions tell the judge: where an alarm has been, what its claim was timed for, what its study dropped."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from alarmreg.core.models import Status
from alarmreg.register.models import AlarmRevision
from alarmreg.safety.layers import Layer
from alarmreg.safety.models import ClaimRevision, Scenario, ScenarioRevision

# What the gates read of a scenario.
JUDGED_FIELDS = (
    "initiator_is_bpcs",
    "initiator_equipment",
    "initiator_controller",
    "initiator_responder",
    "time_to_hazard_min",
    "layers",
)


class AlarmVersion(NamedTuple):
    created_at: datetime
    approved_at: datetime | None
    console_id: int
    setpoint: float | None
    units: str
    mode_setpoints: dict[str, float]


class ClaimVersion(NamedTuple):
    approved_at: datetime
    process_safety_time_min: float | None
    for_setpoint: float | None


class ScenarioVersion(NamedTuple):
    number: int
    status: str
    content: dict[str, Any]  # the `JUDGED_FIELDS`
    decided_at: datetime | None
    modes: list[str]


class RevisionHistory:
    """The earlier revisions of many records, read at once and kept oldest first."""

    def __init__(self) -> None:
        self._alarms: dict[int, list[AlarmVersion]] = defaultdict(list)
        self._claims: dict[int, list[ClaimVersion]] = defaultdict(list)
        self._scenarios: dict[int, list[ScenarioVersion]] = {}

    def load_alarms(self, alarm_ids: Collection[int]) -> None:
        """Read the alarms' revisions, with the approvals of all their claims."""
        new_ids = set(alarm_ids) - self._alarms.keys()
        revisions = AlarmRevision.objects.filter(record__in=new_ids).order_by("number")
        columns = ("record", "created_at", "status", "decided_at", "console", "setpoint", "units", "mode_setpoints")
        for pk, created_at, status, decided_at, *content in revisions.values_list(*columns):
            approved_at = decided_at if status == Status.APPROVED else None
            self._alarms[pk].append(AlarmVersion(created_at, approved_at, *content))

        approvals = ClaimRevision.objects.filter(record__alarm__in=new_ids, status=Status.APPROVED).order_by("number")
        for pk, *values in approvals.values_list("record", "decided_at", "process_safety_time_min", "for_setpoint"):
            self._claims[pk].append(ClaimVersion._make(values))

    def load_scenarios(self, scenarios: Sequence[Scenario]) -> None:
        revised = {scenario.pk for scenario in scenarios if scenario.revision_count > 1} - self._scenarios.keys()
        if not revised:
            return
        revisions = ScenarioRevision.objects.filter(record__in=revised).order_by("number")
        for row in revisions.values("record", "number", "status", "decided_at", "scenario_modes", *JUDGED_FIELDS):
            content = {name: row[name] for name in JUDGED_FIELDS}
            version = ScenarioVersion(row["number"], row["status"], content, row["decided_at"], row["scenario_modes"])
            self._scenarios.setdefault(row["record"], []).append(version)

    def first_approved_at(self, claim_id: int) -> datetime | None:
        versions = self._claims.get(claim_id)
        return versions[0].approved_at if versions else None

    def consoles_of(self, alarm_id: int) -> set[int]:
        """Every console that an approved revision has put the alarm on."""
        versions = self._alarms[alarm_id]
        return {version.console_id for version in versions if version.approved_at}

    def was_on(self, alarm_id: int, console_id: int, start: datetime, end: datetime) -> bool:
        """Whether the alarm was on the console at any time in a range.

        Before its first approval, an alarm is taken to have been where that put it.
        """
        approved = [version for version in self._alarms[alarm_id] if version.approved_at]
        if not approved:
            return True
        consoles = {approved[0].console_id}
        for version in approved:
            if version.approved_at and version.approved_at <= start:
                consoles = {version.console_id}
            elif version.approved_at and version.approved_at <= end:
                consoles.add(version.console_id)
        return console_id in consoles

    def alarm_when_timed(self, claim_id: int, alarm_id: int, claim: Any) -> AlarmVersion | None:
        """The alarm as it was when this safety time was approved, or else when it was first given a setpoint."""
        timed_at = self._timed_at(claim_id, claim)
        if timed_at is None:
            return None

        drafted_then = None
        approved_then = None
        approved_since = []
        for alarm in self._alarms[alarm_id]:
            if alarm.created_at <= timed_at:
                drafted_then = alarm
            if alarm.approved_at and alarm.approved_at <= timed_at:
                approved_then = alarm
            elif alarm.approved_at:
                approved_since.append(alarm)
        for candidate in [approved_then or drafted_then, *approved_since]:
            if candidate and candidate.setpoint is not None:
                return candidate
        return None

    def scenario_modes_when_timed(self, claim_id: int, scenario_id: int, claim: Any) -> list[str]:
        """The scenario's approved modes when this safety time was approved, or else the first that it was given.

        It gives none for a scenario that was never revised.
        """
        timed_at = self._timed_at(claim_id, claim)
        if timed_at is None:
            return []
        modes: list[str] = []
        for version in self._scenarios.get(scenario_id, ()):
            if version.status != Status.APPROVED or version.decided_at is None:
                continue
            if version.decided_at <= timed_at or not modes:
                modes = version.modes
        return modes

    def _timed_at(self, claim_id: int, claim: Any) -> datetime | None:
        """When this safety time was approved. Approving some other change to the claim does not approve it again."""
        timed_at = None
        for version in reversed(self._claims.get(claim_id, ())):
            if version[1:] != (claim.process_safety_time_min, claim.for_setpoint):
                break
            timed_at = version.approved_at
        return timed_at

    def was_rewritten(self, scenario_id: int) -> bool:
        """Whether a draft has changed a scenario's description since it first had one. Filling in a blank is a change."""
        described = [version.content for version in self._scenarios.get(scenario_id, ())]
        while described and _is_blank(described[0]):
            del described[0]
        return any(content != described[-1] for content in described)

    def earlier_layers(self, scenario_id: int, before: int | None) -> list[list[Layer]]:
        """The layers of the revisions before this number, or of all, but for those that were turned down."""
        found = []
        for version in self._scenarios.get(scenario_id, ()):
            is_earlier = before is None or version.number < before
            if is_earlier and version.status not in (Status.REJECTED, Status.DISCARDED):
                found.append([Layer(**layer) for layer in version.content["layers"]])
        return found


def _is_blank(content: dict[str, Any]) -> bool:
    return all(value is None or value in ("", []) for value in content.values())
