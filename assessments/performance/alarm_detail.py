"""How one alarm behaved in a range, and what a delay would buy and cost."""

from collections.abc import Mapping

from pydantic import BaseModel, Field

from alarmreg.common.formatting import join_with_and, pluralize_count
from alarmreg.journal.events import EVERY_CONDITION
from alarmreg.names import AlarmKey
from assessments.kpis.analysis.alarm_history import NO_PRIORITY
from assessments.kpis.results import UnavailableState
from assessments.performance import whole_tags
from assessments.performance.console_range import ConsoleRange
from assessments.verdicts.judge import judge
from assessments.verdicts.judge.result import OUTCOME_LABELS, Outcome
from assessments.verdicts.judge.snapshot import Snapshot
from assessments.verdicts.models import Standing
from assessments.verdicts.snapshot_builder import SnapshotBuilder


class AlarmActivity(BaseModel):
    """How one alarm behaved in a range.

    The defaults are those of an alarm that the range never mentions. Null means that the journal cannot tell.
    """

    activations: int = 0
    active_pct: float | None = 0
    times_stale: int | None = 0
    times_shelved: int = 0
    shelved_pct: float = 0
    times_out_of_service: int = 0
    out_of_service_pct: float = 0
    times_suppressed: int = 0
    suppressed_pct: float = 0
    annunciations: int = 0
    priority: str | None = Field(None, description="Of its latest annunciation, by the philosophy's name for it.")
    share_pct: float | None = None
    rank: int | None = Field(None, description="1 for the console's most frequent alarm.")
    ack_median_s: float | None = None
    ack_p95_s: float | None = None
    chatter_index: float | None = None
    times_chattering: int = 0
    times_fleeting: int | None = 0
    possibly_stale: bool = False

    @property
    def faults(self) -> list[str]:
        signs = {
            "chattered": self.times_chattering,
            "was fleeting": self.times_fleeting,
            "went stale": self.times_stale,
            "may have gone stale": self.possibly_stale and not self.times_stale,
            "was shelved": self.times_shelved,
            "was suppressed": self.times_suppressed,
            "was out of service": self.times_out_of_service,
        }
        return [words for words, sign in signs.items() if sign]

    @property
    def headline(self) -> str:
        annunciated = "did not annunciate"
        if self.annunciations:
            annunciated = f"annunciated {pluralize_count(self.annunciations, 'time')}"
        return join_with_and([annunciated, *self.faults])


class StatsInVerdicts(BaseModel):
    """The alarm as its verdicts count it: after rulings and DCS snapshots, and with rows under a name that may be its."""

    annunciations: int
    hidden_pct: float
    hidden_state: UnavailableState | None = Field(
        description="The state in which it is left, or null if it is in service."
    )
    hidden_is_doubtful: bool = Field(description="Whether a journal row only hints at that state.")
    rulings: list[str]


class DelayCost(BaseModel):
    """A claim's verdict, were the on-delay so much longer and all else the same."""

    claim: int
    scenario: str
    available_min: float | None
    required_min: float | None
    outcome: Outcome

    @property
    def outcome_label(self) -> str:
        return OUTCOME_LABELS[self.outcome]


class Delay(BaseModel):
    delay_s: float = Field(description="On top of any delay that the alarm had when the journal was written.")
    annunciations: int
    saved_by_on_delay: int
    saved_by_off_delay: int
    costs: list[DelayCost] = Field(description="Of the on-delay. An off-delay costs no response time.")


def alarm_activity(study: ConsoleRange, key: AlarmKey) -> AlarmActivity | None:
    """How the alarm behaved, or None if no part of the range is covered."""
    if study.span is None:
        return None
    alarms = study.frame("alarms")
    if key.condition == EVERY_CONDITION:
        alarms = whole_tags.merge_alarms(alarms, study.frame("hidden_states"))
    rows = alarms.with_row_index("rank", 1).filter(**key._asdict()).to_dicts()
    known = rows[0] if rows else {}
    if not known.get("annunciations"):
        known["rank"] = None
    priority = known.get("priority")
    known["priority"] = study.policy.priority_name(priority) if priority and priority != NO_PRIORITY else None
    if not study.has_returns:
        known |= dict.fromkeys(("active_pct", "times_stale", "times_fleeting"))
    possibly_stale = study.frame("possibly_stale").filter(**key._asdict())
    return AlarmActivity(**known, possibly_stale=not possibly_stale.is_empty())


def claims_on(study: ConsoleRange, key: AlarmKey) -> dict[int, Snapshot]:
    """What each of the alarm's claims is judged on, by its id. The record is read only for a verdict that is stale."""
    entry = study.entries([key]).get(key)
    if entry is None:
        return {}
    standings = list(Standing.objects.of(study.site).filter(claim__alarm=entry.pk).in_full().order_by("pk"))
    snapshots = {one.pk: one.inputs for one in standings if _is_up_to_date(one)}
    stale = [standing.pk for standing in standings if standing.pk not in snapshots]
    if stale:
        builder = SnapshotBuilder(study.site)
        for claim in study.site.claims.filter(pk__in=stale).select_related("alarm", "scenario"):
            snapshots[claim.pk] = builder.snapshot(claim)
    return snapshots


def _is_up_to_date(standing: Standing) -> bool:
    return bool(standing.judgement) and not standing.error and not standing.staleness


def in_verdicts(study: ConsoleRange, claims: Mapping[int, Snapshot]) -> StatsInVerdicts | None:
    """The alarm as its verdicts count it. None without a claim, or for a range other than the verdicts' window."""
    snapshot = next(iter(claims.values()), None)
    if snapshot is None or study.basis != "window" or study.span is None:
        return None
    stats = snapshot.conduct
    return StatsInVerdicts(
        annunciations=stats.annunciations,
        hidden_pct=100 * stats.hidden_share,
        hidden_state=stats.hidden_state,
        hidden_is_doubtful=stats.hidden_is_doubtful,
        rulings=list(snapshot.rulings),
    )


def delays_of(study: ConsoleRange, key: AlarmKey, claims: Mapping[int, Snapshot]) -> list[Delay]:
    """What each usual delay would save and cost. Nothing without annunciations, or in a journal without returns."""
    activity = alarm_activity(study, key)
    if not (activity and activity.annunciations):
        return []
    delays = []
    for effect in study.replay(key):
        costs = [_cost(pk, snapshot, effect.delay_s) for pk, snapshot in claims.items()]
        delays.append(Delay(**effect._asdict(), costs=costs))
    return delays


def _cost(claim_id: int, snapshot: Snapshot, delay_s: float) -> DelayCost:
    judgement = judge(snapshot.with_longer_delays(delay_s))
    return DelayCost(
        claim=claim_id,
        scenario=judgement.scenario,
        available_min=judgement.available_min,
        required_min=judgement.required_min,
        outcome=judgement.outcome,
    )
