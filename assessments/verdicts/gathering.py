"""From the record to snapshots for the judge."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date, datetime
from functools import cached_property, reduce
from typing import Any

from django.db.models import Min

from alarmreg.core.models import Console, Record, Revision, Site, Status
from alarmreg.drills.progress import DrillFacts
from alarmreg.drills.selectors import drills_by_alarm
from alarmreg.evidence.dates import Done
from alarmreg.evidence.due import latest_evidence
from alarmreg.journal import store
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
from assessments.verdicts.judge.snapshot import AlarmFacts, ClaimFacts, Contender, ScenarioFacts, Snapshot
from assessments.verdicts.revisions import Revisions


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
        self.revisions = Revisions(proposed)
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
        live = self.site.claims.filter(scenario__in=found, retired=False)
        claims = list(live.select_related("alarm", "scenario").order_by())
        for claim in claims:
            found[claim.scenario_id].append(claim)
        self._scenarios |= found
        alarms = [claim.alarm for claim in claims]
        for records in (claims, alarms, [claim.scenario for claim in claims]):
            self.revisions.load(records)
        self._load_alarms(alarms)
        return {claim.pk: claim for claim in claims}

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
        rivals = [self._contender(other) for other in others if not self.revisions.of(other).retires]
        return self._snapshot(claim, rivals=tuple(filter(None, rivals)))

    def _contender(self, claim: Claim) -> Contender | None:
        if claim.pk not in self._contenders:
            alone, is_running = self._snapshot(claim, rivals=()), True
            # One that cannot be judged shows the error itself. It stays in the running, so that no rival gains by it.
            with suppress(Exception):
                is_running = clears_other_gates(alone)
            self._contenders[claim.pk] = alone.contender if is_running else None
        return self._contenders[claim.pk]

    def _snapshot(self, claim: Claim, rivals: tuple[Contender, ...]) -> Snapshot:
        alarm = claim.alarm
        console = self._console(self.revisions.of(alarm).console_id)
        heard_on = self._heard[alarm.tag_key]
        elsewhere = [] if console.console.pk in heard_on else [self._console(pk) for pk in heard_on]
        layers = tuple(Layer(**layer) for layer in getattr(self.revisions.of(claim.scenario), "layers", ()))
        position, own_layer = place_among(layers, self.policy.key(alarm.tag, alarm.condition), self.policy)
        others_per_year = sum(per_year for pk, per_year in self._demands[alarm.pk].items() if pk != claim.pk)
        return Snapshot.model_construct(  # each part is valid already, and the policy is slow to check again
            policy=self.policy,
            as_of=self.as_of,
            time_zone=self.site.time_zone,
            alarm=self.revisions.facts(AlarmFacts, alarm, tag=alarm.tag, condition=alarm.condition),
            claim=self._claim_facts(claim, own_layer),
            scenario=self.revisions.facts(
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
            rivals=rivals,
            rulings=(
                *console.rulings_on(alarm),
                *(f"The alarm's events are in the journal of {other.console}." for other in elsewhere),
            ),
        )

    def _was_rewritten(self, scenario: Scenario) -> bool:
        """Until a scenario is approved its draft is judged. Editing that must not win a credit without a review."""
        if scenario.approved_id or scenario.revision_count < 2 or self.revisions.is_proposed(scenario):
            return False
        now, *earlier = scenario.revisions.values_list(
            "initiator_is_bpcs", "initiator_equipment", "initiator_responder", "layers"
        )
        return any(was and was != new for before in earlier for was, new in zip(before, now, strict=True))

    def _claim_facts(self, claim: Claim, layer: Layer | None) -> ClaimFacts:
        """What the scenario says of the alarm's equipment and responder adds to what the claim says."""
        revision = self.revisions.of(claim)
        names = {"alarm": revision.alarm_components, "response": revision.response_components}
        return self.revisions.facts(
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

    @cached_property
    def _fingerprints(self) -> dict[int, store.Fingerprint]:
        return store.fingerprints([*self._site_consoles.values()])

    def _console(self, pk: int) -> ConsoleRecord:
        if pk not in self._consoles:
            proposed = {alarm_id: new for (kind, alarm_id), new in self.revisions.proposed.items() if kind is Alarm}
            self._consoles[pk] = ConsoleRecord(
                self._site_consoles.get(pk) or self.site.consoles.get(pk=pk),
                self._fingerprints.get(pk),
                self.policy,
                self.as_of,
                self._rulings[pk],
                proposed,
            )
        return self._consoles[pk]
