"""From the record to snapshots for the judge."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from functools import cached_property
from typing import Any, TypeVar

from django.db.models import Min, QuerySet

from alarmreg.core.models import Record, Revision, Site, Status
from alarmreg.drills.progress import DrillFacts
from alarmreg.drills.selectors import drills_by_alarm
from alarmreg.evidence.dates import Done
from alarmreg.evidence.due import latest_evidence
from alarmreg.names import fold
from alarmreg.register.policy import Policy
from alarmreg.safety.layers import Layer, place_among
from alarmreg.safety.models import Claim, ClaimRevision, Ruling
from alarmreg.safety.questions import QUESTIONS
from assessments.performance.measuring import rulings_in_force
from assessments.verdicts.consoles import ConsoleRecord
from assessments.verdicts.judge import clears_other_gates
from assessments.verdicts.judge.snapshot import (
    AlarmFacts,
    Approval,
    ClaimFacts,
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
        self._consoles: dict[int, ConsoleRecord] = {}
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
        alarm = claim.alarm
        console = self._console(self.revision_of(alarm).console_id)
        layers = tuple(Layer(**layer) for layer in getattr(self.revision_of(claim.scenario), "layers", ()))
        position, own_layer = place_among(layers, self.policy.key(alarm.tag, alarm.condition), self.policy)
        others_per_year = sum(per_year for pk, per_year in self._demands[alarm.pk].items() if pk != claim.pk)
        return Snapshot(
            as_of=self.as_of,
            time_zone=self.site.time_zone,
            policy=self.policy,
            alarm=self._facts(AlarmFacts, alarm, tag=alarm.tag, condition=alarm.condition),
            claim=self._claim_facts(claim, own_layer),
            scenario=self._facts(
                ScenarioFacts,
                claim.scenario,
                name=claim.scenario.name,
                layers=layers,
                position=position,
                others_per_year=others_per_year,
            ),
            console=console.facts,
            conduct=console.conduct(alarm),
            dcs=console.dcs(alarm),
            evidence=self._evidence[alarm.pk],
            drills=self._drills.get(alarm.pk),
            rulings=tuple(console.rulings_on(alarm)),
        )

    def _claim_facts(self, claim: Claim, layer: Layer | None) -> ClaimFacts:
        """What the scenario says of the alarm's equipment and responder adds to what the claim says."""
        revision = self.revision_of(claim)
        names = {"alarm": revision.alarm_components, "response": revision.response_components}
        return self._facts(
            ClaimFacts,
            claim,
            answers={name: getattr(revision, name) for name in QUESTIONS},
            components=[
                {**self._library.get(fold(name), {"name": name}), "part": part}
                for part in names
                for name in names[part]
            ],
            equipment=tuple(dict.fromkeys([*revision.equipment, *(layer.equipment if layer else ())])),
            responder=revision.responder or (layer.responder if layer else ""),
            first_approved_at=self._first_approvals.get(claim.pk),
            order=claim.pk or 0,
        )

    def _facts(self, model: type[F], record: Record, **known: Any) -> F:
        """Each field that is not `known` is the revision's field of the same name."""
        revision = self.revision_of(record)
        stored = (
            {name: value for name, value in vars(revision).items() if name in model.model_fields} if revision else {}
        )
        return model(**stored | known, approval=self._approval(record, revision))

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

    @cached_property
    def _evidence(self) -> defaultdict[int, dict[str, Done]]:
        return latest_evidence(self.site, self.as_of)

    @cached_property
    def _drills(self) -> dict[int, DrillFacts]:
        return drills_by_alarm(self.site, self.as_of)

    @cached_property
    def _library(self) -> dict[str, Any]:
        rows = self.site.components.values("key", "name", "pfd", "test_interval_months", "failures_per_year")
        return {row["key"]: row for row in rows}

    @cached_property
    def _demands(self) -> defaultdict[int, dict[int, float]]:
        """For each alarm, the initiating frequency behind each of its claims."""
        demands: defaultdict[int, dict[int, float]] = defaultdict(dict)
        claims = self.site.claims.filter(retired=False).order_by()
        for pk, alarm_id, per_year in claims.values_list("pk", "alarm", "scenario__approved__initiating_per_year"):
            demands[alarm_id][pk] = per_year or 0
        return demands

    def _console(self, pk: int) -> ConsoleRecord:
        if pk not in self._consoles:
            proposed = {alarm_id: new for (kind, alarm_id), new in self.proposed.items() if kind == "alarm"}
            self._consoles[pk] = ConsoleRecord(
                self.site.consoles.get(pk=pk), self.policy, self.as_of, self._rulings[pk], proposed
            )
        return self._consoles[pk]
