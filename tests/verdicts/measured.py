"""A journal in memory, put through the steps that a stored one takes on its way to a verdict."""

import polars as pl
from django.contrib.auth.models import User

from alarmreg.journal.events import EVERY_CONDITION
from alarmreg.names import NO_ALIASES, AlarmKey
from alarmreg.register.policy import Policy
from alarmreg.safety.models import Ruling
from assessments.kpis.analysis.covered_time import LATEST
from assessments.kpis.analysis.state_rows import StateRows
from assessments.kpis.analysis.window import choose_window, measure_window
from assessments.verdicts.judge.snapshot import AlarmFacts
from assessments.verdicts.observations.availability import unavailable_share
from assessments.verdicts.observations.entries import Identity, ReportedName
from assessments.verdicts.observations.from_journals import JournalReader
from assessments.verdicts.observations.from_rulings import ruling_entries
from assessments.verdicts.observations.observed_alarm import availability_of
from assessments.verdicts.observations.timeline import ObservationTimeline


class MeasuredJournal:
    """What the journal showed just before `until`. Each condition that it names counts as an alarm of its own."""

    def __init__(self, journal, *, until, window_days=30, reach_days=90, exclusions=(), closures=(), **philosophy):
        self.policy = Policy().model_copy(update={"condition_aliases": philosophy.get("aliases", NO_ALIASES)})
        self.exclusions = exclusions
        self.closures = [closure for closure in closures if closure.time < until]
        self.spans = choose_window(journal.coverage, until, window_days, reach_days, exclusions)
        self.measurement = measure_window(
            journal, self.spans, until=until, exclusions=exclusions, closures=closures, **philosophy
        )
        self.window = self.measurement.window
        self.rows = StateRows(journal.events.filter(pl.col("time") < until), until)

    def conduct(self, key):
        """The alarm's nuisance and its availability."""
        alarm = Identity(key, sibling_conditions={"", *self._conditions_of(key.tag)})
        name = ReportedName(0, "Tanks", key.tag)
        entries = JournalReader(alarm, self.policy).entries([(name, row) for row in self.rows.of(key.tag)])
        entries += ruling_entries(self._closures_of(key))
        timeline = ObservationTimeline(entries, AlarmFacts(tag=key.tag), self.policy, LATEST)

        excluded = [exclusion.span for exclusion in self.exclusions if exclusion.alarm in (None, key)]
        share = unavailable_share(timeline.outages, self.spans, excluded)
        return self.measurement.conduct(key).model_copy(update=availability_of(timeline.observations, share))

    def alarms(self):
        """Every alarm that the journal names, and each tag as a whole."""
        keys = set(self.measurement.alarms)
        for tag in self.rows.tags:
            keys.update(AlarmKey(tag, condition) for condition in (EVERY_CONDITION, *self._conditions_of(tag)))
        return keys

    def _conditions_of(self, tag):
        return {self.policy.key(tag, row.condition).condition for row in self.rows.of(tag)}

    def _closures_of(self, key):
        times = [closure.time for closure in self.closures if closure.alarm == key]
        return [Ruling(kind=Ruling.Kind.CLOSURE, start=time, approver=User(username="approver")) for time in times]


def assert_measured_alike(one, other, **terms):
    """Two journals give the same window, and the same conduct for every alarm that either names."""
    found = MeasuredJournal(one, **terms)
    wanted = MeasuredJournal(other, **terms)
    assert found.measurement == wanted.measurement
    for key in found.alarms() | wanted.alarms():
        assert found.conduct(key) == wanted.conduct(key), key
