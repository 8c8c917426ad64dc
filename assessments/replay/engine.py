"""The replay itself: each alarm's episodes after removal, delays and suppression, in that order."""

from collections.abc import Mapping
from datetime import UTC, timedelta

import polars as pl

from assessments.kpis.analysis.alarm_ids import same_alarm
from assessments.kpis.analysis.covered_time import LATEST, TIME
from assessments.kpis.analysis.delays import duration, with_delays
from assessments.replay.design import Change
from assessments.replay.journal_index import JournalIndex

DURATION = pl.Duration("us")
SPAN_SCHEMA = pl.Schema({"suppressor": pl.UInt32(), "start": TIME, "until": TIME})


def replay_episodes(index: JournalIndex, changes: Mapping[int, Change]) -> pl.DataFrame:
    """The episodes of the changed alarms, which are given by number, in the form of `AlarmHistory.episodes`."""
    kept = {alarm: change for alarm, change in changes.items() if not change.remove}
    episodes = index.episodes_of(kept)
    if any(change.delays for change in kept.values()):
        episodes = _delayed(episodes, kept)
    suppressed = {alarm: change for alarm, change in kept.items() if change.suppresses}
    if suppressed:
        episodes = _suppressed(episodes, index, suppressed)
    return episodes


def _delayed(episodes: pl.DataFrame, changes: Mapping[int, Change]) -> pl.DataFrame:
    if len(changes) == 1:  # as after each line of a plan
        [only] = changes.values()
        return with_delays(episodes, duration(only.on_delay_s), duration(only.off_delay_s))
    on_delays = []
    off_delays = []
    for change in changes.values():
        on_delays.append(timedelta(seconds=change.on_delay_s))
        off_delays.append(timedelta(seconds=change.off_delay_s))
    alarms = list(changes)
    with_settings = episodes.with_columns(
        on_delay=pl.col("alarm").replace_strict(alarms, pl.Series(on_delays, dtype=DURATION)),
        off_delay=pl.col("alarm").replace_strict(alarms, pl.Series(off_delays, dtype=DURATION)),
    )
    return with_delays(with_settings, pl.col("on_delay"), pl.col("off_delay"))


def _suppressed(episodes: pl.DataFrame, index: JournalIndex, changes: Mapping[int, Change]) -> pl.DataFrame:
    """The episodes, with each annunciation inside a suppression put off to its end, or dropped."""
    # Alarms that are suppressed in the same way share their spans.
    suppressors: dict[object, int] = {}
    suppressor_of = {}
    spans = []
    for alarm, change in changes.items():
        way = (change.trigger_tag, change.trigger_condition, change.suppress_for_min, change.suppressed_during)
        if way not in suppressors:
            suppressors[way] = len(suppressors)
            spans.append(_suppression_spans(index, change, suppressors[way]))
        suppressor_of[alarm] = suppressors[way]

    suppressor = pl.col("alarm").replace_strict(suppressor_of, default=None, return_dtype=pl.UInt32)
    rows = episodes.with_row_index("position").select("position", "time", suppressor=suppressor)
    joined = (
        rows.drop_nulls("suppressor")
        .sort("time")
        .join_asof(
            _merge_touching(pl.concat(spans)), left_on="time", right_on="start", by="suppressor", check_sortedness=False
        )
    )
    inside = joined.filter(pl.col("time") < pl.col("until")).sort("position")
    put_off_to = pl.repeat(None, episodes.height, dtype=TIME, eager=True).scatter(inside["position"], inside["until"])

    instant = pl.col("put_off_to")
    has_cleared = (pl.col("end") <= instant).fill_null(False)
    never_ends = instant >= (index.history.ended or LATEST)
    left = episodes.with_columns(put_off_to=put_off_to).filter(instant.is_null() | ~(has_cleared | never_ends))
    # Of several that are put off to one instant, the last tells when the alarm clears.
    shares_its_instant = (same_alarm(-1) & (instant == instant.shift(-1))).fill_null(False)
    return left.filter(~shares_its_instant).with_columns(time=pl.coalesce(instant, "time")).drop("put_off_to")


def _suppression_spans(index: JournalIndex, change: Change, suppressor: int) -> pl.DataFrame:
    """When an alarm is suppressed: in the given spans, and in each logged episode of its trigger that has an end."""
    trigger = index.trigger_of(change)
    episodes = index.episodes_of([] if trigger is None else [trigger]).drop_nulls("end")
    until = pl.col("end")
    if change.suppress_for_min is not None:
        until = pl.min_horizontal(until, pl.col("time") + timedelta(minutes=change.suppress_for_min))
    by_trigger = episodes.select(suppressor=pl.lit(suppressor, pl.UInt32), start="time", until=until)
    if not change.suppressed_during:
        return by_trigger
    given = []
    for start, end in change.suppressed_during:
        given.append((suppressor, start.astimezone(UTC), end.astimezone(UTC)))
    return pl.concat([by_trigger, pl.DataFrame(given, schema=SPAN_SCHEMA, orient="row")])


def _merge_touching(spans: pl.DataFrame) -> pl.DataFrame:
    """Each suppressor's spans in order, those that touch made one, since an annunciation is put off through them all."""
    ordered = spans.filter(pl.col("start") < pl.col("until")).sort("suppressor", "start")
    reached = pl.col("until").cum_max().shift().over("suppressor")
    starts_anew = (pl.col("start") > reached).fill_null(True)
    groups = ordered.group_by(starts_anew.cum_sum().alias("group"), maintain_order=True)
    return groups.agg(pl.col("suppressor", "start").first(), pl.col("until").max()).drop("group")
