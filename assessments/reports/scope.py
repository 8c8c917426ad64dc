"""What a report is about, and the record that it reads: today's, or that of the end of a past day."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from django.db.models import Q
from django.utils import timezone

from alarmreg.core import audit
from alarmreg.core.models import Console, Revision, Site, Status
from alarmreg.permits.models import Permit
from alarmreg.permits.selectors import bypass_notes, permits_of
from alarmreg.register.models import Alarm, Philosophy
from alarmreg.register.policy import Policy
from alarmreg.safety.models import Claim, Ruling, Scenario, ScenarioRevision
from assessments.bypasses.statuses import CURRENT, PermitStatus, PermitStatuses
from assessments.kpis.windows import MeasurementRules
from assessments.lopa.risk import STATUS_LABELS, ClaimedIpl, Risk, risk_of
from assessments.reports.blocks import Badge
from assessments.verdicts.as_of import (
    PastVerdict,
    RecordAsOf,
    not_withdrawn_at,
    philosophy_at,
    revision_at,
    revisions_at,
)
from assessments.verdicts.judge import Judgement
from assessments.verdicts.judge.result import OUTCOME_LABELS
from assessments.verdicts.models import Standing, Verdict
from assessments.verdicts.recomputation import recompute
from assessments.verdicts.remedies import Margin, Remedy, margin
from assessments.verdicts.selectors import standings_of
from assessments.verdicts.services import BadActorFixes, remedies_of

MAX_RECOMPUTE_ATTEMPTS = 3
DEFAULT_PERIOD = timedelta(days=30)
UNJUDGED = Badge("unjudged", "No valid verdict")
STATES = [UNJUDGED, *(Badge(*pair) for pair in OUTCOME_LABELS.items())]  # the worst first


@dataclass(frozen=True)
class ReportedClaim:
    """A claim as a report treats it. A verdict that is stale, failed or absent earns it no credit."""

    record: PastVerdict
    console: Console
    claimed_pfd: float
    reliefs: BadActorFixes

    @property
    def claim(self) -> Claim:
        return self.record.claim

    @property
    def anchor(self) -> str:
        return f"claim-{self.claim.pk}"

    @property
    def doubt(self) -> str:
        """Why the verdict cannot be relied on, or blank if it can."""
        record = self.record
        if record.error:
            return record.error
        if not record.staleness:
            return ""
        return f"The verdict is stale. {record.staleness}." if record.result else f"{record.staleness}."

    @property
    def valid(self) -> Judgement | None:
        return None if self.doubt else self.record.judgement

    @property
    def state(self) -> Badge:
        return Badge(self.valid.outcome, OUTCOME_LABELS[self.valid.outcome]) if self.valid else UNJUDGED

    @property
    def supported_pfd(self) -> float:
        return self.valid.supported_pfd if self.valid else 1.0

    @cached_property
    def remedies(self) -> tuple[Remedy, ...]:
        return remedies_of(self.claim.site, self.record.inputs, self.valid, self.reliefs) if self.valid else ()

    @cached_property
    def margin(self) -> Margin | None:
        return margin(self.record.inputs, self.valid) if self.valid else None


class ReportedScenario(NamedTuple):
    """A scenario's revision with its risk."""

    revision: ScenarioRevision
    risk: Risk


def recomputed_standings(site: Site, as_of: date) -> list[Standing]:
    """The status of each claim, recomputed. One whose inputs keep changing while it is judged may still be stale."""
    for _ in range(MAX_RECOMPUTE_ATTEMPTS):
        recompute(site, as_of)
        if not Standing.objects.of(site).stale(as_of).exists():
            break
    return list(standings_of(site).in_full())


@dataclass(frozen=True)
class ReportScope:
    """The site, console or claim that a report is about, with the record as it was on the report's day."""

    site: Site
    day: date
    author: str
    console: Console | None = None
    claim: Claim | None = None
    since: date | None = None
    paper: str = "a4"
    from_files: bool = False  # `alarmreg assess`, whose records are all entered now and judged as of `day`
    made_at: datetime = field(default_factory=timezone.now)

    def local(self, instant: datetime) -> datetime:
        return instant.astimezone(self.site.zone)

    @cached_property
    def is_past(self) -> bool:
        return not self.from_files and self.day < self.local(self.made_at).date()

    @property
    def until(self) -> datetime:
        """Events from this instant on are ignored."""
        return self.site.end_of(self.day)

    @property
    def entered_until(self) -> datetime:
        """Records entered from this instant on are ignored."""
        return self.until if self.is_past else self.made_at + timedelta(days=1)

    @property
    def first_day(self) -> date:
        """The first day of the period whose changes are listed."""
        return self.since or self.day - DEFAULT_PERIOD + timedelta(days=1)

    def is_approved(self, revision: Revision) -> bool:
        decided_at = revision.decided_at
        return revision.status == Status.APPROVED and decided_at is not None and decided_at < self.entered_until

    @cached_property
    def philosophy(self) -> Philosophy:
        return philosophy_at(self.site, self.entered_until)

    @property
    def policy(self) -> Policy:
        return self.philosophy.policy

    @cached_property
    def consoles(self) -> list[Console]:
        if self.claim:
            return [case.console for case in self.cases]
        return [self.console] if self.console else list(self.site.consoles.all())

    @cached_property
    def rulings(self) -> list[Ruling]:
        rulings = self.site.rulings.filter(not_withdrawn_at(self.entered_until), start__lt=self.until)
        return list(rulings.filter(console__in=self.consoles).select_related("alarm", "approver", "console"))

    @property
    def last_moment(self) -> datetime:
        """The moment whose bypass permits the report shows."""
        return self.until - timedelta(microseconds=1) if self.is_past else self.made_at

    @cached_property
    def permits(self) -> list[PermitStatus]:
        """The current permits, and then those that were in force in the period. A claim has all of its scenario's."""
        permits = permits_of(self.site).filter(decision=Permit.Decision.APPROVED, decided_at__lte=self.last_moment)
        if self.claim:
            permits = permits.filter(alarm__in=self.claim.scenario.claims.values("alarm"))
        elif self.console:
            permits = permits.annotate(console_then=revision_at(Alarm, self.entered_until, "console", record="alarm"))
            permits = permits.filter(Q(console_then=self.console.pk))
        current = []
        earlier = []
        for status in PermitStatuses(self.site, self.last_moment).of_all(permits.order_by("number")):
            span = status.permit.span
            if status.state in CURRENT:
                current.append(status)
            elif span and (self.claim or span.end > self.site.start_of(self.first_day)):
                earlier.append(status)
        return sorted(current, key=lambda status: CURRENT.index(status.state)) + earlier

    @cached_property
    def measurement_rules(self) -> MeasurementRules:
        """With the rulings of every console, since one on a unit's mode may have been entered at any."""
        rulings = self.site.rulings.filter(not_withdrawn_at(self.entered_until), start__lt=self.until)
        return MeasurementRules(self.policy, self.day, list(rulings.select_related("alarm")))

    @cached_property
    def trail_head(self) -> tuple[int, str] | None:
        return None if self.from_files else audit.latest_entry(self.site)

    @cached_property
    def allows_self_approval(self) -> bool:
        """Whether authors could approve their own changes at any time from the report's day on."""
        later = self.site.audit_entries.filter(subject_type="site", action="changed", at__gte=self.entered_until)
        return self.site.self_approval or any("self_approval" in entry.changes for entry in later)

    @cached_property
    def cases(self) -> list[ReportedClaim]:
        """The claims that the report is about, in the order of their tags."""
        return [case for case in self._all_claims if self._includes(case)]

    def _includes(self, case: ReportedClaim) -> bool:
        return self.console in (None, case.console) and self.claim in (None, case.claim)

    @cached_property
    def exposures(self) -> list[ReportedScenario]:
        """The scenarios of the report's claims, or all for a whole site. The furthest from tolerable come first."""
        claims = defaultdict(list)
        credits = Verdict.objects.filter(claim__site=self.site, outcome="credited", judged_at__lt=self.entered_until)
        once_credited = set(credits.order_by().values_list("claim", flat=True).distinct())
        bypasses = bypass_notes(self.site, self.last_moment)
        for case in self._all_claims:
            alarm = case.claim.alarm
            key = self.policy.key(alarm.tag, alarm.condition)
            was_credited = case.claim.pk in once_credited
            claimed = ClaimedIpl(
                case.claim.pk, key, str(alarm), case.claimed_pfd, case.valid, was_credited=was_credited
            )
            claims[case.claim.scenario_id].append(claimed._replace(bypass=bypasses.get(alarm.pk, "")))
        wanted = {case.claim.scenario_id for case in self.cases}
        is_whole_site = not (self.console or self.claim)
        found = []
        for revision in revisions_at(Scenario, self.site, self.entered_until).select_related("record"):
            if is_whole_site or revision.record_id in wanted:
                is_approved = self.is_approved(revision)
                risk = risk_of(revision, claims[revision.record_id], self.policy, is_approved=is_approved)
                found.append(ReportedScenario(revision, risk))
        return sorted(found, key=_urgency)

    @cached_property
    def _all_claims(self) -> list[ReportedClaim]:
        """The report's claims and those of other consoles too, since they may share a scenario."""
        records = self._records()
        consoles = self.site.consoles.in_bulk()
        rows = self.site.claims.order_by().values_list(
            "pk",
            revision_at(Alarm, self.entered_until, "console", record="alarm"),
            revision_at(Claim, self.entered_until, "claimed_pfd"),
        )
        stated = {}
        for pk, console_id, claimed_pfd in rows:
            stated[pk] = (consoles.get(console_id), claimed_pfd)
        bad_actor_fixes: BadActorFixes = {}
        claims = []
        for record in records:
            console, claimed_pfd = stated[record.claim.pk]
            assert console  # an alarm is on record before its claim is
            claims.append(ReportedClaim(record, console, claimed_pfd, bad_actor_fixes))
        return claims

    def _records(self) -> Sequence[PastVerdict]:
        if self.is_past:
            past = RecordAsOf(self.site, self.day)
            standings = past.standings()
            return past.on_record(standings.filter(claim__scenario=self.claim.scenario) if self.claim else standings)
        records = []
        for standing in recomputed_standings(self.site, self.day):
            records.append(PastVerdict.latest(standing, standing.staleness_on(self.day)))
        return records


def _urgency(exposure: ReportedScenario) -> tuple[int, float, str]:
    revision, risk = exposure
    gap = risk.supported and risk.supported.risk_reduction_needed
    return list(STATUS_LABELS).index(risk.status), -round(gap or 0, 6), revision.record.key
