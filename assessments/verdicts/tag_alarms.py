"""The other alarms of a claimed alarm's tag, whose approved operating limits hold for it too."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Q

from alarmreg.core.models import Site
from alarmreg.register.models import HAS_APPROVED_LIMITS, Alarm, alarms_with_tags, in_batches
from alarmreg.register.operating_limits import TagAlarm
from alarmreg.register.policy import Policy
from alarmreg.register.tag_views import tag_alarm
from assessments.verdicts.revisions import Revisions


class TagAlarms:
    """The alarms of the tags that have limits, each at its approved revision or at one that is proposed."""

    def __init__(self, site: Site, revisions: Revisions) -> None:
        self.site = site
        self.proposed: dict[int, Any] = dict(revisions.proposed_of(Alarm))
        self._by_tag: dict[str, list[tuple[Alarm, Any]]] = {}

    def load(self, alarms: Iterable[Alarm]) -> None:
        tags = {alarm.tag_key for alarm in alarms} - self._by_tag.keys()
        self._by_tag |= {tag: [] for tag in tags}
        with_limits: set[str] = set()
        candidates = self.site.alarms.filter(Q() if self._is_any_limit_proposed() else HAS_APPROVED_LIMITS).order_by()
        for batch in in_batches(tags):
            with_limits.update(candidates.filter(tag_key__in=batch).values_list("tag_key", flat=True))
        for alarm in alarms_with_tags(self.site.alarms.select_related("approved"), with_limits):
            revision = self.proposed.get(alarm.pk, alarm.approved)
            if revision and not revision.retires:
                self._by_tag[alarm.tag_key].append((alarm, revision))

    def _is_any_limit_proposed(self) -> bool:
        return any(revision.has_limits for revision in self.proposed.values())

    def beside(self, alarm: Alarm, policy: Policy) -> tuple[TagAlarm, ...]:
        """The other alarms of this one's tag. There are none to show the judge unless the tag has limits."""
        if alarm.tag_key not in self._by_tag:
            self.load([alarm])
        of_the_tag = self._by_tag[alarm.tag_key]
        if not any(revision.has_limits for _, revision in of_the_tag):
            return ()
        others = []
        for other, revision in of_the_tag:
            if other.pk != alarm.pk:
                others.append(tag_alarm(other.condition, revision, policy))
        return tuple(sorted(others, key=lambda other: other.condition))
