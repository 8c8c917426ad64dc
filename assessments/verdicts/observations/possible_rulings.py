"""The rulings that would improve an alarm's statistics. Each is only offered: an approver must know it to be true."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta

import polars as pl

from alarmreg.common.spans import Span, union
from alarmreg.journal import store
from alarmreg.journal.coverage import gaps
from alarmreg.journal.events import Journal
from assessments.kpis.results import Exclusion
from assessments.verdicts.judge.observations import DESIGNABLE
from assessments.verdicts.judge.snapshot import PossibleRuling
from assessments.verdicts.observations.availability import unavailable_share
from assessments.verdicts.observations.observed_alarm import ObservedAlarm
from assessments.verdicts.observations.timeline import UnavailablePeriod

MAX_LOST_STARTS = 10
MAX_MODE_RULINGS = 10
MINUTE = timedelta(minutes=1)
NUISANCE_FIELDS = ("annunciations", "chattered", "times_fleeting")


def possible_rulings(observed: ObservedAlarm, tested_on: date | None) -> tuple[PossibleRuling, ...]:
    if not observed.window.filled:
        return ()
    return (
        *_lost_starts(observed),
        *_unknown_modes(observed),
        *_lost_return(observed),
        *_proof_test(observed, tested_on),
    )


def _lost_starts(observed: ObservedAlarm) -> Iterator[PossibleRuling]:
    """A closure just before an end says that the state had not held for long."""
    if not observed.stats.hidden_share:
        return
    outages = observed.timeline.outages
    lost = [outage for outage in outages if _has_lost_its_start(outage)]
    costly = [outage for outage in lost if observed.share_of([outage])][-MAX_LOST_STARTS:]
    closed = []
    for outage in outages:
        closed.append(outage._replace(start=_minute_of(outage.end)) if outage in costly else outage)
    share = observed.share_of(closed) if costly else 0
    for time in sorted({_minute_of(outage.end) for outage in costly}):
        yield PossibleRuling(about="lost start", start=time, conduct={"hidden_share": share})


def _has_lost_its_start(outage: UnavailablePeriod) -> bool:
    return outage.start_was_lost and outage.start < _minute_of(outage.end)


def _unknown_modes(observed: ObservedAlarm) -> Iterator[PossibleRuling]:
    """Rulings on the mode, where it became unknown during a suppression by design. Each holds for the longest stay."""
    exposure = observed.exposure
    if exposure is None or not exposure.safe_modes or not observed.stats.hidden_share:
        return
    lapses = []
    for fact in DESIGNABLE:
        for outage in observed.timeline.outages_of(fact):
            if outage.end > observed.availability_window.filled[0].start:
                lapses += exposure.lapses_during(Span(outage.start, min(outage.end, observed.judged_at)))

    ruled: list[Span] = []
    for lapse in sorted(set(lapses)):
        start = _minute_of(lapse.start)
        while start < lapse.end and len(ruled) < MAX_MODE_RULINGS:
            ruled.append(Span(start, min(start + exposure.timeline.longest_stay, lapse.end)))
            start = _minute_of(start + exposure.timeline.longest_stay)
    if not ruled:
        return
    left_out = exposure.left_out if exposure.measured_over == "whole_window" else union([*exposure.left_out, *ruled])
    share = unavailable_share(observed.timeline.outages, observed.availability_window, left_out, observed.judged_at)
    for span in ruled:
        yield PossibleRuling(about="unknown mode", start=span.start, conduct={"hidden_share": share})


def _lost_return(observed: ObservedAlarm) -> Iterator[PossibleRuling]:
    """The return most likely fell in the first gap of the journal after the activation."""
    if not observed.stats.times_stale:
        return
    stale_after = timedelta(hours=observed.site_data.policy.thresholds.stale_after_h)
    for (name, _), last in observed.last_rows.items():
        activated_at = last.get("alarm")
        if activated_at is None or last.get("return", activated_at) > activated_at:
            continue
        coverage = store.coverage(observed.site_data.record.console(name.console_id))
        later_gaps = [gap for gap in gaps(coverage) if gap.end > activated_at]
        back_at = later_gaps[0].end if later_gaps else _minute_of(activated_at + stale_after)
        if back_at <= max(observed.window.filled[0].start, activated_at + stale_after):
            conduct: dict[str, bool | int | float] = {"times_stale": observed.stats.times_stale - 1}
            yield PossibleRuling(about="lost return", start=back_at, conduct=conduct)
        return


def _proof_test(observed: ObservedAlarm, tested_on: date | None) -> Iterator[PossibleRuling]:
    """The console is measured again for this one tag, without its rows of the day of the test."""
    conduct = observed.stats
    is_too_often = conduct.annunciations > observed.site_data.policy.limits.most_annunciations
    is_a_nuisance = conduct.chattered or conduct.times_fleeting or is_too_often
    if tested_on is None or not is_a_nuisance:
        return
    site = observed.site_data.record.site
    day = Span(site.start_of(tested_on), site.end_of(tested_on))
    for (name, key), last in observed.last_rows.items():
        if day.end <= observed.window.filled[0].start or last.get("alarm", day.start) <= day.start:
            continue
        console = observed.site_data.console(name.console_id)
        journal = console.journal.journal
        events = journal.events.filter(pl.col("tag") == key.tag)
        is_trip = pl.col("kind").is_in(["alarm", "return"]) & pl.col("time").is_between(*day, closed="left")
        trips = events.filter(is_trip)["time"]
        if trips.is_empty():
            continue
        span = Span(_minute_of(trips[0]), min(_minute_of(trips[-1]) + MINUTE, _minute_of(observed.now)))
        if span.start >= span.end:
            continue
        exclusions = [*console.exclusions, Exclusion(span, key)]
        after = console.journal.measure(Journal(events, journal.coverage), exclusions, console.closures).conduct(key)
        if after.annunciations < console.evidence.conduct(key).annunciations == conduct.annunciations:
            changes = {field: getattr(after, field) for field in NUISANCE_FIELDS}
            yield PossibleRuling(about="proof test", start=span.start, end=span.end, conduct=changes)


def _minute_of(time: datetime) -> datetime:
    """The form for a ruling takes whole minutes."""
    return time.replace(second=0, microsecond=0)
