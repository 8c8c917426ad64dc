"""What the judge needs to know of a console: its window, its journal, its DCS snapshots, how far it is rationalized."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any

from django.db.models import F, Q

from alarmreg.core.models import Console
from alarmreg.dcs.history import SettingsHistory
from alarmreg.journal.events import EVERY_CONDITION
from alarmreg.names import AlarmKey
from alarmreg.register.models import Alarm, AlarmRevision
from alarmreg.register.policy import Policy
from alarmreg.safety.models import Ruling
from assessments.kpis.flood_demands import FloodDemands
from assessments.kpis.results import Closure, ConsoleMeasurement, Exclusion
from assessments.kpis.windows import ConsoleJournal
from assessments.verdicts.judge.snapshot import ConsoleFacts, DcsFacts
from assessments.verdicts.observations.names import AlarmNames

Names = list[tuple[str, str]]  # the folded tag and the condition, as it was typed, of each alarm


class ConsoleRegister:
    """The part of a console's record that no ruling and no limit changes."""

    def __init__(self, console: Console, until: datetime, proposed: Mapping[int, Any]) -> None:
        """`proposed` has the alarm revisions to take as approved, by the alarm's id."""
        self.console = console
        self.until = until
        self.proposed = proposed

    @cached_property
    def settings(self) -> SettingsHistory:
        return SettingsHistory(self.console.pk, self.until)

    @cached_property
    def approved(self) -> Names:
        names = []
        for _, tag, condition, approved_id in self._alarms:
            if approved_id:
                names.append((tag, condition))
        arriving = []
        for pk, revision in self.proposed.items():
            if revision.console_id == self.console.pk and not revision.retires:
                arriving.append(pk)
        for alarm in Alarm.objects.in_bulk(arriving).values():
            names.append((alarm.tag_key, alarm.condition))
        return names

    @cached_property
    def unapproved(self) -> Names:
        """The alarms that any draft has put here. Moving one away counts only once it is approved."""
        drafted = {}
        for pk, tag, condition, approved_id in self._alarms:
            if not approved_id:
                drafted[pk] = (tag, condition)
        return list(drafted.values())

    @cached_property
    def _alarms(self) -> list[tuple[int, str, str, int | None]]:
        """The alarms that are not proposed. Each has the id of its approved revision, or else comes once for each draft."""
        is_in_use = Q(record__approved=F("pk"), record__retired=False)
        revisions = AlarmRevision.objects.filter(is_in_use | Q(record__approved=None), console=self.console).order_by()
        rows = revisions.values_list("record", "record__tag_key", "record__condition", "record__approved")
        return [row for row in rows if row[0] not in self.proposed]


class ConsoleData:
    """A console under one philosophy and one set of rulings."""

    def __init__(
        self,
        register: ConsoleRegister,
        journal: ConsoleJournal,
        names: AlarmNames,
        exclusions: Sequence[Exclusion],
        closures: Sequence[Closure],
    ) -> None:
        self.console = register.console
        self.register = register
        self.journal = journal
        self.policy = journal.policy
        self.names = names
        self.exclusions = exclusions
        self.closures = closures

    @cached_property
    def evidence(self) -> ConsoleMeasurement:
        return self.journal.evidence(self.exclusions, self.closures)

    @cached_property
    def flood_demands(self) -> FloodDemands:
        return FloodDemands(self.journal, self.exclusions)

    @cached_property
    def facts(self) -> ConsoleFacts:
        rulings = self.journal.terms.rulings
        attested = [ruling.start for ruling in rulings if ruling.kind == Ruling.Kind.ATTESTATION]
        return ConsoleFacts(
            name=self.console.name,
            approved_alarms=len(self.register.approved),
            registered_alarms=len(self.register.approved) + len(self.register.unapproved),
            unregistered_alarms=sum(1 for _ in self._annunciated_but_unregistered()),
            attested_on=max(attested).astimezone(self.console.site.zone).date() if attested else None,
            window=self.evidence.window,
        )

    def other_conditions(self, alarm: Alarm) -> tuple[str, ...]:
        """The conditions under which the journal has the alarm's tag, though the register does not."""
        if not alarm.condition:
            return ()
        keys = self._unregistered.get(alarm.tag_key, ())
        return tuple(key.condition for key in keys if key.condition)

    def latest_snapshot(self, key: AlarmKey) -> DcsFacts | None:
        history = self.register.settings
        if not history.exports:
            return None
        taken_on = history.exports[-1].taken_at.astimezone(self.console.site.zone).date()
        for run in history.runs_of(key.tag):
            if run.last == len(history.exports) - 1 and self.policy.key(key.tag, run.setting.condition) == key:
                return DcsFacts(taken_on=taken_on, setting=run.setting)
        return DcsFacts(taken_on=taken_on, setting=None)

    @cached_property
    def _approved(self) -> set[tuple[str, str]]:
        return _keys(self.register.approved, self.policy)

    @cached_property
    def _unregistered(self) -> dict[str, list[AlarmKey]]:
        """The unregistered alarms of the window's journal, by tag."""
        registered = self._approved | _keys(self.register.unapproved, self.policy)
        by_tag = defaultdict(list)
        for key in sorted(self.evidence.alarms.keys() - registered):
            if key.condition != EVERY_CONDITION:
                by_tag[key.tag].append(key)
        return by_tag

    def _annunciated_but_unregistered(self) -> Iterator[AlarmKey]:
        """A row without a condition, or under a confirmed name, is an approved alarm's."""
        approved_tags = {tag for tag, _ in self._approved} if self._unregistered else set()
        for tag, keys in self._unregistered.items():
            tags = ({tag} | self.names.confirmed_as(tag)) & approved_tags
            for key in keys:
                is_approved = any(self._is_approved(one, key.condition) for one in tags)
                if self.evidence.alarms[key].annunciations and not is_approved:
                    yield key

    def _is_approved(self, tag: str, condition: str) -> bool:
        """Whether a condition of an approved tag is approved. Where either side names none, it is."""
        return not condition or (tag, condition) in self._approved or (tag, "") in self._approved


def _keys(alarms: Names, policy: Policy) -> set[tuple[str, str]]:
    spellings = {condition for _, condition in alarms}
    canonical = {spelling: policy.key("", spelling).condition for spelling in spellings}
    return {(tag, canonical[spelling]) for tag, spelling in alarms}
