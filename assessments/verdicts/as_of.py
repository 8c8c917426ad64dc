"""What was on record at the end of a past day, and whether it could still be relied on."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import Any, Self

from django.db.models import Max, OuterRef, Q, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce
from pydantic import ValidationError

from alarmreg.core.models import Record, Site, Status
from alarmreg.dcs.models import DcsSnapshot
from alarmreg.dcs.selectors import settings_in
from alarmreg.evidence.due import latest_among
from alarmreg.evidence.intervals import EvidenceRecord
from alarmreg.journal.models import Share
from alarmreg.modes.models import Unit
from alarmreg.register.models import Alarm, AlarmRevision, Philosophy
from alarmreg.safety.models import Claim, Ruling, Scenario
from assessments.kpis.analysis.covered_time import EARLIEST
from assessments.verdicts.judge import Judgement, Snapshot, judge
from assessments.verdicts.judge.observations import absence, observations_in
from assessments.verdicts.judge.result import OUTCOME_LABELS, Outcome
from assessments.verdicts.models import Standing, Verdict

# The checks that can come to fail with no new revision, and that the record of a past day can settle.
DATED_CHECKS = ("proof_test", "trained", "change_controlled", "dcs_match", "rationalized", "performance_measured")


@dataclass(frozen=True)
class PastVerdict:
    """A claim's verdict on some day. It reads like a `Standing`, so that the same templates show either."""

    claim: Claim
    verdict: Verdict | None = None
    snapshot: dict[str, Any] | None = None
    result: dict[str, Any] | None = None
    judged_at: datetime | None = None
    staleness: str = ""  # why it could not be relied on
    error: str = ""

    @classmethod
    def latest(cls, standing: Standing, staleness: str) -> Self:
        snapshot = standing.snapshot
        result = standing.result
        return cls(standing.claim, standing.verdict, snapshot, result, standing.judged_at, staleness, standing.error)

    @property
    def outcome(self) -> Outcome:
        return self.judgement.outcome if self.judgement else "incomplete"

    def get_outcome_display(self) -> str:
        return OUTCOME_LABELS[self.outcome]

    @property
    def as_of(self) -> date | None:
        return self.inputs.as_of if self.snapshot else None

    @cached_property
    def judgement(self) -> Judgement | None:
        return Judgement.model_validate(self.result) if self.result else None

    @property
    def summary(self) -> Judgement | None:
        return self.judgement

    @cached_property
    def inputs(self) -> Snapshot:
        assert self.verdict
        return Snapshot.model_validate({**(self.snapshot or {}), "policy": self.verdict.philosophy.policy})


def revision_at(model: type[Record], until: datetime, field: str = "pk", *, record: str = "pk") -> Coalesce:
    """For a query: a field of the revision that was of record just before `until`. Null if the record came later."""
    revisions: QuerySet[Any] = model.revision_model()._default_manager.filter(record=OuterRef(record))  # type: ignore[misc]
    approved = revisions.filter(status__in=[Status.APPROVED, Status.RETIRED], decided_at__lt=until)
    created = revisions.filter(created_at__lt=until)
    return Coalesce(Subquery(approved.values(field)[:1]), Subquery(created.values(field)[:1]))


def revisions_at(model: type[Record], site: Site, until: datetime) -> QuerySet[Any]:
    """The revision of record, just before `until`, of each record that was in use then."""
    of_record = model._default_manager.filter(site=site).order_by().values(revision=revision_at(model, until))
    revisions: QuerySet[Any] = model.revision_model()._default_manager.filter(pk__in=of_record)
    return revisions.exclude(status=Status.RETIRED, decided_at__lt=until)


def philosophy_at(site: Site, until: datetime) -> Philosophy:
    """The philosophy in force just before `until`. For a time before the site's first, that first one."""
    return site.philosophies.filter(created_at__lt=until).first() or site.philosophies.earliest()


def not_withdrawn_at(until: datetime, through: str = "") -> Q:
    """Entered before `until`, and not withdrawn by then."""
    return Q(**{f"{through}created_at__lt": until}) & ~Q(**{f"{through}withdrawn_at__lt": until})


def is_readable(verdict: Verdict) -> bool:
    """Whether a stored verdict can be read. One that another version stored may lack what this one needs."""
    try:
        return bool(verdict.inputs and verdict.judgement)
    except ValidationError:
        return False


class RecordAsOf:
    """The record of a site as it stood at the end of a day."""

    def __init__(self, site: Site, day: date) -> None:
        self.site = site
        self.day = day
        self.until = site.end_of(day)

    def standings(self) -> QuerySet[Standing]:
        """A row for each claim that was in use then, to filter and page, and then to hand to `on_record`."""
        verdicts = Verdict.objects.filter(claim=OuterRef("pk"), judged_at__lt=self.until)
        return (
            Standing.objects.filter(claim__in=revisions_at(Claim, self.site, self.until).values("record"))
            .brief()
            .annotate(
                verdict_then=Subquery(verdicts.values("pk")[:1]),
                outcome_then=Coalesce(Subquery(verdicts.values("outcome")[:1]), Value("incomplete")),
                console_then=revision_at(Alarm, self.until, "console__key", record="claim__alarm"),
            )
        )

    def on_record(self, standings: Iterable[Any]) -> list[PastVerdict]:
        standings = list(standings)
        verdicts = Verdict.objects.prefetch_related("philosophy").in_bulk([each.verdict_then for each in standings])
        past_verdicts = []
        for standing in standings:
            past_verdicts.append(self._past_verdict(standing.claim, verdicts.get(standing.verdict_then)))
        return past_verdicts

    def _past_verdict(self, claim: Claim, verdict: Verdict | None) -> PastVerdict:
        if verdict is None:
            return PastVerdict(claim, staleness=f"The claim had no verdict yet at the end of {self.day}")
        if not is_readable(verdict):
            stored = f"Its verdict ({verdict.get_outcome_display()}) was stored by another version, and cannot be read"
            return PastVerdict(claim, staleness=stored)
        staleness = next(self._reasons_for_staleness(claim, verdict), "")
        return PastVerdict(claim, verdict, verdict.snapshot, verdict.result, verdict.judged_at, staleness)

    def _reasons_for_staleness(self, claim: Claim, verdict: Verdict) -> Iterator[str]:
        """Each reason why the verdict could not be relied on that day, for instance because the worker was stopped."""
        # An unchanged verdict is not stored again, so its age alone says nothing.
        inputs = verdict.inputs
        judged = f"It was judged on {verdict.inputs.day_of(verdict.judged_at)}"
        if verdict.philosophy_id != self.philosophy.pk:
            yield f"{judged}, before {self.philosophy} was adopted"
        judged_on = [
            (Claim.kind(), claim.pk, inputs.claim.approval),
            (Alarm.kind(), claim.alarm_id, inputs.alarm.approval),
            (Scenario.kind(), claim.scenario_id, inputs.scenario.approval),
        ]
        if inputs.unit and inputs.unit.record_id:
            judged_on.append((Unit.kind(), inputs.unit.record_id, inputs.unit.approval))
            if inputs.unit.approval.approved and inputs.unit.record_id not in self._approved_numbers[Unit.kind()]:
                yield f"{judged}, before the unit {inputs.unit.name} was retired"
        for kind, pk, approval in judged_on:
            approved = self._approved_numbers[kind].get(pk)
            if approved and (approved != approval.revision or not approval.approved):
                yield f"{judged}, before revision {approved} of the {kind} was approved"
        before = {check.id: check.status for check in verdict.judgement.checks}
        for check in judge(self._brought_forward(claim, inputs)).checks:
            has_begun_to_fail = check.status == "fail" and before.get(check.id) != "fail"
            if check.id in DATED_CHECKS and has_begun_to_fail:
                yield f"{judged}, and no longer held on {self.day}. {check.message.removesuffix('.')}"

    def _brought_forward(self, claim: Claim, inputs: Snapshot) -> Snapshot:
        """The snapshot with the day's date, and with the dated records that had been entered by then."""
        console = self._consoles.get(claim.alarm_id, 0)
        window = inputs.console.window
        if window and (end := self._journal_ends.get(console)):
            window = window.model_copy(update={"end": min(end, self.until), "midpoint": None})
        attested = self._attestations.get(console)
        return self._with_the_latest_snapshot(inputs, console).but(
            as_of=self.day,
            evidence=self._evidence[claim.alarm_id],
            console=inputs.console.but(window=window, attested_on=attested and inputs.day_of(attested)),
        )

    def _with_the_latest_snapshot(self, inputs: Snapshot, console: int) -> Snapshot:
        """What the console's latest DCS snapshot observes, where that is later than all that the verdict knew."""
        snapshot = self.dcs_snapshots.get(console)
        if snapshot is None:
            return inputs
        setting = self._settings[console].get(self.philosophy.policy.key(inputs.alarm.tag, inputs.alarm.condition))
        seen = observations_in(setting, snapshot.taken_at) if setting else [absence(snapshot.taken_at)]
        known = inputs.observed
        newer = []
        for observation in seen:
            earlier = known.get(observation.fact)
            known_at = earlier.at if earlier else None
            if (known_at or EARLIEST) < snapshot.taken_at:
                newer.append(observation)
        return inputs.observing(*newer)

    @cached_property
    def philosophy(self) -> Philosophy:
        return philosophy_at(self.site, self.until)

    @cached_property
    def dcs_snapshots(self) -> dict[int, DcsSnapshot]:
        """Each console's latest DCS snapshot, by the console's id."""
        imported = self.site.dcs_snapshots.filter(taken_at__lt=self.until, job__created_at__lt=self.until)
        imported = imported.exclude(withdrawn_at__lt=self.until)
        latest = {}
        for console in self.site.consoles.all():
            if snapshot := imported.filter(console=console).first():
                latest[console.pk] = snapshot
        return latest

    @cached_property
    def _settings(self) -> dict[int, dict[Any, Any]]:
        settings = {}
        for console_id, snapshot in self.dcs_snapshots.items():
            settings[console_id] = settings_in(snapshot, self.philosophy.policy)
        return settings

    @cached_property
    def _approved_numbers(self) -> dict[str, dict[int, int]]:
        """The number of each approved revision, by the kind and id of its record."""
        revisions_by_kind = {
            Claim.kind(): revisions_at(Claim, self.site, self.until),
            Scenario.kind(): revisions_at(Scenario, self.site, self.until),
            Unit.kind(): revisions_at(Unit, self.site, self.until),
            Alarm.kind(): self._claimed_alarms,
        }
        numbers = {}
        for kind, revisions in revisions_by_kind.items():
            approved = revisions.filter(decided_at__lt=self.until).exclude(status=Status.REJECTED)
            numbers[kind] = dict(approved.values_list("record", "number"))
        return numbers

    @cached_property
    def _claimed_alarms(self) -> QuerySet[AlarmRevision]:
        alarms = self.site.claims.order_by().values(revision=revision_at(Alarm, self.until, record="alarm"))
        return AlarmRevision.objects.filter(pk__in=alarms)

    @cached_property
    def _consoles(self) -> dict[int, int]:
        return dict(self._claimed_alarms.values_list("record", "console"))

    @cached_property
    def _evidence(self) -> defaultdict[int, dict[str, EvidenceRecord]]:
        return latest_among(self.site.evidence.filter(not_withdrawn_at(self.until)))

    @cached_property
    def _attestations(self) -> dict[int, datetime]:
        rulings = self.site.rulings.filter(not_withdrawn_at(self.until), kind=Ruling.Kind.ATTESTATION)
        return dict(rulings.order_by().values_list("console").annotate(Max("start")))

    @cached_property
    def _journal_ends(self) -> dict[int, datetime]:
        shares = Share.objects.filter(not_withdrawn_at(self.until, "journal_import__"), console__site=self.site)
        return dict(shares.filter(start__lt=self.until).order_by().values_list("console").annotate(Max("end")))
