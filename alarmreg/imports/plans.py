"""What an import would change. A preview shows a plan; an import writes it. Making one writes nothing."""

import hashlib
from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from itertools import islice
from typing import Any

from alarmreg.common.formatting import join_with_and, pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.models import Record, Status
from alarmreg.core.services.approval import pending_revisions
from alarmreg.core.services.revisions import PendingRevision, prepare_revision, write_revisions
from alarmreg.core.services.sites import consoles_named
from alarmreg.imports.conflict_check import ConflictCheck
from alarmreg.imports.findings import Findings, Location
from alarmreg.imports.statuses import status_named
from alarmreg.register.differences import differences_of
from alarmreg.register.models import AlarmRevision
from alarmreg.safety.models import Claim, Scenario, ScenarioRevision

MAX_SHOWN = 200
KINDS = ("unit", "scenario", "alarm", "claim")  # each may refer to those before it
STATES = ("new", "changed", "unchanged")


class ImportPlan:
    """The revisions that one import would write.

    `face_value` takes `approved` as said, even where the content would not pass an approver.
    """

    def __init__(self, actor: Actor, findings: Findings, *, face_value: bool = False) -> None:
        self.actor = actor
        self.findings = findings
        self.face_value = face_value
        self.grounds = ConflictCheck(actor.site)
        self.changes: list[PendingRevision] = []
        self.unchanged = Counter[str]()
        self._baselines_on_drafts: list[tuple[Location, PendingRevision]] = []
        self._statuses_warned_of: set[str] = set()

    def add(
        self, place: Location, record: Record, values: Mapping[str, Any], status: str, *, revive: bool = False
    ) -> PendingRevision | None:
        """Plan a revision of the record with these values, unless it would change nothing.

        It gives the record as the file has it, changed or not. A row that is refused or retired gives None.
        `status` is the word in the file. With `revive`, even the same values bring a retired record back.
        """
        meant = self._status_for(place, status)
        if meant == Status.RETIRED:
            self.retire(place, record, f"The file says {status!r}")
            return None
        with self.findings.at(place):
            change = prepare_revision(record, values)
            change.is_imported = True
            change.revision.author = self.actor.user
            # A baseline starts a record's history. It is no way round the MOC of a later change.
            change.revision.baseline = meant == Status.APPROVED and record.approved_id is None
            if change.revision.baseline and isinstance(record, Claim) and self._is_reviewed(record.scenario):
                change.revision.baseline = False
                message = (
                    f"The claim {record} is a draft: a baseline cannot add to a scenario that has been through MOC."
                )
                self.findings.warn(place, "status", message, kind="reviewed scenario")
            if change.revision.baseline and not self.face_value and (lacking := change.revision.lacks_for_approval()):
                self.findings.error(
                    place, "status", f"It cannot be loaded as approved without its {join_with_and(lacking)}."
                )
            if change.revision.baseline and record.pk and not self.actor.site.self_approval:
                self._baselines_on_drafts.append((place, change))
            else:
                self._add_if_changed(change, revive=revive)
            return change
        return None

    def _is_reviewed(self, scenario: Scenario) -> bool:
        """Whether it has ever been approved other than as a baseline."""
        self.grounds.scenarios.add(scenario.key)
        return scenario.pk in self._reviewed_scenarios

    @cached_property
    def _reviewed_scenarios(self) -> set[int]:
        decided = ScenarioRevision.objects.filter(status__in=[Status.APPROVED, Status.RETIRED], baseline=False)
        return set(decided.filter(record__site=self.actor.site).values_list("record", flat=True))

    def retire(self, place: Location, record: Record, cause: str) -> None:
        """Propose the record's retirement. Like any other change, that needs approval."""
        if record.pk is None:
            self.findings.warn(
                place, "status", f"{cause}, so this {record.kind()} is not loaded.", kind=f"{record.kind()} not loaded"
            )
        elif record.latest.retires:
            self.unchanged[record.kind()] += 1
        else:
            revision = record.revision_model()(**record.of_record.content(), retires=True, status=Status.IN_REVIEW)
            self.changes.append(PendingRevision(record, revision))
            message = f"{cause}, so {record} is proposed for retirement. It counts until that is approved."
            self.findings.warn(place, "", message, kind=f"{record.kind()} retired")

    def _add_if_changed(self, change: PendingRevision, *, revive: bool = False) -> None:
        record = change.record
        is_new_or_changed = record.pk is None or change.revision.baseline or change.differences
        if is_new_or_changed or (revive and record.latest.retires):
            self.changes.append(change)
        else:
            self.unchanged[record.kind()] += 1

    def _status_for(self, place: Location, word: str) -> Status:
        """The status that this user can give a record for the word in the file. Any doubt makes it a draft."""
        status = status_named(word)
        doubt = ""
        if status is None:
            doubt = "it does not say approved"
        elif status == Status.APPROVED and not self.actor.can(Ability.APPROVE):
            doubt = "only an approver can load them as approved, by importing this file too or under MOC"
        if doubt and word.lower() not in self._statuses_warned_of:
            self._statuses_warned_of.add(word.lower())
            self.findings.warn(place, "status", f"New and changed rows with the status {word!r} are drafts: {doubt}.")
        return Status.DRAFT if doubt or status is None else status

    def finish(self) -> None:
        """Turn into drafts the baselines that would approve what this user may not. Call it after the last `add`."""
        barred: set[Record] = set()
        for kind in KINDS:
            barred.update(change.record for change in self._needing_second_person(kind))
        for place, change in self._baselines_on_drafts:
            if change.record in barred:
                change.revision.baseline = False
                message = f"{change.record} stays a draft, for someone else to approve."
                self.findings.warn(place, "status", message, kind="needs a second person")
            self._add_if_changed(change)

    def _needing_second_person(self, kind: str) -> list[PendingRevision]:
        """The baselines on drafts of this kind of record that someone else must approve."""
        changes = _of_kind(kind, [change for _, change in self._baselines_on_drafts])
        if not changes:
            return []
        drafts = pending_revisions([change.record for change in changes])
        own = {}
        for change in changes:
            earlier = drafts[change.record.pk]
            wrote_a_draft = any(draft.author_id == self.actor.user.pk for draft in earlier)
            if change.differences or wrote_a_draft:
                own[change.record.pk] = [*earlier, change.revision]
        needing = changes[0].record.needing_second_person(self.actor.site, own)
        return [change for change in changes if change.record.pk in needing]

    def write(self, reason: str) -> None:
        """Save the plan. Call it inside `write_transaction`, once the conflict check has found no change."""
        made = consoles_named(self.actor, self._new_consoles())
        for revision in self._on_new_consoles():
            revision.console = made[revision.console.name]
        for kind in KINDS:
            for changes in _once_each(_of_kind(kind, self.changes)):
                write_revisions(self.actor, changes, reason=reason)

    def _on_new_consoles(self) -> list[AlarmRevision]:
        revisions: list[AlarmRevision] = []
        for change in self.changes:
            if isinstance(change.revision, AlarmRevision) and change.revision.console.pk is None:
                revisions.append(change.revision)
        return revisions

    def _new_consoles(self) -> list[str]:
        names = [revision.console.name for revision in self._on_new_consoles()]
        return list(dict.fromkeys(names))

    def basis(self) -> str:
        """A digest of the revisions that the plan builds on, to tell whether they moved after a preview."""
        seen = []
        for change in self.changes:
            seen.append((change.record.kind(), change.record.latest_id))
        return hashlib.sha256(repr(seen).encode()).hexdigest()

    def _counts(self) -> dict[str, dict[str, int]]:
        """For each kind of record that the files have, how many are new, changed and unchanged."""
        counts = {}
        for kind in ("alarm", "claim", "scenario", "unit"):
            changes, _ = _once_each(_of_kind(kind, self.changes))
            changed = sum(bool(change.record.pk) for change in changes)
            own = dict(zip(STATES, (len(changes) - changed, changed, self.unchanged[kind]), strict=True))
            if any(own.values()):
                counts[kind] = own
        return counts

    def summary(self) -> dict[str, Any]:
        counts = self._counts()
        units = _of_kind("unit", self.changes)[:MAX_SHOWN]
        changed = (change for change in self.changes if change.record.pk)
        return {
            **{f"{kind}s": own for kind, own in counts.items()},
            "counts": join_with_and(_in_words(kind, own) for kind, own in counts.items()),
            "new_consoles": self._new_consoles(),
            "mode_lists": [_mode_list_for_preview(change) for change in units],
            "to_write": len(self.changes),
            "baseline": sum(change.revision.baseline for change in self.changes),
            "changes": [_change_for_preview(change) for change in islice(changed, MAX_SHOWN)],
            "basis": self.basis(),
        }


def _of_kind(kind: str, changes: list[PendingRevision]) -> list[PendingRevision]:
    return [change for change in changes if change.record.kind() == kind]


def _once_each(changes: list[PendingRevision]) -> tuple[list[PendingRevision], list[PendingRevision]]:
    """The first revision of each record, and the second ones. A unit may get a baseline, and a draft on top of it."""
    first = {}
    second = []
    for change in sorted(changes, key=lambda change: not change.revision.baseline):
        if id(change.record) in first:
            second.append(change)
        else:
            first[id(change.record)] = change
    return [change for change in changes if first[id(change.record)] is change], second


def _in_words(kind: str, counts: Mapping[str, int]) -> str:
    parts = []
    for state, count in counts.items():
        if count:
            parts.append(f"{count:,} {state}")
    return f"{pluralize_count(sum(counts.values()), kind)} ({', '.join(parts)})"


def _change_for_preview(change: PendingRevision) -> dict[str, Any]:
    revision = change.revision
    differences = differences_of(revision, change.record.latest)
    return {
        "record": str(change.record),
        "baseline": revision.baseline,
        "retires": revision.retires,
        "differences": [difference._asdict() for difference in differences],
    }


def _mode_list_for_preview(change: PendingRevision) -> dict[str, Any]:
    revision = change.revision
    return {"unit": str(change.record), "modes": revision.content()["modes"], "baseline": revision.baseline}
