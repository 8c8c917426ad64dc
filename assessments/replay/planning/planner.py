"""`plan`: the ordered list of work on a console, with what each line achieves and a trial on unseen time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from alarmreg.common.errors import InputError
from alarmreg.common.spans import Span
from alarmreg.journal.events import PERIOD
from alarmreg.register.policy import Policy
from assessments.kpis.analysis import Analysis
from assessments.kpis.analysis.covered_time import EARLIEST
from assessments.kpis.analysis.definitions import meets_target
from assessments.kpis.analysis.measures import Measures
from assessments.kpis.analysis.rates import PERIODS_AN_HOUR
from assessments.kpis.results import Kpis
from assessments.replay.comparison import (
    DEFAULT_POLICY,
    NO_RETURNS,
    Progress,
    compare_kpis,
    no_progress,
    unknown_alarm_warnings,
)
from assessments.replay.design import Change, Design
from assessments.replay.guard import ClaimStatus, Guard
from assessments.replay.journal_index import JournalIndex
from assessments.replay.planning.evidence import Evidence, Modes, Offer
from assessments.replay.planning.offers import find_offers
from assessments.replay.planning.options import PlanOptions
from assessments.replay.planning.ranking import Ranking
from assessments.replay.planning.results import ClaimResult, Plan, PlanLine, TargetResult, UnseenResult
from assessments.replay.planning.state import PlannedState

DEFAULT_OPTIONS = PlanOptions()
NO_REGISTER = Guard()


class Step(NamedTuple):
    """One more line, and the console and its claims after it."""

    offer: Offer
    state: PlannedState
    verdicts: list[ClaimStatus]


def plan(
    analysis: Analysis,
    options: PlanOptions = DEFAULT_OPTIONS,
    *,
    policy: Policy = DEFAULT_POLICY,
    guard: Guard = NO_REGISTER,
    modes: Modes | None = None,
    progress: Progress = no_progress,
) -> Plan:
    """Plan the work on the range of an analysis.

    `modes` gives the spans of time in each operating mode, in which the plan may then offer to suppress an alarm.
    A fixed line that would weaken a protected alarm or worsen a verdict raises `InputError`.
    """
    progress(0, "Looking for work")
    logged = analysis.measures
    index = JournalIndex(logged.history, policy.condition_aliases)
    evidence = Evidence(index, logged, options, policy, guard, modes or {})

    lines: list[PlanLine] = []
    changes: dict[int, Change] = {}
    kpis = [logged.figures]
    verdicts = [guard.verdicts(logged, logged, [])]
    for step in _steps(evidence, verdicts[0]):
        lines.append(_line(evidence, step, len(lines) + 1, kpis[-1]))
        changes = step.state.changes
        kpis.append(step.state.measures.figures)
        verdicts.append(step.verdicts)
        progress(0.2 + 0.5 * len(lines) / options.most_lines, f"Working out line {len(lines)}")

    progress(0.7, "Trying a plan from the first half on the second")
    return Plan(
        options=options,
        before=kpis[0],
        after=kpis[-1],
        cut_pct=_cut_pct(kpis[0].annunciated, kpis[-1].annunciated),
        lines=lines,
        design=Design(changes=tuple(changes.values())),
        targets=_targets(kpis, policy),
        claims=[_claim_result(statuses) for statuses in zip(*verdicts, strict=True)],
        unseen=_on_unseen_time(evidence),
        warnings=_warnings(evidence),
    )


def _steps(evidence: Evidence, verdicts: list[ClaimStatus]) -> Iterator[Step]:
    """Take the best offer again and again, passing over any that would worsen one of the `verdicts`."""
    if not evidence.measures.covered.spans:
        return
    ranking = Ranking(evidence, find_offers(evidence))
    now = PlannedState(evidence.index, evidence.measures)
    while offer := ranking.pop_best(now):
        after = now.with_change(offer.alarm, offer.change)
        new_verdicts = []
        if verdicts:
            new_verdicts = evidence.guard.verdicts(evidence.measures, after.measures, list(after.changes.values()))
        if worsened := _first_worsened(verdicts, new_verdicts):
            if offer.is_fixed:
                raise InputError(f"The line on {offer.change.key()} would worsen the verdict of {worsened.label}.")
            continue
        ranking.take(offer)
        now = after
        verdicts = new_verdicts
        yield Step(offer, now, verdicts)


def _first_worsened(before: Sequence[ClaimStatus], after: Sequence[ClaimStatus]) -> ClaimStatus | None:
    for old, new in zip(before, after, strict=True):
        if _merit(new) < _merit(old):
            return old
    return None


def _merit(status: ClaimStatus) -> tuple[float, bool]:
    """A key by which a better verdict is greater. Of two that earn nothing, incomplete is the better."""
    return -status.supported_pfd, status.outcome != "not_credited"


def _line(evidence: Evidence, step: Step, number: int, before: Kpis) -> PlanLine:
    offer = step.offer
    after = step.state.measures.figures
    saved = before.annunciated - after.annunciated
    return PlanLine(
        number=number,
        work=offer.work,
        change=offer.change,
        action=_action(offer),
        evidence=offer.evidence,
        is_fixed=offer.is_fixed,
        is_protected=evidence.is_protected(offer.alarm),
        annunciations=evidence.counts.get(offer.alarm, 0),
        saved=saved,
        saved_per_hour=saved * PERIODS_AN_HOUR / after.covered_periods,
        after=after,
    )


def _action(offer: Offer) -> str:
    key = offer.change.key()
    if not offer.change.remove:
        return f"Give {key} {offer.change.in_words}."
    return f"Repair the cause of {key}." if offer.work == "repair" else f"Take {key} to the workshop."


def _targets(kpis: Sequence[Kpis], policy: Policy) -> list[TargetResult]:
    """Each target, and the line from which it stays met. `kpis` are those before the plan and after each line."""
    bear_on_credit = ("per_hour", "flood_time_pct", *policy.limits.extra_figures)
    targets = []
    for kpi in compare_kpis(kpis[0], kpis[-1], policy):
        if kpi.limit is None or kpi.key not in Kpis.model_fields:
            continue
        line = None
        for number in reversed(range(len(kpis))):
            if kpi.after is None or not meets_target(kpi.key, getattr(kpis[number], kpi.key), kpi.limit):
                break
            line = number
        targets.append(TargetResult(**kpi.model_dump(), line=line, bears_on_credit=kpi.key in bear_on_credit))
    return targets


def _claim_result(statuses: Sequence[ClaimStatus]) -> ClaimResult:
    """One claim's result, from its verdicts before the plan and after each line. They never get worse."""
    merits = [_merit(status) for status in statuses]
    return ClaimResult(before=statuses[0], after=statuses[-1], line=merits.index(merits[-1]) or None)


def _on_unseen_time(evidence: Evidence) -> UnseenResult | None:
    logged = evidence.measures
    covered = logged.covered
    second = Measures(logged.history, covered.last(covered.length / 2 // PERIOD * PERIOD))
    if second.covered.extent is None:
        return None
    split_at = second.covered.extent.start
    first = Measures(logged.history, covered.inside(Span(EARLIEST, split_at)))
    if first.annunciations.is_empty() or second.annunciations.is_empty():
        return None

    lines = 0
    state = PlannedState(evidence.index, first)
    for step in _steps(replace(evidence, measures=first), verdicts=[]):
        lines += 1
        state = step.state
    first_after = state.measures
    after = Measures(first_after.history, second.covered).figures
    return UnseenResult(
        split_at=split_at,
        lines=lines,
        before=second.figures,
        after=after,
        cut_pct=_cut_pct(second.annunciations.height, after.annunciated),
        seen_cut_pct=_cut_pct(first.annunciations.height, first_after.annunciations.height),
    )


def _cut_pct(before: int, after: int) -> float:
    return 100 * (before - after) / before if before else 0


def _warnings(evidence: Evidence) -> list[str]:
    index = evidence.index
    fixed = {line.change.key(index.aliases) for line in evidence.options.fixed}
    unknown = [str(key) for key in sorted(fixed - index.numbers.keys())]
    warnings = evidence.guard.warnings(evidence.measures) + unknown_alarm_warnings(unknown)
    if not index.history.has_returns:
        warnings.append(NO_RETURNS)
    return warnings
