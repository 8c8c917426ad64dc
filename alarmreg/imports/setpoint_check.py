"""The setpoint warnings of a register's tags, as they would be after its import."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from alarmreg.core.services.revisions import PendingRevision
from alarmreg.imports.findings import Findings, Location
from alarmreg.names import AlarmKey
from alarmreg.register.models import Alarm
from alarmreg.register.policy import Policy
from alarmreg.register.tag_views import tag_alarm, warnings_among


class SetpointCheck:
    """Gathers each tag's alarms from the file, and from the register for those that the file lacks."""

    def __init__(self, registered: Mapping[AlarmKey, Alarm], policy: Policy) -> None:
        self.policy = policy
        self.revisions: dict[str, dict[str, Any]] = defaultdict(dict)  # by tag, then condition
        self.places: dict[AlarmKey, Location] = {}
        for key, alarm in registered.items():
            if not alarm.latest.retires:
                self.revisions[key.tag][key.condition] = alarm.latest

    def note(self, key: AlarmKey, place: Location, change: PendingRevision | None) -> None:
        """Note an alarm as the file has it. One that is refused or retired has no `change`, and is left out."""
        if change is None:
            self.revisions[key.tag].pop(key.condition, None)
        else:
            self.revisions[key.tag][key.condition] = change.revision
            self.places[key] = place

    def warn(self, findings: Findings) -> None:
        """Give each warning once, on the row of an alarm that it is about, or else on the first row of its tag."""
        first_places = {key.tag: place for key, place in reversed(self.places.items())}
        for tag, first_place in first_places.items():
            revisions = self.revisions[tag]
            if len(revisions) == 1 and not any(revision.has_limits for revision in revisions.values()):
                continue
            alarms = {}
            for condition, revision in revisions.items():
                alarms[condition] = tag_alarm(condition, revision, self.policy)
            places: dict[str, Location] = {}
            for condition, warnings in warnings_among(alarms):
                for warning in warnings:
                    places.setdefault(warning, self.places.get(AlarmKey(tag, condition), first_place))
            for warning, place in places.items():
                findings.warn(place, "", f"{tag}: {warning}", kind="setpoint warning")
