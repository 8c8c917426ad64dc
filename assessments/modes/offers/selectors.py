"""The likely designs of a console, for the alarms that have none yet."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import polars as pl

from alarmreg.common.formatting import format_number, format_rounded_down, join_with_and, pluralize_count
from alarmreg.core.models import Console, Record, Revision
from alarmreg.core.services.revisions import prepare_revision
from alarmreg.core.web.pages import fingerprint
from alarmreg.journal.events import EVERY_CONDITION
from alarmreg.modes.services import new_unit
from alarmreg.names import AlarmKey, fold
from alarmreg.register.models import Alarm, alarms_with_tags
from alarmreg.safety.models import Claim
from assessments.kpis.analysis import Analysis
from assessments.kpis.modes.designs import SuppressionDesign
from assessments.kpis.modes.unit_modes import UnitModes
from assessments.modes.offers.causes import Cause, Fit, NewUnit, best_of, journal_cause, mode_cause
from assessments.modes.offers.groups import Group, groups_in
from assessments.performance.console_range import ConsoleRange
from assessments.verdicts.effects import VerdictEffect
from assessments.verdicts.judge import judge
from assessments.verdicts.snapshot_builder import SnapshotBuilder

MAX_GROUPS = 40
MAX_OFFERS = 20


class OfferedAlarm(NamedTuple):
    key: AlarmKey
    record: Alarm | None  # None if the register lacks it
    claims: list[Claim]

    @property
    def name(self) -> str:
        return str(self.key)


@dataclass(frozen=True)
class Offer:
    """One design, for some alarms that go and return together."""

    console: Console
    group: Group
    design: SuppressionDesign
    fit: Fit | None  # None if the journal shows no cause
    new_unit: NewUnit | None
    alarms: list[OfferedAlarm]
    left_out: list[tuple[str, str]]  # the group's other alarms, each with the reason

    @property
    def key(self) -> str:
        """Its id in a form. It names all that would be drafted, so that nothing else is."""
        return fingerprint((self.design, self.new_unit, [alarm.key for alarm in self.alarms]))[:16]

    @property
    def headline(self) -> str:
        tags = {alarm.key.tag for alarm in self.alarms}
        subject = f"{len(tags):,} tags seem" if len(tags) > 1 else f"{min(tags)} seems"
        return f"{subject} to be suppressed {self.design}"

    @property
    def evidence(self) -> list[str]:
        return [self._togetherness, *self._cause_in_words]

    @property
    def _togetherness(self) -> str:
        times = f"{len(self.group.spans):,} times"
        if len(self.group.tags) == 1:
            return f"It was suppressed and released {times}."
        share = format_rounded_down(self.group.together_pct)
        how_often = "every time" if self.group.together_pct == 100 else f"at least {share}% of the time"
        return f"{len(self.group.tags):,} tags were suppressed and released {times}, within a minute of one another {how_often}."

    @property
    def _cause_in_words(self) -> list[str]:
        if self.fit is None:
            longest = format_number(self.group.longest_h)
            return ["No mode, row or alarm in the journal goes with it.", f"The longest lasted {longest} hours."]
        left = []
        if self.fit.late:
            left.append(pluralize_count(self.fit.late, "late release"))
        if self.fit.outside:
            left.append(f"{self.fit.outside:,} outside it")
        leaves = f", and leaves {join_with_and(left)}" if left else ""
        return [
            f"This design accounts for {self.fit.by_design:,} of them{leaves}.",
            f"They fill {format_number(self.fit.used_pct)}% of the time that it would allow.",
        ]

    @property
    def unit_values(self) -> dict[str, Any]:
        assert self.new_unit
        return {"modes": self.new_unit.modes, "rules": [rule.model_dump() for rule in self.new_unit.rules]}

    def alarm_values(self, unit_name: str = "") -> dict[str, Any]:
        """The fields of an alarm's draft. Those that the design does not use are left as they are."""
        design = self.design._replace(mode_unit=unit_name) if unit_name else self.design
        values: dict[str, Any] = {name: value for name, value in design._asdict().items() if value}
        if design.suppressed_in_modes:
            values["suppressed_in_modes"] = list(design.suppressed_in_modes)
        return values

    @cached_property
    def verdict_effects(self) -> list[VerdictEffect]:
        """What approving the design would do to each IPL claim on its alarms, whether or not that is a change."""
        claimed = [alarm for alarm in self.alarms if alarm.claims]
        if not claimed:
            return []
        current = SnapshotBuilder(self.console.site)
        changed = SnapshotBuilder(self.console.site, proposed=list(self._proposed(claimed)))
        effects = []
        for alarm in claimed:
            for claim in alarm.claims:
                effects.append(VerdictEffect(claim, judge(current.snapshot(claim)), judge(changed.snapshot(claim))))
        return effects

    def _proposed(self, alarms: Sequence[OfferedAlarm]) -> Iterator[tuple[Record, Revision]]:
        site = self.console.site
        if self.new_unit:
            unit = new_unit(site, self.new_unit.name)
            yield unit, prepare_revision(unit, self.unit_values).revision
        elif existing := site.units.filter(key=fold(self.design.mode_unit)).first():
            yield existing, existing.latest if existing.latest.is_open else existing.of_record
        for alarm in alarms:
            assert alarm.record
            yield alarm.record, prepare_revision(alarm.record, self.alarm_values()).revision


def offers_for(console_range: ConsoleRange) -> list[Offer]:
    """The offers that account for the most suppressions come first.

    What the journal shows is cached. The register is read afresh, so that a draft takes its offer away at once.
    """
    if console_range.span is None:
        return []
    found = console_range.remembered("likely designs", lambda analysis: _groups_and_causes(console_range, analysis))
    if not found:
        return []
    maker = OfferMaker(console_range, [group for group, _ in found])
    offers = [maker.offer(group, cause) for group, cause in found]
    return list(filter(None, offers))[:MAX_OFFERS]


def _groups_and_causes(console_range: ConsoleRange, analysis: Analysis) -> list[tuple[Group, Cause | None]]:
    groups = groups_in(analysis.hidden_states)[:MAX_GROUPS]
    extent = console_range.covered.extent
    if not groups or extent is None:
        return []
    events = console_range.load(extent, details=True).events.filter(pl.col("time") < extent.end)
    return [(group, journal_cause(group, events)) for group in groups]


class OfferMaker:
    """Sets what the journal shows against the register and the site's units."""

    def __init__(self, console_range: ConsoleRange, groups: Sequence[Group]) -> None:
        self.console = console_range.console
        site = self.console.site
        tags: set[str] = set()
        for group in groups:
            tags.update(group.tags)
        alarms = alarms_with_tags(site.alarms.select_related("site", "latest"), tags)
        self.records: dict[AlarmKey, Alarm] = {}
        for alarm in alarms:
            self.records[console_range.policy.key(alarm.tag, alarm.condition)] = alarm
        self.claims: dict[int, list[Claim]] = {}
        for claim in site.claims.filter(retired=False).select_related("site", "alarm", "scenario"):
            self.claims.setdefault(claim.alarm_id, []).append(claim)

        unit_modes = UnitModes.of(site, console_range.site_rules)
        self.unit_keys = set(site.units.values_list("key", flat=True))
        self.timelines = {}
        for unit in unit_modes.rows.units.values():
            self.timelines[unit.name] = unit_modes.timeline(unit, unit.of_record, self.console.pk)

    def offer(self, group: Group, from_journal: Cause | None) -> Offer | None:
        """A unit that the site has is preferred to anything new. Logic is offered only for several tags."""
        by_units = []
        for name, timeline in self.timelines.items():
            by_units.append(mode_cause(group, name, timeline))
        cause = best_of(by_units) or self._with_a_free_name(from_journal)
        if cause is None and len(group.tags) == 1:
            return None
        design = cause.design if cause else SuppressionDesign(suppressed_by_logic_h=math.ceil(group.longest_h))

        alarms = []
        left_out = []
        for key in group.alarms:
            record = self.records.get(key)
            claims = self.claims.get(record.pk, []) if record else []
            if reason := self._why_left_out(record, claims, design):
                left_out.append((str(key), reason))
            else:
                registered_as = key._replace(condition="") if key.condition == EVERY_CONDITION else key
                alarms.append(OfferedAlarm(registered_as, record, claims))
        if not alarms:
            return None
        fit = cause.fit if cause else None
        return Offer(self.console, group, design, fit, cause.new_unit if cause else None, alarms, left_out)

    def _with_a_free_name(self, cause: Cause | None) -> Cause | None:
        """The cause, with its new unit under a name that no unit has. One that the journal names cannot take another."""
        if cause is None or cause.new_unit is None or fold(cause.new_unit.name) not in self.unit_keys:
            return cause
        name = f"{cause.new_unit.name[:90]} signal"
        if not cause.new_unit.rules or fold(name) in self.unit_keys:
            return None
        return Cause(cause.design._replace(mode_unit=name), cause.fit, cause.new_unit._replace(name=name))

    def _why_left_out(self, record: Alarm | None, claims: Sequence[Claim], design: SuppressionDesign) -> str:
        if record is None:
            return ""
        latest = record.latest
        if record.retired or latest.retires:
            return "it is retired"
        if latest.console_id != self.console.pk:
            return "it is on another console"
        if SuppressionDesign.of(latest).suppresses:
            return "it has a design, or a draft of one"
        if design.mode_unit and latest.mode_unit and fold(latest.mode_unit) != fold(design.mode_unit):
            return f"it follows {latest.mode_unit}"
        if claims and design.suppressed_by_logic_h:
            return f"logic that the journal does not show would cost it its credit in {_scenarios_of(claims)}"
        return ""


def _scenarios_of(claims: Sequence[Claim]) -> str:
    return join_with_and(str(claim.scenario) for claim in claims)
