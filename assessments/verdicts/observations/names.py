"""The names under which files have reported a site's alarms."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from alarmreg.core.models import Site
from alarmreg.register.models import Alarm, in_batches
from alarmreg.register.policy import Policy
from alarmreg.register.tag_matching import Match, MatchStatus, TagSource, decisions_of, sources_of_tags
from assessments.verdicts.observations.entries import Identity


class AlarmNames:
    """The tags and conditions of many alarms, read at once. It does not depend on the philosophy or the rulings."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self._sources: dict[str, list[TagSource]] = {}
        self._approved_conditions: dict[str, list[str]] = defaultdict(list)
        self._confirmed: dict[str, set[str]] | None = None

    def load(self, alarms: Iterable[Alarm]) -> None:
        tags = {alarm.tag_key for alarm in alarms} - self._sources.keys()
        if not tags:
            return
        self._sources |= sources_of_tags(self.site, tags)
        for batch in in_batches(tags):
            approved = self.site.alarms.filter(tag_key__in=batch, retired=False).exclude(approved=None).order_by()
            for tag, condition in approved.values_list("tag_key", "condition"):
                self._approved_conditions[tag].append(condition)

    def identity(self, alarm: Alarm, policy: Policy) -> Identity:
        key = policy.key(alarm.tag, alarm.condition)
        spellings = self._approved_conditions[alarm.tag_key]
        conditions = {policy.key("", spelling).condition for spelling in spellings}
        return Identity(key, conditions - {key.condition})

    def sources_of(self, alarm: Alarm, ignored_rejections: Collection[Match] = ()) -> list[TagSource]:
        """Where files have had the alarm's tag or a near match, but for rejected ones whose rejection counts."""
        found = []
        for source in self._sources[alarm.tag_key]:
            if source.match.status != "rejected" or source.match in ignored_rejections:
                found.append(source)
        return found

    def near_matches(self, alarm: Alarm, status: MatchStatus) -> list[Match]:
        matches = {source.match for source in self._sources[alarm.tag_key]}
        return sorted(match for match in matches if match.status == status)

    def confirmed_as(self, tag: str) -> set[str]:
        """The registered tags that an approver has confirmed a file's tag to be."""
        if self._confirmed is None:
            self._confirmed = defaultdict(set)
            for (in_file, registered_tag), is_same in decisions_of(self.site).items():
                if is_same:
                    self._confirmed[in_file].add(registered_tag)
        return self._confirmed.get(tag, set())
