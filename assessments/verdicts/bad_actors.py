"""The bad actors whose cure would bring a console within target, found by measuring its window again without them."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cache

import polars as pl

from alarmreg.common.spans import Span
from alarmreg.core.models import Site
from alarmreg.journal import store
from alarmreg.journal.events import PERIOD, Journal
from alarmreg.register.policy import Policy
from assessments.kpis import windows
from assessments.kpis.analysis.alarm_history import AlarmHistory
from assessments.kpis.analysis.covered_time import CoveredTime
from assessments.kpis.analysis.definitions import meets_target
from assessments.kpis.analysis.measures import Measures
from assessments.kpis.cache import KpiCache
from assessments.kpis.results import Kpis
from assessments.verdicts.judge import Snapshot
from assessments.verdicts.remedies import BadActorFix

MAX_BAD_ACTORS = 100  # past this the trouble is the console's design, not a few of its alarms


def find_bad_actor_fix(site: Site, snapshot: Snapshot) -> BadActorFix | None:
    """The bad actors to cure on the claim's console. None if no list is enough, or if the window has since moved."""
    console = site.consoles.filter(name=snapshot.console.name).first()
    window = snapshot.console.window
    if console is None or window is None:
        return None
    policy = snapshot.policy
    fingerprint = store.fingerprint(console)
    in_force = windows.rulings_in_force(site, snapshot.as_of)
    rulings = [ruling for ruling in in_force if ruling.console_id == console.pk]
    spans = windows.window_spans(console, store.coverage(console), policy, snapshot.as_of, rulings)

    def search() -> BadActorFix | None:
        until = site.end_of(snapshot.as_of)
        journal = store.load(console, Span(window.start, until))
        known = Journal(journal.events.filter(pl.col("time") < until), journal.coverage)
        return shortest_bad_actor_list(known, spans, policy)

    if not spans or (spans[0].start, spans[-1].end) != (window.start, window.end):
        return None
    return KpiCache(console, fingerprint).recall(("bad actors", policy, spans, snapshot.as_of), search)


def shortest_bad_actor_list(journal: Journal, spans: Sequence[Span], policy: Policy) -> BadActorFix | None:
    """The shorter of two lists: the alarms that annunciate most, and those that annunciate most in floods."""

    def measured(events: pl.DataFrame) -> Measures:
        history = AlarmHistory(Journal(events, journal.coverage), policy.thresholds, policy.condition_aliases, (), ())
        return Measures(history, CoveredTime(spans))

    whole = measured(journal.events)
    floods = whole.periods.drop_nulls("flood")["time"].implode()
    counts = whole.episodes.group_by("alarm").agg(
        annunciated=pl.len(), in_floods=pl.col("time").dt.truncate(PERIOD).is_in(floods).sum()
    )

    @cache
    def kpis_without(alarms: frozenset[int]) -> Kpis:
        rows = whole.history.episodes.filter(pl.col("alarm").is_in(list(alarms)))["row"].implode()
        return measured(journal.events.filter(~pl.int_range(pl.len(), dtype=pl.UInt32).is_in(rows))).figures

    # The rate falls by just what is taken out, so lists that leave too much need not be measured.
    allowed = min(policy.targets.per_hour, policy.limits.overload_per_hour) * whole.figures.covered_periods / 6
    excess = whole.figures.annunciated - allowed

    def shortest_list(order: list[str], max_length: int) -> list[int]:
        top = counts.sort(*order, "alarm", descending=[True, True, False]).head(max_length)
        ranked = top["alarm"].to_list()
        too_few = int((top["annunciated"].cum_sum() < excess - 0.5).sum())

        def is_enough(count: int) -> bool:
            return meets_kpi_targets(kpis_without(frozenset(ranked[:count])), policy)

        if too_few == len(ranked) or not is_enough(len(ranked)):
            return []
        # Doubling first, since a handful more is the usual answer and each try measures the whole window.
        step = 1
        while not is_enough(count := min(too_few + step, len(ranked))):
            too_few = count
            step = 2 * step
        return ranked[: bisect_left(range(count), True, lo=too_few + 1, key=is_enough)]

    most_frequent = shortest_list(["annunciated", "in_floods"], MAX_BAD_ACTORS)
    length_to_beat = len(most_frequent) - 1 if most_frequent else MAX_BAD_ACTORS
    alarms = shortest_list(["in_floods", "annunciated"], length_to_beat) or most_frequent
    if not alarms:
        return None
    names = whole.history.numbering.named(pl.DataFrame({"alarm": alarms})).iter_rows()
    labels = tuple(" ".join(name).strip() for name in names)
    return BadActorFix(alarms=labels, figures=kpis_without(frozenset(alarms)))


def meets_kpi_targets(figures: Kpis, policy: Policy) -> bool:
    """Whether each KPI that the philosophy judges meets its target, and the console is not overloaded."""
    for key in ("per_hour", "flood_time_pct", *policy.limits.extra_figures):
        if not meets_target(key, getattr(figures, key), getattr(policy.targets, key)):
            return False
    return (figures.per_hour or 0) < policy.limits.overload_per_hour
