"""Some systems log the state that an alarm is in, not what changed. The event is the difference from the row before."""

import polars as pl

from alarmreg.journal.events import KIND, STATE
from alarmreg.names import fold

ACTIVE, ACKED, SHELVED, SUPPRESSED, DISABLED = 1, 2, 4, 8, 16
FLAG_ONLY = 32  # the row does not say whether the alarm is active
AT_RESTART = 64  # a return that the system logs on starting, whether the alarm was active or not
HIDING = SHELVED | SUPPRESSED | DISABLED
RESTART_US = 120_000_000  # how long after its start a system is still logging those

WORDS = {
    "active_unacked": ACTIVE,
    "active_acked": ACTIVE | ACKED,
    "inactive_unacked": 0,
    "inactive_acked": ACKED,
    "shelved": FLAG_ONLY | SHELVED,
    "suppressed": FLAG_ONLY | SUPPRESSED,
    "disabled": FLAG_ONLY | DISABLED,
}
FLAG_EVENTS = {
    DISABLED: ("out_of_service", "in_service"),
    SUPPRESSED: ("suppress", "unsuppress"),
    SHELVED: ("shelve", "unshelve"),
}


def with_kinds(events: pl.DataFrame) -> pl.DataFrame:
    """`events`, oldest first, with the kind of every row that has a state worked out."""
    state = pl.col(STATE)
    alarm = [name for name in ("console", "tag", "condition") if name in events.columns]
    activity = pl.when(state & FLAG_ONLY == 0).then(state & (ACTIVE | ACKED))
    rows = events.with_columns(
        _activity=activity,
        _was=activity.forward_fill().shift().over(alarm),
        _flags_were=(state & HIDING).forward_fill().shift().over(alarm).fill_null(0),
    )
    kind = pl.when(state.is_null()).then("kind").otherwise(_kind())
    if (events[STATE] == AT_RESTART).any():
        stated = pl.when(state.is_null() & pl.col("kind").is_in(["alarm", "return"])).then("kind")
        ends_an_alarm = pl.when(stated.forward_fill().over(alarm) == "alarm").then(_named("return"))
        kind = pl.when(state == AT_RESTART).then(ends_an_alarm.otherwise(_named("other"))).otherwise(kind)
    return events.with_columns(rows.select(kind=kind))


def with_restarts(rows: pl.DataFrame, restart_tag: str) -> pl.DataFrame:
    """Mark the returns that follow a restart, which are returns only if the alarm was active."""
    restart = pl.col("tag") == fold(restart_tag)
    if not rows.select(restart.any()).item():
        return rows
    since_us = pl.col("time") - pl.when(restart).then("time").forward_fill()
    marked = pl.when((pl.col("kind") == "return") & (since_us <= RESTART_US)).then(pl.lit(AT_RESTART, pl.UInt8))
    return rows.with_columns(marked.alias(STATE))


def _kind() -> pl.Expr:
    state, now, was = pl.col(STATE), pl.col("_activity"), pl.col("_was")
    changed = (state & HIDING) ^ pl.col("_flags_were")
    flag_event = pl.coalesce(
        *(pl.when(changed & state & bit > 0).then(_named(start)) for bit, (start, _) in FLAG_EVENTS.items()),
        *(pl.when(changed & bit > 0).then(_named(end)) for bit, (_, end) in FLAG_EVENTS.items()),
    )
    # Hiding an alarm often acknowledges it as well, which is no reason to lose the start or end of the hiding.
    only_flags = (now & ACTIVE == was.fill_null(0) & ACTIVE) & ((now != ACTIVE) | (was == ACTIVE))
    return (
        pl.when(now.is_null())
        .then(flag_event.fill_null(_named("other")))
        .when((changed > 0) & only_flags)
        .then(flag_event)
        .when(now == ACTIVE)
        .then(_named("alarm"))
        .when(now == ACTIVE | ACKED)
        .then(pl.when(was & ACTIVE > 0).then(_named("ack")).otherwise(_named("alarm")))
        # With no row before, the alarm may have stood since before the file began, and its return must not be lost.
        .when(was.is_null() | (was & ACTIVE > 0))
        .then(_named("return"))
        .otherwise(_named("ack"))
    )


def _named(kind: str) -> pl.Expr:
    return pl.lit(kind, KIND)
