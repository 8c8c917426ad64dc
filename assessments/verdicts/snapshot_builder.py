"""From the record to snapshots for the judge."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from datetime import date
from functools import cached_property, partial
from typing import Any

from alarmreg.core.models import Record, Revision, Site
from alarmreg.drills.progress import DrillFacts
from alarmreg.drills.selectors import drills_by_alarm
from alarmreg.evidence.due import latest_evidence
from alarmreg.evidence.intervals import EvidenceRecord, last_test
from alarmreg.modes.models import Unit
from alarmreg.names import fold
from alarmreg.register.models import Alarm
from alarmreg.register.policy import Policy
from alarmreg.register.tag_matching import Match
from alarmreg.register.tags import compare_tags
from alarmreg.safety.controllers import controllers_in
from alarmreg.safety.layers import Layer, position_among
from alarmreg.safety.models import Claim, Ruling
from alarmreg.safety.questions import QUESTIONS
from assessments.kpis.windows import rulings_in_force
from assessments.verdicts import credit_basis, policy_deviations
from assessments.verdicts.components import library_of
from assessments.verdicts.credit_basis import CreditBasis, ScenarioModes
from assessments.verdicts.judge import clears_other_gates, taken_pfd
from assessments.verdicts.judge.snapshot import (
    AlarmFacts,
    ClaimFacts,
    CompetingClaim,
    ScenarioFacts,
    Snapshot,
    UnitFacts,
)
from assessments.verdicts.observations.observed_alarm import ObservedAlarm
from assessments.verdicts.observations.possible_rulings import possible_rulings
from assessments.verdicts.revision_history import RevisionHistory
from assessments.verdicts.revisions import Revisions
from assessments.verdicts.site_data import SiteData, SiteRecord
from assessments.verdicts.study_credit import why_nothing_is_taken
from assessments.verdicts.tag_alarms import TagAlarms


class SnapshotBuilder:
    """Reads the record once for many claims. `proposed` revisions are taken as if they had been approved."""

    def __init__(
        self,
        site: Site,
        *,
        as_of: date | None = None,
        proposed: Iterable[tuple[Record, Revision]] = (),
        policy: Policy | None = None,
    ) -> None:
        self.site = site
        self.as_of = as_of or site.today()
        self.philosophy = site.philosophies.latest()
        self.policy = policy or self.philosophy.policy
        proposed = list(proposed)
        self.revisions = Revisions(proposed)
        self.history = RevisionHistory()
        self._tag_alarms = TagAlarms(site, self.revisions)

        self._record = SiteRecord(site, self.as_of, self.revisions.proposed_of(Alarm), self.revisions.proposed_of(Unit))
        for record, _ in proposed:
            if isinstance(record, Unit) and record.pk is None:
                self._record.signal_rows.units[record.key] = record
        self._site_data: dict[frozenset[CreditBasis], SiteData] = {}  # by the bases that each does without
        self._observed: dict[tuple[SiteData, int, tuple[str, ...]], ObservedAlarm] = {}
        self._scenarios: dict[int, list[Claim]] = {}
        self._contenders: dict[tuple[SiteData, int], CompetingClaim | None] = {}
        self._facts: dict[tuple[SiteData, int], tuple[ScenarioFacts, ClaimFacts]] = {}
        self._demands: dict[int, dict[int, float]] = {}  # for each alarm, the initiating frequency behind each claim
        self._evidence: dict[int, dict[str, EvidenceRecord]] = {}

    def load(self, scenario_ids: Iterable[int]) -> dict[int, Claim]:
        """Read the live claims of these scenarios in one go."""
        found: dict[int, list[Claim]] = {pk: [] for pk in scenario_ids}
        live = self.site.claims.filter(scenario__in=found, retired=False)
        claims = list(live.select_related("alarm", "scenario").order_by())
        for claim in claims:
            found[claim.scenario_id].append(claim)
        self._scenarios |= found
        alarms = [claim.alarm for claim in claims]
        scenarios = [claim.scenario for claim in claims]
        for records in (claims, alarms, scenarios):
            self.revisions.load(records)
        self._load_alarms(alarms)
        self.history.load_scenarios(scenarios)
        return {claim.pk: claim for claim in claims}

    def _load_alarms(self, alarms: Sequence[Alarm]) -> None:
        alarm_ids = {alarm.pk for alarm in alarms}
        self._evidence |= latest_evidence(self.site, self.as_of, alarm_ids)
        self._record.names.load(alarms)
        self._tag_alarms.load(alarms)
        self.history.load_alarms(alarm_ids)
        self._demands |= {pk: {} for pk in alarm_ids}
        claims = Claim.objects.filter(alarm__in=alarm_ids, retired=False).order_by("pk")
        for pk, alarm_id, per_year in claims.values_list("pk", "alarm", "scenario__approved__initiating_per_year"):
            self._demands[alarm_id][pk] = per_year or 0

    def snapshot(self, claim: Claim) -> Snapshot:
        if claim.scenario_id and claim.scenario_id not in self._scenarios:
            self.load([claim.scenario_id])
        if claim.alarm.pk not in self._demands:
            self._load_alarms([claim.alarm])
        self.history.load_scenarios([claim.scenario])

        site_data = self._site_data_without(frozenset())
        observed = self._observe(claim, site_data)
        snapshot = self._snapshot(claim, observed, self._rivals(claim, site_data))
        test = last_test(snapshot.evidence.get("proof_test"), snapshot.claim.proof_tested_on, self.as_of)
        rulings = observed.rulings_in_effect
        bases: list[CreditBasis] = [
            *rulings,
            *self._record.names.near_matches(claim.alarm, "rejected"),
            *self._deviations,
        ]
        if observed.unit and snapshot.scenario.scenario_modes:
            bases.append(ScenarioModes(observed.unit.record.name))
        needed = credit_basis.needed_for_credit(bases, partial(self._pfd_without, claim, snapshot, bases))
        open_near_matches = self._record.names.near_matches(claim.alarm, "open")
        return snapshot.but(
            possible_rulings=possible_rulings(observed, test.on if test else None),
            open_near_matches=tuple(match.tag for match in open_near_matches),
            rulings=self._notes(observed, rulings),
            rests_on=tuple(credit_basis.describe_basis(basis, self.site.zone) for basis in needed),
        )

    def observed_alarm(self, alarm: Alarm) -> ObservedAlarm:
        """What is known of an alarm in the DCS, whether or not it has a claim."""
        if alarm.pk not in self._demands:
            self._load_alarms([alarm])
        return self._observe_in((), alarm, self._site_data_without(frozenset()))

    def _snapshot(self, claim: Claim, observed: ObservedAlarm, rivals: tuple[CompetingClaim, ...]) -> Snapshot:
        policy = observed.site_data.policy
        scenario, claim_facts = self._facts_of(claim, observed.site_data)
        return Snapshot.model_construct(  # each part is valid already, and the policy is slow to check again
            policy=policy,
            as_of=self.as_of,
            time_zone=self.site.time_zone,
            alarm=observed.facts,
            claim=claim_facts,
            scenario=scenario,
            console=observed.console.facts,
            other_alarms=self._tag_alarms.beside(claim.alarm, policy),
            unit=self._unit_facts(observed.facts.mode_unit),
            exposure=observed.exposure_facts,
            observations=observed.observations,
            conduct=observed.stats,
            past_year=observed.past_year,
            hidden_as=observed.unavailable_as,
            excluded_outage_h=observed.excluded_outage_h,
            holds_until=observed.holds_until,
            other_conditions=observed.console.other_conditions(claim.alarm),
            hidden_conditions=observed.unavailable_conditions,
            dcs=observed.console.latest_snapshot(observed.identity.key),
            evidence=self._evidence_of(claim.alarm),
            drills=self._drills.get(claim.alarm.pk),
            rivals=rivals,
        )

    def _evidence_of(self, alarm: Alarm) -> dict[str, EvidenceRecord]:
        """A failed proof test is not left behind by retiring the alarm and entering it again under a near name."""
        evidence = self._evidence.get(alarm.pk, {})
        for retired, failure in self._failures_of_retired_alarms:
            is_near = retired.condition_key == alarm.condition_key and compare_tags(retired.tag, alarm.tag)
            if is_near and ("proof_test" not in evidence or evidence["proof_test"].on <= failure.on):
                evidence = {**evidence, "proof_test": failure}
        return evidence

    def _unit_facts(self, name: str) -> UnitFacts | None:
        if approved := self._record.approved_unit(name):
            record = approved.record
            return self.revisions.facts(UnitFacts, record, name=record.name, record_id=record.pk)
        unit = self._record.signal_rows.unit_named(name)
        is_a_draft = unit is not None and unit.approved_id is None
        return UnitFacts(name=name) if is_a_draft else None

    def _observe(self, claim: Claim, site_data: SiteData, *, in_any_mode: bool = False) -> ObservedAlarm:
        alarm = claim.alarm
        modes = () if in_any_mode else self._facts_of(claim, site_data)[0].scenario_modes
        return self._observe_in(modes, alarm, site_data)

    def _observe_in(self, modes: tuple[str, ...], alarm: Alarm, site_data: SiteData) -> ObservedAlarm:
        if (site_data, alarm.pk, modes) not in self._observed:
            facts = self.revisions.facts(
                AlarmFacts, alarm, tag=alarm.tag, condition=alarm.condition, record_id=alarm.pk
            )
            console_id = self.revisions.of(alarm).console_id
            observed = ObservedAlarm(site_data, self.history, alarm, facts, console_id, modes)
            self._observed[site_data, alarm.pk, modes] = observed
        return self._observed[site_data, alarm.pk, modes]

    def _rivals(self, claim: Claim, site_data: SiteData) -> tuple[CompetingClaim, ...]:
        rivals = []
        for other in self._scenarios.get(claim.scenario_id, ()):
            if other.pk != claim.pk and not self.revisions.of(other).retires:
                rivals.append(self._contender(other, site_data))
        return tuple(filter(None, rivals))

    def _contender(self, claim: Claim, site_data: SiteData) -> CompetingClaim | None:
        if (site_data, claim.pk) not in self._contenders:
            alone = self._snapshot(claim, self._observe(claim, site_data), rivals=())
            # One that cannot be judged shows the error itself. It stays in the running, so that no rival gains by it.
            is_running = True
            with suppress(Exception):
                is_running = clears_other_gates(alone)
            self._contenders[site_data, claim.pk] = alone.contender if is_running else None
        return self._contenders[site_data, claim.pk]

    def _facts_of(self, claim: Claim, site_data: SiteData) -> tuple[ScenarioFacts, ClaimFacts]:
        """A claim with rivals is asked for twice: as itself, and as their rival."""
        if claim.pk is None or (site_data, claim.pk) not in self._facts:
            scenario, own_layer = self._scenario_facts(claim, site_data.policy)
            own = self._claim_facts(claim, own_layer, is_layer_approved=scenario.approval.approved)
            self._facts[site_data, claim.pk] = (scenario, own)
        return self._facts[site_data, claim.pk]

    def _scenario_facts(self, claim: Claim, policy: Policy) -> tuple[ScenarioFacts, Layer | None]:
        """The scenario's facts, with the layer that names the claim's alarm."""
        scenario = claim.scenario
        revision = self.revisions.of(scenario)
        is_proposed = self.revisions.is_proposed(scenario)
        is_approved = is_proposed or scenario.approved_id is not None
        key = policy.key(claim.alarm.tag, claim.alarm.condition)
        layers = tuple(Layer(**layer) for layer in getattr(revision, "layers", ()))
        position, own_layer = position_among(layers, key, policy)

        def is_confirmed(tag: str) -> bool:
            return key.tag in self._record.names.confirmed_as(tag)

        takes_nothing = ""
        if is_approved:
            earlier = self.history.earlier_layers(scenario.pk, before=revision.number)
            takes_nothing = why_nothing_is_taken(layers, earlier, key, policy, is_confirmed)
        # That the control system is not the initiator allows a second layer in it, so it counts only once approved.
        initiator_is_bpcs = getattr(revision, "initiator_is_bpcs", None)
        modes = getattr(revision, "scenario_modes", ())
        demands = self._demands[claim.alarm.pk]
        others_per_year = sum(per_year for pk, per_year in demands.items() if pk != claim.pk)
        facts = self.revisions.facts(
            ScenarioFacts,
            scenario,
            name=scenario.name,
            initiator_is_bpcs=initiator_is_bpcs if is_approved else initiator_is_bpcs or None,
            layers=layers,
            scenario_modes=modes if is_approved else (),
            has_unapproved_modes=bool(modes) and not is_approved,
            position=position,
            layer_pfd=own_layer.pfd if own_layer else None,
            takes_nothing=takes_nothing,
            # Until a scenario is approved its draft is judged. Editing that must not win a credit without a review.
            was_rewritten=not is_approved and self.history.was_rewritten(scenario.pk),
            others_per_year=others_per_year,
        )
        return facts, own_layer

    def _claim_facts(self, claim: Claim, layer: Layer | None, *, is_layer_approved: bool) -> ClaimFacts:
        """What the scenario says of the alarm's equipment and responder adds to what the claim says."""
        revision = self.revisions.of(claim)
        timed_for = self.history.alarm_when_timed(claim.pk, claim.alarm.pk, revision)
        components = []
        for part, names in (("alarm", revision.alarm_components), ("response", revision.response_components)):
            for name in names:
                component = self._library.get(fold(name), {"name": name})
                components.append({**component, "part": part})
        names_its_own = revision.equipment and revision.responder
        is_named_by_a_draft = layer is not None and not is_layer_approved and not names_its_own
        return self.revisions.facts(
            ClaimFacts,
            claim,
            answers={name: getattr(revision, name) for name in QUESTIONS},
            components=components,
            equipment=tuple(dict.fromkeys([*revision.equipment, *(layer.equipment if layer else ())])),
            controller=_controllers(revision.controller, layer.controller if layer else ""),
            responder=revision.responder or (layer.responder if layer else ""),
            first_approved_at=self.history.first_approved_at(claim.pk),
            is_named_by_a_draft=is_named_by_a_draft,
            setpoint_when_timed=timed_for.setpoint if timed_for else None,
            units_when_timed=timed_for.units if timed_for else "",
            mode_setpoints_when_timed=timed_for.mode_setpoints if timed_for else {},
            scenario_modes_when_timed=self.history.scenario_modes_when_timed(claim.pk, claim.scenario.pk, revision),
            order=claim.pk or 0,
        )

    def _notes(self, observed: ObservedAlarm, rulings: Sequence[Ruling]) -> tuple[str, ...]:
        notes = [credit_basis.describe_ruling(ruling, self.site.zone) for ruling in rulings]
        reporting_consoles = {name.console for name, _ in observed.rows}
        for name in sorted(reporting_consoles - {observed.console.console.name}):
            notes.append(f"The alarm's events are in the journal of {name}.")
        return tuple(notes)

    def _pfd_without(
        self, claim: Claim, snapshot: Snapshot, bases: Sequence[CreditBasis], some: Collection[CreditBasis]
    ) -> float:
        if not some:
            return taken_pfd(snapshot)
        if len(some) == len(bases):
            some = [*some, *self._rulings]  # the same for most claims, so that a console is measured only once more
        others = [basis for basis in some if not isinstance(basis, ScenarioModes)]
        in_any_mode = len(others) < len(some)
        if in_any_mode and snapshot.alarm.suppressed_in_modes:
            return 1.0  # `suppression_design` would fail
        site_data = self._site_data_without(frozenset(others))
        observed = self._observe(claim, site_data, in_any_mode=in_any_mode)
        without = self._snapshot(claim, observed, self._rivals(claim, site_data))
        if in_any_mode:
            without = without.but(scenario=without.scenario.but(scenario_modes=()))
        return taken_pfd(without)

    def _site_data_without(self, without: frozenset[CreditBasis]) -> SiteData:
        if without not in self._site_data:
            deviations = [deviation for deviation in self._deviations if deviation in without]
            policy = policy_deviations.without_deviations(self.policy, deviations)
            rulings = [ruling for ruling in self._rulings if ruling not in without]
            rejections = {basis for basis in without if isinstance(basis, Match)}
            self._site_data[without] = SiteData(self._record, policy, rulings, ignored_rejections=rejections)
        return self._site_data[without]

    @cached_property
    def _rulings(self) -> list[Ruling]:
        return rulings_in_force(self.site, self.as_of)

    @cached_property
    def _deviations(self) -> list[policy_deviations.Deviation]:
        return policy_deviations.deviations_of(self.policy)

    @cached_property
    def _failures_of_retired_alarms(self) -> list[tuple[Alarm, EvidenceRecord]]:
        failed = self.site.evidence.filter(passed=False, kind="proof_test", alarm__retired=True).values("alarm")
        retired = Alarm.objects.filter(pk__in=failed).in_bulk()
        latest = latest_evidence(self.site, self.as_of, retired) if retired else {}
        failures = []
        for pk, records in latest.items():
            test = records.get("proof_test")
            if test and not test.passed:
                failures.append((retired[pk], test))
        return failures

    @cached_property
    def _drills(self) -> dict[int, DrillFacts]:
        return drills_by_alarm(self.site, self.as_of)

    @cached_property
    def _library(self) -> dict[str, Any]:
        return library_of(self.site)


def _controllers(of_the_claim: str, of_the_layer: str) -> str:
    """Every controller that the claim or its layer names."""
    return "; ".join(dict.fromkeys([*controllers_in(of_the_claim), *controllers_in(of_the_layer)]))
