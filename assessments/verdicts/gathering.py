"""From the record to snapshots for the judge."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from functools import cached_property
from typing import Any, TypeVar

from django.db.models import Min, QuerySet
from django.utils import timezone

from alarmreg.core.models import Console, Record, Revision, Site, Status
from alarmreg.register.models import Alarm
from alarmreg.register.policy import Policy
from alarmreg.safety.models import Claim, ClaimRevision, Ruling
from alarmreg.safety.questions import QUESTIONS
from assessments.performance.evidence import ConsoleEvidence
from assessments.performance.measuring import evidence_of, rulings_in_force
from assessments.verdicts.judge import clears_other_gates
from assessments.verdicts.judge.snapshot import (
    AlarmFacts,
    Approval,
    ClaimFacts,
    ConsoleFacts,
    Facts,
    ScenarioFacts,
    Snapshot,
)

F = TypeVar("F", bound=Facts)


def with_revisions(claims: QuerySet[Claim]) -> QuerySet[Claim]:
    # Prefetched rather than joined: a row of six revisions is slow to build, and most are the same row twice.
    revisions = [
        f"{record}{revision}" for record in ("", "alarm__", "scenario__") for revision in ("approved", "latest")
    ]
    deciders = [f"{revision}__decided_by" for revision in revisions if revision.endswith("approved")]
    return claims.select_related("alarm", "scenario").prefetch_related(*revisions, *deciders)


class Gatherer:
    """Reads the record once for many claims. `proposed` revisions are taken as if they had been approved."""

    def __init__(
        self,
        site: Site,
        *,
        as_of: date | None = None,
        proposed: Iterable[tuple[Record, Revision]] = (),
        policy: Policy | None = None,
    ) -> None:
        self.site, self.as_of = site, as_of or site.today()
        self.philosophy = site.philosophies.latest()
        self.policy = policy or self.philosophy.policy
        self.proposed = {(record.kind(), record.pk): revision for record, revision in proposed}
        self._consoles: dict[int, tuple[ConsoleFacts, ConsoleEvidence]] = {}
        self._scenarios: dict[int, list[Claim]] = {}

    def load(self, scenario_ids: Iterable[int]) -> dict[int, Claim]:
        """Read the live claims of these scenarios in one go."""
        found: dict[int, list[Claim]] = {pk: [] for pk in scenario_ids}
        for claim in with_revisions(self.site.claims.filter(scenario__in=found, retired=False).order_by()):
            found[claim.scenario_id].append(claim)
        self._scenarios |= found
        return {claim.pk: claim for claims in found.values() for claim in claims}

    def snapshot(self, claim: Claim) -> Snapshot:
        if claim.scenario_id and claim.scenario_id not in self._scenarios:
            self.load([claim.scenario_id])
        others = [other for other in self._scenarios.get(claim.scenario_id, ()) if other.pk != claim.pk]
        rivals = [self._alone(other) for other in others if not self.revision_of(other).retires]
        return self._alone(claim).but(rivals=tuple(rival.contender for rival in rivals if clears_other_gates(rival)))

    def revision_of(self, record: Record) -> Any:
        return self.proposed.get((record.kind(), record.pk)) or record.of_record

    def _alone(self, claim: Claim) -> Snapshot:
        alarm, revision = claim.alarm, self.revision_of(claim)
        console_id = self.revision_of(alarm).console_id
        console, evidence = self._console(console_id)
        return Snapshot(
            as_of=self.as_of,
            time_zone=self.site.time_zone,
            policy=self.policy,
            alarm=self._facts(AlarmFacts, alarm, tag=alarm.tag, condition=alarm.condition),
            claim=self._facts(
                ClaimFacts,
                claim,
                answers={name: getattr(revision, name) for name in QUESTIONS},
                first_approved_at=self._first_approvals.get(claim.pk),
                order=claim.pk or 0,
            ),
            scenario=self._facts(ScenarioFacts, claim.scenario, name=claim.scenario.name),
            console=console,
            conduct=evidence.conduct(self.policy.key(alarm.tag, alarm.condition)),
            rulings=tuple(self._rulings_on(alarm, console_id, console)),
        )

    def _facts(self, model: type[F], record: Record, **known: Any) -> F:
        """Each field that is not `known` is the revision's field of the same name."""
        revision = self.revision_of(record)
        stored = (
            {name: value for name, value in vars(revision).items() if name in model.model_fields} if revision else {}
        )
        return model(**stored, **known, approval=self._approval(record, revision))

    def _approval(self, record: Record, revision: Revision | None) -> Approval:
        if (record.kind(), record.pk) in self.proposed:
            return Approval(approved=True)
        if revision is None or record.approved_id is None:
            return Approval(revision=revision.number if revision else None)
        return Approval(
            revision=revision.number,
            approved=True,
            by=str(revision.decided_by),
            at=revision.decided_at,
            baseline=revision.baseline,
            by_author=revision.decided_by_id == revision.author_id,
        )

    @cached_property
    def _first_approvals(self) -> dict[int, datetime]:
        approvals = ClaimRevision.objects.filter(record__site=self.site, status=Status.APPROVED).order_by()
        return dict(approvals.values_list("record_id").annotate(Min("decided_at")))

    @cached_property
    def _rulings(self) -> dict[int, list[Ruling]]:
        by_console = defaultdict(list)
        for ruling in rulings_in_force(self.site, self.as_of):
            by_console[ruling.console_id].append(ruling)
        return by_console

    def _rulings_on(self, alarm: Alarm, console_id: int, console: ConsoleFacts) -> Iterable[str]:
        for ruling in self._rulings[console_id]:
            is_past = ruling.end and console.window and ruling.end <= console.window.start
            if ruling.alarm_id in (None, alarm.pk) and not is_past:
                times = (timezone.localtime(time, self.site.zone) for time in (ruling.start, ruling.end) if time)
                when = " to ".join(f"{time:%Y-%m-%d %H:%M}" for time in times)
                yield f"{ruling.get_kind_display()}, {when} ({ruling.approver}): {ruling.reason}"

    def _console(self, pk: int) -> tuple[ConsoleFacts, ConsoleEvidence]:
        if pk not in self._consoles:
            console = self.site.consoles.get(pk=pk)
            evidence = evidence_of(console, self.policy, self.as_of, self._rulings[pk])
            self._consoles[pk] = self._console_facts(console, evidence), evidence
        return self._consoles[pk]

    def _console_facts(self, console: Console, evidence: ConsoleEvidence) -> ConsoleFacts:
        alarms = self._alarms_on(console)
        registered = {self.policy.key(tag, condition) for tag, condition, _ in alarms}
        heard = {key for key, conduct in evidence.alarms.items() if conduct.annunciations}
        attested = [ruling.start for ruling in self._rulings[console.pk] if ruling.kind == Ruling.Kind.ATTESTATION]
        return ConsoleFacts(
            name=console.name,
            approved_alarms=sum(is_approved for *_, is_approved in alarms),
            registered_alarms=len(alarms),
            unregistered_alarms=len(heard - registered),
            attested_on=timezone.localdate(max(attested), self.site.zone) if attested else None,
            window=evidence.window,
        )

    def _alarms_on(self, console: Console) -> Sequence[tuple[str, str, bool]]:
        """The tag and condition of each alarm in use on the console, and whether it is approved."""
        proposed: dict[int, Any] = {pk: revision for (kind, pk), revision in self.proposed.items() if kind == "alarm"}
        arriving = [
            pk for pk, revision in proposed.items() if revision.console_id == console.pk and not revision.retires
        ]
        staying = self.site.alarms.on(console).exclude(pk__in=proposed)
        rows = (
            (staying | self.site.alarms.filter(pk__in=arriving))
            .order_by()
            .values_list("pk", "tag", "condition", "approved")
        )
        return [(tag, condition, approved is not None or pk in proposed) for pk, tag, condition, approved in rows]
