"""`replay`: a console under a design, compared with the console as it was logged."""

from collections.abc import Callable, Mapping, Sequence

import polars as pl

from alarmreg.common.formatting import join_with_and
from alarmreg.journal.events import PERIOD
from alarmreg.names import AlarmKey
from alarmreg.register.policy import Policy
from assessments.kpis.analysis import Analysis, compare_with_targets, rates
from assessments.kpis.analysis.measures import Measures
from assessments.kpis.results import Kpis
from assessments.performance.series import step_for
from assessments.replay.design import Change, Design, changes_by_alarm
from assessments.replay.journal_index import JournalIndex
from assessments.replay.replayed_history import replayed
from assessments.replay.results import AlarmComparison, FloodComparison, KpiComparison, RateComparison, Replay

Progress = Callable[[float, str], None]  # the share that is done, and what is being done

DEFAULT_POLICY = Policy()
MAX_NAMES_IN_A_WARNING = 20
MINUTES_A_PERIOD = PERIOD.seconds // 60
NO_RETURNS = "The journal logs no returns to normal, so it cannot show what a delay or a trigger would save."


def no_progress(share: float, doing: str) -> None:
    """The callback for a caller that shows none."""


def replay(
    analysis: Analysis,
    design: Design,
    *,
    policy: Policy = DEFAULT_POLICY,
    timezone: str = "UTC",
    progress: Progress = no_progress,
) -> Replay:
    """Replay the range of an analysis under a design. `timezone` sets the days of a rate that is too long for hours."""
    progress(0, "Working out the KPIs as logged")
    before = analysis.measures
    index = JournalIndex(before.history, policy.condition_aliases)
    changes = changes_by_alarm(design.changes, index.aliases)
    known = {}
    for key, change in changes.items():
        if key in index.numbers:
            known[index.numbers[key]] = change
    kpis_before = before.figures

    progress(0.5, "Replaying the journal")
    after = replayed(index, before, known)
    unknown_alarms = _unknown_alarms(index, changes)
    return Replay(
        before=kpis_before,
        after=after.figures,
        kpis=compare_kpis(kpis_before, after.figures, policy),
        rate=_compare_rates(before, after, timezone),
        floods=_compare_floods(before, after),
        alarms=_compare_alarms(index, before, after, known),
        unknown_alarms=unknown_alarms,
        warnings=unknown_alarm_warnings(unknown_alarms) + _design_warnings(index, changes),
    )


def compare_kpis(before: Kpis, after: Kpis, policy: Policy) -> list[KpiComparison]:
    old_results = compare_with_targets(before, policy.targets, policy.thresholds)
    new_results = compare_with_targets(after, policy.targets, policy.thresholds)
    comparisons = []
    for old, new in zip(old_results, new_results, strict=True):
        comparison = KpiComparison(
            key=old.key,
            label=old.label,
            unit=old.unit,
            target=old.target,
            limit=old.limit,
            before=old.value,
            after=new.value,
            status_before=old.status,
            status_after=new.status,
        )
        comparisons.append(comparison)
    return comparisons


def _compare_rates(before: Measures, after: Measures, timezone: str) -> RateComparison:
    extent = before.covered.extent
    step = step_for(extent) if extent else "10m"
    old = rates.series(before.periods, step, timezone)
    new = rates.series(after.periods, step, timezone)
    return RateComparison(
        step=step,
        times=old["time"].dt.epoch("s").to_list(),  # pydantic makes these into times far quicker than Polars
        per_hour_before=old["per_hour"].to_list(),
        per_hour_after=new["per_hour"].to_list(),
        peak_10min_before=old["peak_10min"].to_list(),
        peak_10min_after=new["peak_10min"].to_list(),
    )


def _compare_floods(before: Measures, after: Measures) -> list[FloodComparison]:
    periods = before.periods.hstack(after.periods.select(count_after="annunciations", flood_after="flood"))
    in_flood = periods.filter(pl.col("flood").is_not_null() | pl.col("flood_after").is_not_null())
    stretch = pl.col("time").diff().ne_missing(PERIOD).cum_sum().alias("stretch")
    floods = in_flood.group_by(stretch, maintain_order=True).agg(
        start=pl.col("time").min(),
        end=pl.col("time").max() + PERIOD,
        annunciations_before=pl.col("annunciations").sum(),
        annunciations_after=pl.col("count_after").sum(),
        peak_10min_before=pl.col("annunciations").max(),
        peak_10min_after=pl.col("count_after").max(),
        flood_min_before=pl.col("flood").count() * MINUTES_A_PERIOD,
        flood_min_after=pl.col("flood_after").count() * MINUTES_A_PERIOD,
    )
    return [FloodComparison(**row) for row in floods.drop("stretch").to_dicts()]


def _compare_alarms(
    index: JournalIndex, before: Measures, after: Measures, changes: Mapping[int, Change]
) -> list[AlarmComparison]:
    comparisons = []
    for alarm, change in changes.items():
        comparison = AlarmComparison(
            **index.keys[alarm]._asdict(),
            change=change.in_words,
            before=before.counts.get(alarm, 0),
            after=after.counts.get(alarm, 0),
        )
        comparisons.append(comparison)
    return sorted(comparisons, key=lambda alarm: alarm.after - alarm.before)


def _unknown_alarms(index: JournalIndex, changes: Mapping[AlarmKey, Change]) -> list[str]:
    named = set(changes)
    for change in changes.values():
        if trigger := change.trigger(index.aliases):
            named.add(trigger)
    return [str(key) for key in sorted(named - index.numbers.keys())]


def unknown_alarm_warnings(names: Sequence[str]) -> list[str]:
    if not names:
        return []
    listed = list(names[:MAX_NAMES_IN_A_WARNING])
    if len(names) > len(listed):
        listed.append(f"{len(names) - len(listed):,} more")
    return [f"The design names {join_with_and(listed)}, which the journal does not have."]


def _design_warnings(index: JournalIndex, changes: Mapping[AlarmKey, Change]) -> list[str]:
    warnings = []
    needs_returns = any(change.delays or change.trigger_tag for change in changes.values())
    if needs_returns and not index.history.has_returns:
        warnings.append(NO_RETURNS)
    triggers = {change.trigger(index.aliases) for change in changes.values()}
    for key, change in changes.items():
        if change.trigger_tag and key in index.numbers and index.trigger_of(change) is None:
            warnings.append(f"The trigger of {key} is not in this console's journal, so it suppresses nothing.")
        if change.remove and key in triggers:
            warnings.append(f"{key} is removed, and is also a trigger. It suppresses as logged, so keep it in the DCS.")
    return warnings
