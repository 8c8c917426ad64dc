"""What a reviewer needs to see of some drafts: how each differs, what holds it back, and what approval would do."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from alarmreg.common.formatting import join_with_and, pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.models import Record, Revision, Site, Status
from alarmreg.core.services.approval import incomplete_among, needing_another_approver
from alarmreg.core.services.selections import abbreviated_list, by_kind
from alarmreg.modes.models import Unit
from alarmreg.register.differences import Difference, differences_of
from alarmreg.register.policy import Policy
from assessments.lopa.effects import ScenarioEffect, scenario_effects
from assessments.review.pending import with_authors
from assessments.verdicts.effects import VerdictEffect, effects_of

MAX_TIMELINES = 10


@dataclass(frozen=True)
class BatchEntry:
    record: Record
    is_barred: bool
    lacking: str

    @cached_property
    def differences(self) -> list[Difference]:
        return differences_of(self.record.latest, self.record.approved)

    @cached_property
    def held_back(self) -> str:
        """Why this reviewer cannot approve it, if they cannot."""
        if not self.record.latest.is_open:
            return "It has no draft that waits."
        if self.lacking:
            return f"It lacks its {self.lacking}."
        return "You wrote part of it, so someone else must approve it." if self.is_barred else ""


def entries_of(actor: Actor, records: Sequence[Record]) -> list[BatchEntry]:
    barred = set(needing_another_approver(actor, records) if actor.can(Ability.APPROVE) else ())
    incomplete = incomplete_among(actor.site, records)
    entries = []
    for record in with_authors(records):
        entries.append(BatchEntry(record, record in barred, incomplete.get(record, "")))
    return entries


def _loses_credit(effect: VerdictEffect) -> bool:
    stays_credited = effect.after is not None and effect.after.outcome == "credited"
    return effect.before.outcome == "credited" and not stays_credited


class ApprovalEffects(NamedTuple):
    """The verdicts and the scenarios that an approval would change."""

    verdicts: list[VerdictEffect]
    scenarios: list[ScenarioEffect]

    @property
    def headline(self) -> str:
        changed = sum(effect.is_change for effect in self.verdicts)
        if not changed and not self.scenarios:
            return "would change no verdict"
        counts = []
        if changed:
            counts.append(pluralize_count(changed, "verdict"))
        if self.scenarios:
            counts.append(pluralize_count(len(self.scenarios), "scenario"))
        headline = f"would change {join_with_and(counts)}"
        if lost := sum(_loses_credit(effect) for effect in self.verdicts):
            headline += f"; {pluralize_count(lost, 'claim')} would no longer be credited"
        return headline


def approval_effects(
    site: Site, proposed: Sequence[tuple[Record, Revision]] = (), policy: Policy | None = None
) -> ApprovalEffects:
    effects = effects_of(site, proposed, policy)
    return ApprovalEffects(effects, scenario_effects(site, effects, proposed))


@dataclass(frozen=True)
class Batch:
    actor: Actor
    records: Sequence[Record]

    @cached_property
    def entries(self) -> list[BatchEntry]:
        return entries_of(self.actor, self.records)

    @cached_property
    def drafts(self) -> list[Record]:
        return [record for record in self.records if record.latest.is_open]

    @property
    def unit_drafts(self) -> list[Unit]:
        """The first few, whose timelines the approver is shown."""
        return [record for record in self.drafts if isinstance(record, Unit)][:MAX_TIMELINES]

    @cached_property
    def consequences(self) -> ApprovalEffects:
        """The effects of approving every draft in the batch together."""
        return approval_effects(self.actor.site, [(record, record.latest) for record in self.drafts])

    @cached_property
    def held_back(self) -> list[BatchEntry]:
        return [entry for entry in self.entries if entry.held_back]

    @property
    def obstacles(self) -> list[tuple[str, str]]:
        """Each reason that holds some back, with the first few of them."""
        records = defaultdict(list)
        for entry in self.held_back:
            records[entry.held_back].append(entry.record)
        return [(reason, abbreviated_list(held)) for reason, held in records.items()]

    @property
    def ready(self) -> list[Record]:
        return [entry.record for entry in self.entries if not entry.held_back]

    @property
    def is_open(self) -> bool:
        return len(self.drafts) == len(self.records)

    @property
    def has_unsubmitted(self) -> bool:
        return any(record.latest.status == Status.DRAFT for record in self.drafts)

    @property
    def changed_fields(self) -> list[tuple[str, int]]:
        """In how many approved records each field changes."""
        counts = Counter[str]()
        for entry in self.entries:
            if entry.record.approved_id:
                counts.update(difference.label for difference in entry.differences)
        return counts.most_common()


def describe_counts(records: Sequence[Record]) -> str:
    """How many records there are of each kind, such as "2 alarms and 1 claim"."""
    counts = []
    for model, group in by_kind(records).items():
        counts.append(pluralize_count(len(group), model.kind()))
    return join_with_and(counts)
