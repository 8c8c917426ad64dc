"""Shelved, suppressed and out-of-service states as people read them, and those that the register does not allow."""

from collections.abc import Mapping
from typing import NamedTuple

import polars as pl

from alarmreg.journal.events import EVERY_CONDITION
from alarmreg.names import AlarmKey
from assessments.kpis.analysis.alarm_history import hours
from assessments.kpis.analysis.alarm_ids import NAME
from assessments.kpis.analysis.covered_time import EARLIEST, LATEST, TIME
from assessments.kpis.analysis.measures import Measures
from assessments.kpis.analysis.unavailable_states import NAMED_STATE


class Allowance(NamedTuple):
    """For how many hours at a time an alarm may be in each state: 0 for never, `math.inf` for no limit."""

    shelved: float = 0
    suppressed: float = 0
    out_of_service: float = 0


NO_ALLOWANCE = Allowance()


def intervals(measures: Measures) -> pl.DataFrame:
    """The unavailable states that reach into the range, each listed once."""
    history = measures.history
    # A whole tag's states stand under each of its conditions, so the tag itself is listed only if it has none.
    is_spare = (pl.col("condition") == EVERY_CONDITION) & (pl.len().over("tag") > 1)
    listed = history.numbering.true_alarms.filter(~is_spare)
    states = measures.reaching(history.hidden_states, "start").join(listed, on="alarm", how="semi")
    flagged = pl.col("state") == "flagged"
    start = pl.col("start")
    end = pl.col("end")
    logged_until = pl.when(flagged).then(EARLIEST).otherwise(end.fill_null(LATEST)).cum_max().over("alarm")
    outlasts_the_logged_states = logged_until < end.fill_null(LATEST)
    states = states.sort(start, flagged).filter(~flagged | outlasts_the_logged_states)
    length = end.fill_null(pl.lit(history.ended, TIME)) - start.fill_null(history.began)
    rows = states.select(
        "alarm", "state", "start", "end", "start_logged", "end_logged", "whole_tag", duration_h=hours(length).clip(0)
    )
    return rows.sort("start", "alarm", "state")


def unauthorised(
    states: pl.DataFrame, allowed: Mapping[AlarmKey, Allowance], default: Allowance = NO_ALLOWANCE
) -> pl.DataFrame:
    """Those of `Analysis.hidden_states` that break their allowance, with `limit_h` and the `reason`."""
    limits = []
    for tag, condition, state in states.select(*NAME, NAMED_STATE).unique().iter_rows():
        allowance = allowed.get(AlarmKey(tag, condition), default)
        limits.append((tag, condition, state, getattr(allowance, state)))
    schema = {"tag": pl.String, "condition": pl.String, "named": pl.String, "limit_h": pl.Float64}
    judged = states.with_columns(named=NAMED_STATE).join(
        pl.DataFrame(limits, schema=schema, orient="row"), on=[*NAME, "named"], maintain_order="left"
    )
    forbidden = pl.col("limit_h") == 0
    overdue = pl.col("duration_h") > pl.col("limit_h")
    reason = pl.when(forbidden).then(pl.lit("not allowed")).otherwise(pl.lit("over its limit"))
    return judged.filter(forbidden | overdue).with_columns(reason=reason).drop("named")
