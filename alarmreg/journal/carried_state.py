"""The few rows of a stretch of events that the analysis of any later time needs in its place.

A store that holds years can then load only the months in range, after the rows carried from the months before. The
rows are chosen to serve under any thresholds and condition aliases, so a new philosophy does not outdate them.
"""

from datetime import timedelta
from typing import Literal

import polars as pl

from alarmreg.journal.events import (
    FAULT_KINDS,
    HINTS,
    STATE_OF,
    UNAVAILABLE_STARTS,
    flag_and_hint_columns,
    subject_columns,
)

IS_CHANGE = pl.col("kind").is_in(list(STATE_OF))
IS_START = pl.col("kind").is_in(UNAVAILABLE_STARTS)
# A start explains its own flag. An end that is still flagged shows that some other state goes on.
FLAGGED = pl.col("hidden") & ~IS_START

# The furthest that any thresholds let chatter or a fleeting episode look back.
LOOK_BACK = timedelta(hours=1)

_IS_ALARM = pl.col("kind") == "alarm"
_IS_RETURN = pl.col("kind") == "return"


def carried_rows(events: pl.DataFrame) -> pl.DataFrame:
    """The rows to carry forward, in their order. Carrying in two steps gives the same rows as in one."""
    signs = flag_and_hint_columns(events)
    subjects = subject_columns(events)
    rows = events.select("time", "tag", "condition", "kind", "hidden", *signs, *subjects).with_row_index("row")
    alarms = rows.filter(_IS_ALARM)
    returns = rows.filter(_IS_RETURN)
    changes = rows.filter(IS_CHANGE).with_columns(state=pl.col("kind").cast(pl.String).replace(STATE_OF))
    last_returns = _last_rows(returns)
    recent = alarms.filter(pl.col("time") >= pl.col("time").max() - LOOK_BACK)
    live = pl.concat([_last_rows(alarms), recent.select("tag", "condition", "row")])
    kept = [
        rows.head(1),  # when the journal began
        live,  # open episodes, the last activation, and what may yet be part of a burst
        last_returns,
        _last_rows(changes, "state", *signs),
        _last_rows(rows.filter(FLAGGED), *signs),
        _last_rows(alarms.filter(~pl.col("hidden")), *signs),
        _last_rows(rows.filter(pl.col("kind").is_in(FAULT_KINDS)), "kind"),
        # Where a run of activations without a return began.
        _nearest_rows(alarms, last_returns, "forward"),
        alarms.unique(["tag", "condition"], keep="first").join(last_returns, on=["tag", "condition"], how="anti"),
        # What settles whether those activations were annunciated.
        _nearest_rows(changes, live, "backward", "state"),
        _nearest_rows(changes, live, "forward", "state"),
    ]
    if HINTS in signs:
        kept.append(_last_rows(rows.drop_nulls(HINTS), HINTS))
    if subjects:
        kept.append(_last_rows(rows.filter(pl.any_horizontal(pl.col(subjects).is_not_null())), *subjects))
    return events[pl.concat([part["row"] for part in kept]).unique().sort()]


def _last_rows(rows: pl.DataFrame, *by: str) -> pl.DataFrame:
    return rows.group_by("tag", "condition", *by).agg(pl.col("row").max())


def _nearest_rows(
    rows: pl.DataFrame, anchors: pl.DataFrame, strategy: Literal["backward", "forward"], *by: str
) -> pl.DataFrame:
    """The row next to each anchor under every condition of its tag, since aliases may make any of them one alarm."""
    stream = ["tag", "condition", *by]
    wanted = anchors.select("tag", anchor="row").join(rows.select(stream).unique(), on="tag").sort("anchor")
    found = wanted.join_asof(
        rows.select(*stream, "row"),
        left_on="anchor",
        right_on="row",
        by=stream,
        strategy=strategy,
        check_sortedness=False,
    )
    return found.drop_nulls("row")
