"""Offers of suppression: for alarms that reliably follow another, or annunciate only in one operating mode.

Among thousands of alarms some always seem to follow others by chance, so the evidence must be strong.
"""

from datetime import timedelta
from typing import NamedTuple

import polars as pl

from assessments.kpis.analysis.alarm_ids import same_alarm
from assessments.kpis.analysis.covered_time import CoveredTime
from assessments.replay.design import Change
from assessments.replay.journal_index import is_among
from assessments.replay.planning.evidence import NEARLY_ALL, Evidence, Offer

FOLLOWS_WITHIN = timedelta(minutes=5)
MIN_OCCASIONS = 5
MIN_SLICES = 3  # the days on which it happened, in a range of usual length
MIN_RELIABILITY = 0.7  # the share of the trigger's onsets that the alarm follows, or of its own that follow the trigger
MIN_TIMES_CHANCE = 5
MAX_FOLLOWERS = 40  # of one onset; past this a flood has begun, in which everything follows everything
LIMITS_MIN = (5, 10, 30, 60, 240, 1440)

MIN_SHARE_IN_MODE = 0.95
MAX_TIME_IN_MODE = 0.5  # a mode that is the usual one is where the alarm is needed

TRIGGER_RULE = (
    f"An alarm is offered suppression by a trigger if it began within {FOLLOWS_WITHIN.seconds // 60} minutes of the "
    "trigger's onset, while the trigger was active. "
    f"This must have happened at least {MIN_OCCASIONS} times, on {MIN_SLICES} days, on "
    f"{MIN_RELIABILITY:.0%} of the onsets of one of the two, and {MIN_TIMES_CHANCE} times as often as by chance. A trigger "
    f"is never of the same tag or of lower priority. Its time limit is the shortest that gives {NEARLY_ALL:.0%} of the saving."
)
MODE_RULE = (
    f"An alarm is offered suppression in a mode that has {MIN_SHARE_IN_MODE:.0%} of its annunciations, over at least "
    f"{MIN_OCCASIONS} stays. The mode must take at most {MAX_TIME_IN_MODE:.0%} of the time. Only a site offers this, since "
    "a design file cannot hold it."
)


class Pair(NamedTuple):
    """An alarm and its likely trigger."""

    alarm: int
    trigger: int
    occasions: int
    onsets: int
    trigger_onsets: int


def trigger_offers(evidence: Evidence) -> list[Offer]:
    if not evidence.index.history.has_returns:
        return []
    pairs = _best_pairs(evidence)
    if not pairs:
        return []
    saved_by_limit = {}
    for limit_min in LIMITS_MIN:
        changes = {pair.alarm: _change(evidence, pair, limit_min) for pair in pairs}
        saved_by_limit[limit_min] = dict(evidence.saved_by(changes).group_by("alarm").len().iter_rows())

    offers = []
    for pair in pairs:
        most = saved_by_limit[LIMITS_MIN[-1]].get(pair.alarm, 0)
        if most < MIN_OCCASIONS:
            continue
        for limit_min in LIMITS_MIN:
            if saved_by_limit[limit_min].get(pair.alarm, 0) >= NEARLY_ALL * most:
                change = _change(evidence, pair, limit_min)
                offers.append(Offer("suppress", pair.alarm, change, _in_words(evidence, pair), relies_on=pair.trigger))
                break
    return offers


def _change(evidence: Evidence, pair: Pair, limit_min: float) -> Change:
    tag, condition = evidence.key(pair.trigger)
    return evidence.change(pair.alarm, trigger_tag=tag, trigger_condition=condition, suppress_for_min=limit_min)


def _in_words(evidence: Evidence, pair: Pair) -> str:
    return (
        f"It followed {evidence.key(pair.trigger)} within {FOLLOWS_WITHIN.seconds // 60} minutes on "
        f"{pair.occasions:,} of that alarm's {pair.trigger_onsets:,} onsets, and has {pair.onsets:,} of its own. "
        "Check that the trigger is its cause."
    )


def _best_pairs(evidence: Evidence) -> list[Pair]:
    """One trigger for each alarm that has any. The head of a chain of consequences is preferred to its links."""
    pairs = []
    for pair in _reliable_pairs(evidence):
        is_same_tag = evidence.key(pair.alarm).tag == evidence.key(pair.trigger).tag
        # A high-high alarm follows its high alarm, and is the very one that must get through.
        if not is_same_tag and not evidence.outranks(pair.alarm, pair.trigger):
            pairs.append(pair)
    followers = {pair.alarm for pair in pairs}
    best: dict[int, Pair] = {}
    for pair in sorted(pairs, key=lambda pair: (pair.trigger in followers, -pair.occasions, pair.trigger, pair.alarm)):
        best.setdefault(pair.alarm, pair)
    return list(best.values())


def _reliable_pairs(evidence: Evidence) -> list[Pair]:
    """The pairs in which the alarm begins soon after the trigger, while that is active, far more often than by chance."""
    # Chatter counts as one onset. This far apart, an alarm follows each onset of a trigger at most once.
    is_onset = ~same_alarm(1) | (pl.col("time").diff() > FOLLOWS_WITHIN)
    onsets = evidence.episodes.filter(is_onset).select("alarm", "time", "end", "slice")
    onsets = onsets.with_columns(onsets=pl.len().over("alarm")).filter(pl.col("onsets") >= MIN_OCCASIONS).sort("time")
    followers = onsets.filter(is_among(evidence.removable))
    triggers = onsets.drop_nulls("end").with_columns(end=pl.min_horizontal("end", pl.col("time") + FOLLOWS_WITHIN))

    first = followers["time"].search_sorted(triggers["time"])
    past_last = followers["time"].search_sorted(triggers["end"]).clip(upper_bound=first + MAX_FOLLOWERS)
    positions = triggers.select("slice", trigger="alarm", position=pl.int_ranges(first, past_last, dtype=pl.UInt32))
    meetings = positions.explode("position", empty_as_null=False)
    meetings = meetings.with_columns(followers["alarm"].gather(meetings["position"])).filter(
        pl.col("alarm") != pl.col("trigger")
    )

    own_totals = followers.group_by("alarm").len("onsets")
    trigger_totals = triggers.group_by(trigger="alarm").agg(
        trigger_onsets=pl.col("onsets").first(), active=(pl.col("end") - pl.col("time")).sum()
    )
    occasions = pl.col("occasions")
    by_chance = pl.col("onsets") * (pl.col("active") / evidence.measures.covered.length)
    pairs = (
        meetings.group_by("alarm", "trigger")
        .len("occasions")
        .filter(occasions >= MIN_OCCASIONS)
        .join(own_totals, on="alarm")
        .join(trigger_totals, on="trigger")
        .filter(
            occasions >= MIN_RELIABILITY * pl.min_horizontal("onsets", "trigger_onsets"),
            occasions >= MIN_TIMES_CHANCE * by_chance,
        )
    )
    if pairs.is_empty():
        return []
    spread = meetings.join(pairs, on=["alarm", "trigger"], how="semi").group_by("alarm", "trigger")
    spread_out = spread.agg(pl.col("slice").n_unique()).filter(pl.col("slice") >= MIN_SLICES)
    reliable = pairs.join(spread_out, on=["alarm", "trigger"], how="semi")
    return list(map(Pair._make, reliable.select(Pair._fields).iter_rows()))


def mode_offers(evidence: Evidence) -> list[Offer]:
    """An offer for each alarm that annunciates almost only in one mode, and did so in several separate stays in it."""
    covered = evidence.measures.covered
    episodes = evidence.episodes_of(evidence.removable)
    offers: dict[int, Offer] = {}
    for mode, spans in evidence.modes.items():
        outside = covered.without(spans)
        time_share = 1 - outside.length / covered.length
        if not 0 < time_share <= MAX_TIME_IN_MODE:
            continue
        starts = pl.Series(sorted(span.start for span in CoveredTime(spans).spans), dtype=episodes["time"].dtype)
        in_mode = episodes.filter(~outside.holds(pl.col("time")))
        stay = pl.lit(starts).search_sorted(pl.col("time"), side="right")
        counts = in_mode.with_columns(stay=stay).group_by("alarm").agg(pl.len(), pl.col("stay").n_unique())
        for alarm, count, stays in counts.sort("alarm").iter_rows():
            if stays < MIN_OCCASIONS or count < MIN_SHARE_IN_MODE * evidence.counts[alarm]:
                continue
            change = evidence.change(alarm, suppressed_during=tuple(spans), mode=mode)
            words = (
                f"It annunciated {evidence.times(alarm)}, {count:,} of them in {mode}, which takes {time_share:.0%} "
                "of the time. Check that it needs no response in that mode."
            )
            offers.setdefault(alarm, Offer("suppress", alarm, change, words))
    return list(offers.values())
