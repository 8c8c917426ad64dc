"""The alarms that a study or a test log means by a tag, with or without a condition, and perhaps only nearly."""

from typing import NamedTuple

from alarmreg.core.models import Site
from alarmreg.names import CONDITION_SPELLINGS, fold
from alarmreg.register.models import Alarm
from alarmreg.register.search import AlarmFinder
from alarmreg.register.tag_matching import Match, TagMatcher
from alarmreg.register.tags import MAX_TAG_LENGTH


class NamedAlarm(NamedTuple):
    """An alarm that a name may mean, and how well the tags match."""

    alarm: Alarm
    match: Match


class AlarmLookup:
    """Finds the alarms that a name in a file may mean. It caches its answers, so make one for each import."""

    def __init__(self, site: Site) -> None:
        self.finder = AlarmFinder(site)
        self.matcher = TagMatcher(site)
        self._found: dict[str, list[NamedAlarm]] = {}

    def find(self, text: str) -> list[NamedAlarm]:
        name = fold(text)[:MAX_TAG_LENGTH]
        if name not in self._found:
            self._found[name] = self._exact_matches(name) or self._near_matches(name)
        return self._found[name]

    def _exact_matches(self, name: str) -> list[NamedAlarm]:
        found = []
        for alarm in self.finder.candidates(name):
            found.append(NamedAlarm(alarm, Match(alarm.tag_key, alarm.tag_key, "exact")))
        return found

    def _near_matches(self, name: str) -> list[NamedAlarm]:
        for tag, condition in possible_names(name):
            matches = self.matcher.matches(tag)
            found = []
            for match in matches:
                for alarm in self.finder.candidates(f"{match.registered_tag} {condition}"):
                    found.append(NamedAlarm(alarm, match))
            # `LAH-1.LO` is a condition that the tag lacks, and not a block of its HI alarm.
            if found or (matches and self.is_condition(condition)):
                return found
        return []

    def is_condition(self, text: str) -> bool:
        return self.finder.policy.key("", text).condition in CONDITION_SPELLINGS


def possible_names(name: str) -> list[tuple[str, str]]:
    """Each way to take the name as a tag and a condition. Taking all of it as the tag comes last."""
    readings = []
    for at, letter in enumerate(name):
        if letter in " ." and at > 0:
            readings.append((name[:at], name[at + 1 :]))
    return [*readings, (name, "")]
