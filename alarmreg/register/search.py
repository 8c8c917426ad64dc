"""Finding the alarm that people mean by a few words."""

from collections import defaultdict

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import join_with_and
from alarmreg.core.models import Site
from alarmreg.names import fold, names_this_alarm
from alarmreg.register.models import Alarm, policy_of


class AlarmFinder:
    """Finds a site's alarms by tag and condition, reading each tag from the database only once."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.policy = policy_of(site)
        self._by_tag: dict[str, list[Alarm]] = defaultdict(list)

    def candidates(self, text: str) -> list[Alarm]:
        """The alarm written as its tag and condition, or else every alarm in use with the text as its tag."""
        name = fold(text)[:300]
        tags = {name, *(name[:at] for at, letter in enumerate(name) if letter in " .")}
        if unread := tags - self._by_tag.keys():
            self._by_tag |= {tag: [] for tag in unread}
            for alarm in self.site.alarms.filter(tag_key__in=unread):
                self._by_tag[alarm.tag_key].append(alarm)
        exact = []
        with_this_tag = []
        for tag in tags:
            for alarm in self._by_tag[tag]:
                key = self.policy.key(alarm.tag, alarm.condition)
                if names_this_alarm(text, key, self.policy.condition_aliases):
                    exact.append(alarm)
                elif alarm.tag_key == fold(text) and not alarm.retired:
                    with_this_tag.append(alarm)
        return exact or with_this_tag

    @property
    def tags_sought(self) -> set[str]:
        return set(self._by_tag)

    def named(self, text: str) -> Alarm:
        """The one alarm that the text names. It raises an InputError if there is none, or several."""
        found = self.candidates(text)
        if len(found) != 1:
            name = text.strip()
            if found:
                conditions = join_with_and((alarm.condition or "a blank one" for alarm in found), "or")
                raise InputError(f"Add the condition: {name} has several. Is it {conditions}?")
            raise InputError(f"{name!r} is not in the register.")
        return found[0]
