"""Alarms that nearly always come together, of which one may be all that the operator needs."""

from datetime import timedelta

import polars as pl

from assessments.kpis.analysis.alarm_ids import same_alarm

WITHIN = timedelta(seconds=60)
MIN_SHARE = 0.8
MIN_TIMES = 5
# In a crowd every alarm comes with every other, which shows nothing and would cost the square of the crowd.
CROWD = 20
RULE = (
    f"Each comes within {WITHIN.seconds} s of the other at least {MIN_SHARE:.0%} of the time, and at least {MIN_TIMES} "
    f"times. Repeats of one alarm within {2 * WITHIN.seconds} s count once. Moments with more than {CROWD} alarms "
    f"within {WITHIN.seconds} s either way are left out."
)


def correlated_pairs(episodes: pl.DataFrame) -> pl.DataFrame:
    """`alarm`, `other`, the `times` that they came together, and the lesser of their two shares (`share_pct`)."""
    # Chatter counts as one onset. This far apart, no two onsets of an alarm are both near a third moment.
    onsets = episodes.filter(~same_alarm(1) | (pl.col("time").diff() > 2 * WITHIN)).select("alarm", "time").sort("time")
    times = onsets["time"]
    near = onsets.with_columns(
        first=times.search_sorted(times - WITHIN), past_last=times.search_sorted(times + WITHIN, side="right")
    ).filter(pl.col("past_last") - pl.col("first") <= CROWD)
    others = onsets.lazy().select(other="alarm").with_row_index("place")
    shares = (
        near.lazy()
        .select("alarm", place=pl.int_ranges("first", "past_last", dtype=pl.UInt32))
        .explode("place")
        .join(others, on="place")
        .group_by("alarm", "other")
        .len("times")
        .with_columns(share=pl.col("times") / pl.col("times").max().over("alarm"))  # each is always near itself
        .filter(pl.col("times") >= MIN_TIMES, pl.col("share") >= MIN_SHARE)
        .collect()
    )
    both = shares.join(shares, left_on=["alarm", "other"], right_on=["other", "alarm"])
    pairs = both.filter(pl.col("alarm") < pl.col("other")).select(
        "alarm",
        "other",
        times=pl.min_horizontal("times", "times_right"),
        share_pct=100 * pl.min_horizontal("share", "share_right"),
    )
    return pairs.sort("times", "alarm", "other", descending=[True, False, False])
