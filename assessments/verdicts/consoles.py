"""What the judge needs to know of a console: its window, its rulings, its DCS snapshot, how far it is rationalized."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from functools import reduce
from itertools import chain, filterfalse
from typing import Any

from django.utils import timezone

from alarmreg.core.models import Console
from alarmreg.dcs.selectors import first_seen_enabled, latest_snapshot, settings_in
from alarmreg.journal.store import Fingerprint
from alarmreg.names import CONDITION_SPELLINGS, AlarmKey, tag_stems
from alarmreg.register.models import Alarm
from alarmreg.register.policy import Policy
from alarmreg.safety.models import Ruling
from assessments.performance.evidence import Conduct
from assessments.performance.measuring import evidence_of
from assessments.verdicts.judge.snapshot import ConsoleFacts, DcsFacts

Names = list[tuple[str, str]]  # the folded tag and the condition, as it was typed, of each alarm


def _keys(alarms: Names, policy: Policy) -> set[tuple[str, str]]:
    conditions = {text: policy.key("", text).condition for text in {text for _, text in alarms}}
    return {(tag, conditions[text]) for tag, text in alarms}


class ConsoleRecord:
    """`rulings` are the console's own. `proposed` has the alarm revisions to take as approved, by the alarm's id."""

    def __init__(
        self,
        console: Console,
        fingerprint: Fingerprint | None,
        policy: Policy,
        as_of: date,
        rulings: Sequence[Ruling],
        proposed: Mapping[int, Any],
    ) -> None:
        self.console, self.policy, self.rulings, self.until = console, policy, rulings, console.site.end_of(as_of)
        self.dcs_snapshot = latest_snapshot(console, self.until)
        self.settings = settings_in(self.dcs_snapshot, policy) if self.dcs_snapshot else {}
        approved, unapproved = self._alarms(proposed)
        self.approved_count, alarms = len(approved), approved + unapproved
        self.registered_count, self.registered = len(alarms), _keys(alarms, policy)
        self.evidence = evidence_of(console, policy, as_of, rulings, fingerprint)
        self.unregistered: dict[str, list[AlarmKey]] = defaultdict(list)  # in the journal, by tag
        for key in sorted(filterfalse(self.registered.__contains__, self.evidence.alarms)):
            self.unregistered[key.tag].append(key)
        self.by_stem: dict[str, set[AlarmKey]] = defaultdict(set)
        for key in chain.from_iterable(self.unregistered.values()):
            for stem in tag_stems(key.tag):
                self.by_stem[stem].add(key)
        if closures := list(self._closures_by_snapshot()):
            self.rulings = [*rulings, *closures]
            self.evidence = evidence_of(console, policy, as_of, self.rulings)
        self.facts = self._facts()

    def conduct(self, alarm: Alarm) -> Conduct:
        """Unregistered rows that may be this alarm's count too: with no condition, or its tag in a path or a block."""
        key = self.policy.key(alarm.tag, alarm.condition)
        shorter = (other for stem in tag_stems(key.tag) for other in self.unregistered.get(stem, ()))
        near = sorted({*shorter, *self.by_stem.get(key.tag, ())} - {key})
        maybe = [other for other in near if other.condition == key.condition or not (other.condition and key.condition)]
        return reduce(Conduct.plus, map(self.evidence.conduct, maybe), self.evidence.conduct(key))

    def other_conditions(self, alarm: Alarm) -> tuple[str, ...]:
        """Those under which the journal has the alarm's tag, though the register does not."""
        return tuple(
            key.condition for key in self.unregistered.get(alarm.tag_key, ()) if key.condition and alarm.condition
        )

    def hidden_conditions(self, alarm: Alarm) -> tuple[str, ...]:
        """`HI` and `LO` are plainly two alarms, but `PAH` may be either of them if the journal never has a `PAH`."""
        own = self.policy.key(alarm.tag, alarm.condition)
        if not own.condition or own.condition in CONDITION_SPELLINGS or own in self.evidence.alarms:
            return ()
        others = self.unregistered.get(own.tag, ())
        return tuple(key.condition for key in others if key.condition and self.evidence.conduct(key).hidden_state)

    def dcs(self, alarm: Alarm) -> DcsFacts | None:
        if self.dcs_snapshot is None:
            return None
        setting = self.settings.get(self.policy.key(alarm.tag, alarm.condition))
        return DcsFacts(taken_on=self._local(self.dcs_snapshot.taken_at).date(), setting=setting)

    def rulings_on(self, alarm: Alarm) -> Iterator[str]:
        window = self.evidence.window
        for ruling in self.rulings:
            is_past = ruling.end and window and ruling.end <= window.start
            if ruling.alarm_id in (None, alarm.pk) and not is_past:
                when = " to ".join(f"{self._local(time):%Y-%m-%d %H:%M}" for time in (ruling.start, ruling.end) if time)
                by = f" ({ruling.approver})" if ruling.approver_id else ""
                yield f"{ruling.get_kind_display()}, {when}{by}: {ruling.reason}"

    def _closures_by_snapshot(self) -> Iterator[Ruling]:
        """A later snapshot that shows an alarm enabled ends a state whose end the journal lost."""
        conducts = [*self.evidence.alarms.values(), *self.evidence.hidden_tags.values()]
        if self.dcs_snapshot is None or not any(conduct.hidden_state for conduct in conducts):
            return
        for alarm in self.console.site.alarms.filter(claims__retired=False).distinct():
            conduct, key = self.conduct(alarm), self.policy.key(alarm.tag, alarm.condition)
            if conduct.hidden_state and conduct.hidden_since:
                # A shelved alarm is still enabled, so a snapshot says nothing of it until the shelve has run out.
                wait = timedelta(
                    hours=self.policy.thresholds.shelve_limit_h if conduct.hidden_state == "shelved" else 0
                )
                if seen := first_seen_enabled(self.console, key, self.policy, conduct.hidden_since + wait, self.until):
                    reason = "A DCS snapshot shows it enabled."
                    yield Ruling(kind=Ruling.Kind.CLOSURE, alarm=alarm, start=seen, reason=reason)

    def _facts(self) -> ConsoleFacts:
        tags = {tag for tag, _ in self.registered} if self.unregistered else ()
        strangers = [
            key
            for keys in self.unregistered.values()
            for key in keys
            if (key.condition or key.tag not in tags) and AlarmKey(key.tag, "") not in self.registered
        ]
        attested = [ruling.start for ruling in self.rulings if ruling.kind == Ruling.Kind.ATTESTATION]
        return ConsoleFacts(
            name=self.console.name,
            approved_alarms=self.approved_count,
            registered_alarms=self.registered_count,
            unregistered_alarms=sum(self.evidence.conduct(key).annunciations > 0 for key in strangers),
            attested_on=self._local(max(attested)).date() if attested else None,
            window=self.evidence.window,
        )

    def _alarms(self, proposed: Mapping[int, Any]) -> tuple[Names, Names]:
        """Those in use on the console that are approved, and those that are not."""
        # Two queries that start from the console, where one with an OR would read every alarm of the site.
        live = Alarm.objects.filter(retired=False).order_by()
        approved, unapproved = (
            [(tag, text) for pk, tag, text in alarms.values_list("pk", "tag_key", "condition") if pk not in proposed]
            for alarms in (
                live.filter(approved__console=self.console),
                live.filter(latest__console=self.console, approved=None),
            )
        )
        arriving = [pk for pk, new in proposed.items() if new.console_id == self.console.pk and not new.retires]
        return approved + [(one.tag_key, one.condition) for one in Alarm.objects.in_bulk(arriving).values()], unapproved

    def _local(self, instant: datetime) -> datetime:
        return timezone.localtime(instant, self.console.site.zone)
