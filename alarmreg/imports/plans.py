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
KINDS = ("scenario", "alarm", "claim")  # each may refer to those before it
STATES = ("new", "changed", "unchanged")


class ImportPlan:
    """`face_value` takes `approved` as said, even where the content would not pass an approver."""

    def __init__(self, actor: Actor, findings: Findings, *, face_value: bool = False) -> None:
        self.actor = actor
        self.findings = findings
        self.face_value = face_value
        self.grounds = ConflictCheck(actor.site)
        self.changes: list[PendingRevision] = []
        self.unchanged = Counter[str]()
        self._baselines_on_drafts: list[tuple[Location, PendingRevision]] = []
        self._words_doubted: set[str] = set()

    def add(
        self, place: Location, record: Record, values: Mapping[str, Any], status: str, *, revive: bool = False
    ) -> None:
        """`status` is the word in the file. With `revive`, even the same values bring a retired record back."""
        meant = self._meant(place, status)
        if meant == Status.RETIRED:
            self.retire(place, record, f"The file says {status!r}")
            return
        with self.findings.at(place):
            change = prepare_revision(record, values)
            change.revision.author = self.actor.user
            # A baseline starts a record's history. It is no way round the review of a later change.
            change.revision.baseline = meant == Status.APPROVED and record.approved_id is None
            if change.revision.baseline and isinstance(record, Claim) and self._is_reviewed(record.scenario):
                change.revision.baseline = False
                message = (
                    f"The claim {record} is a draft: a baseline cannot add to a scenario that has been through review."
                )
                self.findings.warn(place, "status", message, kind="reviewed scenario")
            if change.revision.baseline and not self.face_value and (lacking := change.revision.lacks_for_approval()):
                self.findings.error(
                    place, "status", f"It cannot be loaded as approved without its {join_with_and(lacking)}."
                )
            if change.revision.baseline and record.pk and not self.actor.site.self_approval:
                self._baselines_on_drafts.append((place, change))
            else:
                self._keep(change, revive=revive)

    def _is_reviewed(self, scenario: Scenario) -> bool:
        """Whether it has ever been approved other than as a baseline."""
        self.grounds.scenarios.add(scenario.key)
        return scenario.pk in self._reviewed_scenarios

    @cached_property
    def _reviewed_scenarios(self) -> set[int]:
        decided = ScenarioRevision.objects.filter(status__in=[Status.APPROVED, Status.RETIRED], baseline=False)
        return set(decided.filter(record__site=self.actor.site).values_list("record", flat=True))

    def retire(self, place: Location, record: Record, cause: str) -> None:
        """Like any other change it needs approval."""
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

    def _keep(self, change: PendingRevision, *, revive: bool = False) -> None:
        record = change.record
        if record.pk is None or change.revision.baseline or change.differences or (revive and record.latest.retires):
            self.changes.append(change)
        else:
            self.unchanged[record.kind()] += 1

    def _meant(self, place: Location, word: str) -> Status:
        status = status_named(word)
        doubt = ""
        if status is None:
            doubt = "it does not say approved"
        elif status == Status.APPROVED and not self.actor.can(Ability.APPROVE):
            doubt = "only an approver can load them as approved, by importing this file too or under Review"
        if doubt and word.lower() not in self._words_doubted:
            self._words_doubted.add(word.lower())
            self.findings.warn(place, "status", f"New and changed rows with the status {word!r} are drafts: {doubt}.")
        return Status.DRAFT if doubt or status is None else status

    def finish(self) -> None:
        """Call it after the last `add`. A baseline on top of a draft must not approve what this user may not."""
        barred = {change.record for kind in KINDS for change in self._barred(kind)}
        for place, change in self._baselines_on_drafts:
            if change.record in barred:
                change.revision.baseline = False
                message = f"{change.record} stays a draft, for someone else to approve."
                self.findings.warn(place, "status", message, kind="needs a second person")
            self._keep(change)

    def _barred(self, kind: str) -> list[PendingRevision]:
        changes = [change for _, change in self._baselines_on_drafts if change.record.kind() == kind]
        if not changes:
            return []
        drafts = pending_revisions([change.record for change in changes])
        own = {
            change.record.pk: [*drafts[change.record.pk], change.revision]
            for change in changes
            if change.differences or any(draft.author_id == self.actor.user.pk for draft in drafts[change.record.pk])
        }
        needing = changes[0].record.needing_second_person(self.actor.site, own)
        return [change for change in changes if change.record.pk in needing]

    def write(self, reason: str) -> None:
        """Call it inside `writing`, once the grounds are known not to have moved."""
        made = consoles_named(self.actor, self._new_consoles())
        for revision in self._on_new_consoles():
            revision.console = made[revision.console.name]
        for kind in KINDS:
            write_revisions(
                self.actor, [change for change in self.changes if change.record.kind() == kind], reason=reason
            )

    def _on_new_consoles(self) -> list[AlarmRevision]:
        revisions = [change.revision for change in self.changes if isinstance(change.revision, AlarmRevision)]
        return [revision for revision in revisions if revision.console.pk is None]

    def _new_consoles(self) -> list[str]:
        return list(dict.fromkeys(revision.console.name for revision in self._on_new_consoles()))

    def basis(self) -> str:
        """A digest of the revisions that the plan builds on, to tell whether they moved after a preview."""
        seen = [(change.record.kind(), change.record.latest_id) for change in self.changes]
        return hashlib.sha256(repr(seen).encode()).hexdigest()

    def summary(self) -> dict[str, Any]:
        tally = Counter((change.record.kind(), "changed" if change.record.pk else "new") for change in self.changes)
        tally.update({(kind, "unchanged"): count for kind, count in self.unchanged.items()})
        counts = {kind: {state: tally[kind, state] for state in STATES} for kind in ("alarm", "claim", "scenario")}
        counts = {kind: own for kind, own in counts.items() if any(own.values())}
        changed = (change for change in self.changes if change.record.pk)
        return {
            **{f"{kind}s": own for kind, own in counts.items()},
            "counts": join_with_and(_in_words(kind, own) for kind, own in counts.items()),
            "new_consoles": self._new_consoles(),
            "to_write": len(self.changes),
            "baseline": sum(change.revision.baseline for change in self.changes),
            "changes": [_shown(change) for change in islice(changed, MAX_SHOWN)],
            "basis": self.basis(),
        }


def _in_words(kind: str, counts: Mapping[str, int]) -> str:
    parts = [f"{count:,} {state}" for state, count in counts.items() if count]
    return f"{pluralize_count(sum(counts.values()), kind)} ({', '.join(parts)})"


def _shown(change: PendingRevision) -> dict[str, Any]:
    revision = change.revision
    return {
        "record": str(change.record),
        "baseline": revision.baseline,
        "retires": revision.retires,
        "differences": [each._asdict() for each in differences_of(revision, change.record.latest)],
    }
