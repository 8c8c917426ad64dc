"""What an import would change. A preview shows a plan; an import writes it."""

import hashlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from django.db.models import Q

from alarmreg.core.access import Ability, Actor
from alarmreg.core.models import Record, Status
from alarmreg.core.services.approval import pending_revisions
from alarmreg.core.services.revisions import Change, propose, write
from alarmreg.display import as_text, counted, listed
from alarmreg.imports.findings import Findings, Place
from alarmreg.imports.statuses import status_named

MOST_SHOWN = 200
KINDS = ("scenario", "alarm", "claim")  # each may refer to those before it
STATES = ("new", "changed", "unchanged")


@dataclass
class Plan:
    actor: Actor
    findings: Findings
    face_value: bool = False  # take `approved` as said, even where the content would not pass an approver
    changes: list[Change] = field(default_factory=list)
    tally: Counter[tuple[str, str]] = field(default_factory=Counter)
    odd_statuses: set[str] = field(default_factory=set)
    _drafts: dict[str, Mapping[int, list[Any]]] = field(default_factory=dict)
    _guarded: set[tuple[str, int]] = field(default_factory=set)

    def add(self, place: Place, record: Record, values: Mapping[str, Any], status: str) -> None:
        """`status` is the word in the file."""
        meant = self._meant(place, status)
        if meant == Status.RETIRED and record.pk is None:
            self.findings.warn(place, "status", f"This {record.kind()} is retired, so it is not loaded.")
            return
        if meant == Status.RETIRED and not record.latest.retires:
            self.findings.warn(place, "status", f"An import retires nothing. Retire {record} in the register.")
        with self.findings.at(place):
            change = propose(record, values)
            # A baseline starts a record's history. It is no way round the review of a later change.
            change.revision.baseline = meant == Status.APPROVED and record.approved_id is None
            if change.revision.baseline:
                self._check_baseline(place, change)
            is_needed = record.pk is None or change.revision.baseline or bool(change.differences)
            self.tally[record.kind(), "new" if record.pk is None else "changed" if is_needed else "unchanged"] += 1
            if is_needed:
                self.changes.append(change)

    def _meant(self, place: Place, word: str) -> Status:
        status = status_named(word)
        if status is None and word not in self.odd_statuses:
            self.odd_statuses.add(word)
            self.findings.warn(place, "status", f"Rows with the status {word!r} are drafts: it does not say approved.")
        return status or Status.DRAFT

    def _check_baseline(self, place: Place, change: Change) -> None:
        if not self.actor.can(Ability.APPROVE):
            self.findings.error(place, "status", "Loading as approved takes an approver. Ask one, or leave this blank.")
        elif not self.face_value and (lacking := change.revision.lacks_for_approval()):
            self.findings.error(place, "status", f"It cannot be loaded as approved without its {listed(lacking)}.")
        elif change.record.pk and self._is_own_change(change):
            change.revision.baseline = False
            self.findings.warn(place, "status", f"{change.record} stays a draft, for someone else to approve.")

    def _is_own_change(self, change: Change) -> bool:
        """Whether a baseline on top of a draft would approve what this user may not."""
        record, site = change.record, self.actor.site
        if site.self_approval:
            return False
        if record.kind() not in self._drafts:
            unapproved = type(record)._default_manager.filter(Q(approved=None), site=site)
            drafts = self._drafts[record.kind()] = pending_revisions(list(unapproved))
            self._guarded |= {(record.kind(), pk) for pk in record.needing_second_person(site, drafts)}
        authors = {draft.author_id for draft in self._drafts[record.kind()][record.pk]}
        if not change.differences and self.actor.user.pk not in authors:
            return False
        is_guarded = (record.kind(), record.pk) in self._guarded
        return is_guarded or (
            "classes" in change.differences and bool(record.needing_second_person(site, {record.pk: [change.revision]}))
        )

    def write(self, reason: str) -> None:
        for kind in KINDS:
            write(self.actor, [change for change in self.changes if change.record.kind() == kind], reason=reason)

    def basis(self) -> str:
        """A digest of the revisions that the plan builds on, to tell whether they moved after a preview."""
        seen = [(change.record.kind(), change.record.latest_id) for change in self.changes]
        return hashlib.sha256(repr(seen).encode()).hexdigest()

    def summary(self) -> dict[str, Any]:
        kinds = [kind for kind in ("alarm", "claim", "scenario") if any(self.tally[kind, state] for state in STATES)]
        changed = (change for change in self.changes if change.record.pk)
        return {
            **{f"{kind}s": {state: self.tally[kind, state] for state in STATES} for kind in kinds},
            "counts": listed(self._count(kind) for kind in kinds),
            "to_write": len(self.changes),
            "baseline": sum(change.revision.baseline for change in self.changes),
            "changes": [self._shown(change) for change in islice(changed, MOST_SHOWN)],
            "basis": self.basis(),
        }

    def _count(self, kind: str) -> str:
        parts = [f"{self.tally[kind, state]:,} {state}" for state in STATES if self.tally[kind, state]]
        return f"{counted(sum(self.tally[kind, state] for state in STATES), kind)} ({', '.join(parts)})"

    @staticmethod
    def _shown(change: Change) -> dict[str, Any]:
        fields = {change.revision.label(name): list(map(as_text, pair)) for name, pair in change.differences.items()}
        return {"record": str(change.record), "baseline": change.revision.baseline, "fields": fields}
