"""The names under which files have reported a site's alarms."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from alarmreg.core.models import Site
from alarmreg.register.models import Alarm, in_batches
from alarmreg.register.policy import Policy
from alarmreg.register.tag_matching import Match, MatchStatus, TagSource, decisions_of, sources_of_tags
from assessments.verdicts.observations.entries import Identity


class AlarmNames:
    """Read for many alarms at once. It does not depend on the philosophy or the rulings."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self._sightings: dict[str, list[TagSource]] = {}
        self._approved_conditions: dict[str, list[str]] = defaultdict(list)
        self._confirmed: dict[str, set[str]] | None = None

    def load(self, alarms: Iterable[Alarm]) -> None:
        tags = {alarm.tag_key for alarm in alarms} - self._sightings.keys()
        if not tags:
            return
        self._sightings |= sources_of_tags(self.site, tags)
        for batch in in_batches(tags):
            approved = self.site.alarms.filter(tag_key__in=batch, retired=False).exclude(approved=None).order_by()
            for tag, condition in approved.values_list("tag_key", "condition"):
                self._approved_conditions[tag].append(condition)

    def identity(self, alarm: Alarm, policy: Policy) -> Identity:
        key = policy.key(alarm.tag, alarm.condition)
        conditions = {policy.key("", text).condition for text in self._approved_conditions[alarm.tag_key]}
        return Identity(key, conditions - {key.condition})

    def sightings(self, alarm: Alarm, ignored_rejections: Collection[Match] = ()) -> list[TagSource]:
        """Without the near matches that were rejected, but for those whose rejection is to be ignored."""
        return [
            sighting
            for sighting in self._sightings[alarm.tag_key]
            if sighting.match.status != "rejected" or sighting.match in ignored_rejections
        ]

    def near_matches(self, alarm: Alarm, status: MatchStatus) -> list[Match]:
        return sorted({one.match for one in self._sightings[alarm.tag_key] if one.match.status == status})

    def confirmed_as(self, tag: str) -> set[str]:
        """The registered tags that an approver has confirmed a file's tag to be."""
        if self._confirmed is None:
            self._confirmed = defaultdict(set)
            for (in_file, registered_tag), is_same in decisions_of(self.site).items():
                if is_same:
                    self._confirmed[in_file].add(registered_tag)
        return self._confirmed.get(tag, set())
