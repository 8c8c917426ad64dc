"""From the record to snapshots for the judge."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date, datetime
from functools import cached_property, reduce
from typing import Any, TypeVar

from django.contrib.auth.models import User
from django.db.models import Min, QuerySet

from alarmreg.core.models import Console, Record, Revision, Site, Status
from alarmreg.drills.progress import DrillFacts
from alarmreg.drills.selectors import drills_by_alarm
from alarmreg.evidence.dates import Done
from alarmreg.evidence.due import latest_evidence
from alarmreg.journal.models import Heard
from alarmreg.names import fold
from alarmreg.register.models import Alarm
from alarmreg.register.policy import Policy
from alarmreg.safety.layers import Layer, place_among
from alarmreg.safety.models import Claim, ClaimRevision, Ruling, Scenario
from alarmreg.safety.questions import QUESTIONS
from assessments.performance.evidence import Conduct
from assessments.performance.measuring import rulings_in_force
from assessments.verdicts.consoles import ConsoleRecord
from assessments.verdicts.judge import clears_other_gates
from assessments.verdicts.judge.snapshot import (
    AlarmFacts,
    Approval,
    ClaimFacts,
    Contender,
    Facts,
    ScenarioFacts,
    Snapshot,
)

F = TypeVar("F", bound=Facts)


def with_revisions(claims: QuerySet[Claim]) -> list[Claim]:
    """With the revisions of record of each claim, its alarm and its scenario."""
    found = list(claims.select_related("alarm", "scenario"))
    for records in (found, [claim.alarm for claim in found], [claim.scenario for claim in found]):
        _attach_revisions(records)
    return found


def _attach_revisions(records: Sequence[Record]) -> None:
    # By hand, since `prefetch_related` takes longer over this than the judge does over the claims.
    if not records:
        return
    model, wanted = type(records[0]), [record.approved_id or record.latest_id for record in records]
    revisions = model.revision_model()._default_manager.order_by().in_bulk(wanted)
    deciders = User.objects.in_bulk({revision.decided_by_id for revision in revisions.values()} - {None})
    for revision in revisions.values():
        revision.decided_by = deciders.get(revision.decided_by_id)
    for record, pk in zip(records, wanted, strict=True):
        setattr(record, "approved" if record.approved_id else "latest", revisions[pk])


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
        self._contenders: dict[int, Contender | None] = {}
        self._first_approvals: dict[int, datetime] = {}
        self._demands: dict[int, dict[int, float]] = {}  # for each alarm, the initiating frequency behind each claim
        self._evidence: dict[int, dict[str, Done]] = {}
        # For each tag, the consoles whose journal has it. If an alarm's own has not, what the others show counts.
        self._heard: dict[str, list[int]] = {}

    def load(self, scenario_ids: Iterable[int]) -> dict[int, Claim]:
        """Read the live claims of these scenarios in one go."""
        found: dict[int, list[Claim]] = {pk: [] for pk in scenario_ids}
        for claim in with_revisions(self.site.claims.filter(scenario__in=found, retired=False).order_by()):
            found[claim.scenario_id].append(claim)
        self._scenarios |= found
        loaded = {claim.pk: claim for claims in found.values() for claim in claims}
        self._load_alarms([claim.alarm for claim in loaded.values()])
        return loaded

    def _load_alarms(self, alarms: Sequence[Alarm]) -> None:
        alarm_ids, tags = {alarm.pk for alarm in alarms}, {alarm.tag_key for alarm in alarms}
        self._evidence |= latest_evidence(self.site, self.as_of, alarm_ids)
        self._heard |= {tag: [] for tag in tags}
        # By tag alone: given the site too, SQLite would start from its consoles and try each tag on each.
        for tag, console_id in sorted(Heard.objects.filter(tag__in=tags).values_list("tag", "console")):
            if console_id in self._site_consoles:
                self._heard[tag].append(console_id)
        approvals = ClaimRevision.objects.filter(record__alarm__in=alarm_ids, status=Status.APPROVED).order_by()
        self._first_approvals.update(approvals.values_list("record_id").annotate(Min("decided_at")))
        self._demands |= {pk: {} for pk in alarm_ids}
        claims = Claim.objects.filter(alarm__in=alarm_ids, retired=False).order_by("pk")
        for pk, alarm_id, per_year in claims.values_list("pk", "alarm", "scenario__approved__initiating_per_year"):
            self._demands[alarm_id][pk] = per_year or 0

    def snapshot(self, claim: Claim) -> Snapshot:
        if claim.scenario_id and claim.scenario_id not in self._scenarios:
            self.load([claim.scenario_id])
        if claim.alarm.pk not in self._demands:
            self._load_alarms([claim.alarm])
        others = [other for other in self._scenarios.get(claim.scenario_id, ()) if other.pk != claim.pk]
        rivals = [self._contender(other) for other in others if not self.revision_of(other).retires]
        return self._alone(claim).but(rivals=tuple(filter(None, rivals)))

    def _contender(self, claim: Claim) -> Contender | None:
        if claim.pk not in self._contenders:
            alone, is_running = self._alone(claim), True
            # One that cannot be judged shows the error itself. It stays in the running, so that no rival gains by it.
            with suppress(Exception):
                is_running = clears_other_gates(alone)
            self._contenders[claim.pk] = alone.contender if is_running else None
        return self._contenders[claim.pk]

    def revision_of(self, record: Record) -> Any:
        return self.proposed.get((record.kind(), record.pk)) or record.of_record

    def _alone(self, claim: Claim) -> Snapshot:
        alarm = claim.alarm
        console = self._console(self.revision_of(alarm).console_id)
        heard_on = self._heard[alarm.tag_key]
        elsewhere = [] if console.console.pk in heard_on else [self._console(pk) for pk in heard_on]
        layers = tuple(Layer(**layer) for layer in getattr(self.revision_of(claim.scenario), "layers", ()))
        position, own_layer = place_among(layers, self.policy.key(alarm.tag, alarm.condition), self.policy)
        others_per_year = sum(per_year for pk, per_year in self._demands[alarm.pk].items() if pk != claim.pk)
        return Snapshot.model_construct(  # each part is valid already, and the policy is slow to check again
            policy=self.policy,
            as_of=self.as_of,
            time_zone=self.site.time_zone,
            alarm=self._facts(AlarmFacts, alarm, tag=alarm.tag, condition=alarm.condition),
            claim=self._claim_facts(claim, own_layer),
            scenario=self._facts(
                ScenarioFacts,
                claim.scenario,
                name=claim.scenario.name,
                layers=layers,
                position=position,
                was_rewritten=self._was_rewritten(claim.scenario),
                others_per_year=others_per_year,
            ),
            console=console.facts,
            conduct=reduce(Conduct.plus, (other.conduct(alarm) for other in elsewhere), console.conduct(alarm)),
            other_conditions=console.other_conditions(alarm),
            hidden_conditions=console.hidden_conditions(alarm),
            dcs=console.dcs(alarm),
            evidence=self._evidence.get(alarm.pk, {}),
            drills=self._drills.get(alarm.pk),
            rulings=(
                *console.rulings_on(alarm),
                *(f"The alarm's events are in the journal of {other.console}." for other in elsewhere),
            ),
        )

    def _was_rewritten(self, scenario: Scenario) -> bool:
        """Until a scenario is approved its draft is judged. Editing that must not win a credit without a review."""
        if scenario.approved_id or scenario.revision_count < 2 or ("scenario", scenario.pk) in self.proposed:
            return False
        now, *earlier = scenario.revisions.values_list(
            "initiator_is_bpcs", "initiator_equipment", "initiator_responder", "layers"
        )
        return any(was and was != new for before in earlier for was, new in zip(before, now, strict=True))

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
        stored = vars(revision) if revision else {}
        return model.model_validate({**stored, **known, "approval": self._approval(record, revision)})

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
    def _rulings(self) -> dict[int, list[Ruling]]:
        by_console = defaultdict(list)
        for ruling in rulings_in_force(self.site, self.as_of):
            by_console[ruling.console_id].append(ruling)
        return by_console

    @cached_property
    def _drills(self) -> dict[int, DrillFacts]:
        return drills_by_alarm(self.site, self.as_of)

    @cached_property
    def _library(self) -> dict[str, Any]:
        rows = self.site.components.values("key", "name", "pfd", "test_interval_months", "failures_per_year")
        return {row["key"]: row for row in rows}

    @cached_property
    def _site_consoles(self) -> dict[int, Console]:
        return {console.pk: console for console in self.site.consoles.all()}

    def _console(self, pk: int) -> ConsoleRecord:
        if pk not in self._consoles:
            proposed = {alarm_id: new for (kind, alarm_id), new in self.proposed.items() if kind == "alarm"}
            self._consoles[pk] = ConsoleRecord(
                self._site_consoles.get(pk) or self.site.consoles.get(pk=pk),
                self.policy,
                self.as_of,
                self._rulings[pk],
                proposed,
            )
        return self._consoles[pk]
