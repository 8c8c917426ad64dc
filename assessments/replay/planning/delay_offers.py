"""Offers of a delay: for each alarm, the shortest that gives nearly all the saving."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import polars as pl

from alarmreg.common.formatting import join_with_and, pluralize_count
from assessments.kpis.analysis.alarm_history import LENGTH, seconds
from assessments.kpis.analysis.delays import duration, starts_a_run, with_delays
from assessments.replay.planning.evidence import NEARLY_ALL, Evidence, Offer

USUAL_DELAYS_S = (0, 5, 10, 15, 30, 60, 120, 300, 600)
ON_DELAY_COST = 4  # beside a second of off-delay, since only an on-delay takes time from the operator
DELAY_RULE = (
    "A delay is offered for any alarm on which it saves something. The plan tries "
    f"{join_with_and([str(delay_s) for delay_s in USUAL_DELAYS_S if delay_s])} s, up to the longest delays allowed. "
    f"It takes the shortest on-delay and off-delay that give {NEARLY_ALL:.0%} of the greatest saving. "
    f"A second of on-delay counts as {ON_DELAY_COST} of off-delay."
)


class Setting(NamedTuple):
    on_delay_s: float
    off_delay_s: float
    saved: int


def delay_offers(evidence: Evidence) -> list[Offer]:
    if not evidence.index.history.has_returns:
        return []
    measures = evidence.measures
    bursts = dict(measures.starting(measures.history.chatter).group_by("alarm").len().iter_rows())
    fleeting = dict(measures.starting(measures.history.fleeting).group_by("alarm").len().iter_rows())
    # A protected alarm that is a nuisance loses its credit, however little it adds to the load.
    alarms = _most_helped(evidence) | set(filter(evidence.is_protected, bursts.keys() | fleeting.keys()))

    offers = []
    for alarm, settings in sorted(_savings(evidence, alarms).items()):
        setting = _shortest_for_nearly_all(evidence, alarm, settings)
        if setting is None:
            continue
        change = evidence.change(alarm, on_delay_s=setting.on_delay_s, off_delay_s=setting.off_delay_s)
        words = _in_words(evidence, alarm, setting, bursts.get(alarm, 0), fleeting.get(alarm, 0))
        offers.append(Offer("delay", alarm, change, words))
    return offers


def _most_helped(evidence: Evidence) -> set[int]:
    """The alarms on which the longest delays save most."""
    options = evidence.options
    left = with_delays(evidence.episodes, duration(options.max_on_delay_s), duration(options.max_off_delay_s))
    saved = dict(evidence.counts)
    for count, alarm in left["alarm"].rle().struct.unnest().iter_rows():
        saved[alarm] -= count
    helped = [alarm for alarm in saved if saved[alarm] > 0]
    return set(sorted(helped, key=saved.__getitem__, reverse=True)[: evidence.shortlist_length])


def _savings(evidence: Evidence, alarms: Collection[int]) -> dict[int, list[Setting]]:
    """What each pair of usual delays saves on each alarm. A run annunciates if its longest episode outlasts the on-delay."""
    on_delays = _usual_up_to(evidence.options.max_on_delay_s)
    length_s = pl.when("returned").then(seconds(LENGTH)).otherwise(float("inf"))
    episodes = evidence.episodes_of(alarms).with_columns(length_s=length_s)
    runs_left = []
    for on_delay_s in on_delays:
        runs_left.append((pl.col("length_s") >= on_delay_s).sum().alias(str(on_delay_s)))

    settings = defaultdict(list)
    for off_delay_s in _usual_up_to(evidence.options.max_off_delay_s):
        run = starts_a_run(duration(off_delay_s)).cum_sum().set_sorted().alias("run")
        runs = episodes.group_by(run).agg(pl.col("alarm").first(), pl.col("length_s").max())
        for alarm, *counts in runs.group_by("alarm").agg(runs_left).iter_rows():
            for on_delay_s, left in zip(on_delays, counts, strict=True):
                settings[alarm].append(Setting(on_delay_s, off_delay_s, evidence.counts[alarm] - left))
    return settings


def _usual_up_to(limit_s: float) -> list[float]:
    return [*(delay_s for delay_s in USUAL_DELAYS_S if delay_s < limit_s), limit_s]


def _shortest_for_nearly_all(evidence: Evidence, alarm: int, settings: list[Setting]) -> Setting | None:
    """Of the settings that save something and that the guard allows, the shortest that saves nearly the most."""
    is_protected = evidence.is_protected(alarm)

    def is_allowed(setting: Setting) -> bool:
        if not is_protected:
            return True
        change = evidence.change(alarm, on_delay_s=setting.on_delay_s, off_delay_s=setting.off_delay_s)
        return evidence.guard.allows_delay(change)

    useful = [setting for setting in settings if setting.saved > 0]
    best = next(filter(is_allowed, sorted(useful, key=lambda setting: -setting.saved)), None)
    if best is None:
        return None
    good_enough = [setting for setting in useful if setting.saved >= NEARLY_ALL * best.saved]
    return next(filter(is_allowed, sorted(good_enough, key=_cost)))


def _cost(setting: Setting) -> tuple[float, float]:
    return ON_DELAY_COST * setting.on_delay_s + setting.off_delay_s, setting.on_delay_s


def _in_words(evidence: Evidence, alarm: int, setting: Setting, bursts: int, times_fleeting: int) -> str:
    facts = [f"annunciated {evidence.times(alarm)}"]
    if bursts:
        facts.append(f"chattered {pluralize_count(bursts, 'time')}")
    if times_fleeting:
        facts.append(f"was fleeting {pluralize_count(times_fleeting, 'time')}")
    causes = []
    if setting.on_delay_s:
        causes.append(f"lasted under {setting.on_delay_s:g} s")
    if setting.off_delay_s:
        causes.append(f"came back within {setting.off_delay_s:g} s")
    return f"It {join_with_and(facts)}. Of its episodes, {setting.saved:,} {' or '.join(causes)}."
