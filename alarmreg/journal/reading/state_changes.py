"""Events from systems that log an alarm's state and not what changed. The event is the difference from the row before."""

import polars as pl

from alarmreg.journal.events import FAULT_KINDS, FLAGS, KIND, STATE, STATE_BITS, UNAVAILABLE_STATES, UPPER, columns_in
from alarmreg.journal.reading.shared_returns import with_shared_returns
from alarmreg.names import fold

ACTIVE = 1
ACKED = 2
SHELVED = STATE_BITS["shelved"]
SUPPRESSED = STATE_BITS["suppressed"]
DISABLED = STATE_BITS["out_of_service"]
FLAG_ONLY = 32  # the row does not say whether the alarm is active
AT_RESTART = 64  # a return that the system logs on starting, whether the alarm was active or not
IDENTITY_BITS = 127  # an export of the same row may lack the columns that the further bits come from
FAULTED = 128
GOOD = 256  # with neither of these two, the row does not give its input's quality
CAME_OR_WENT = 512
STEADY = 1024  # the row says that the alarm has neither come nor gone
OF_QUALITY = 2048  # the row says that the quality has changed
UNAVAILABLE_BITS = SHELVED | SUPPRESSED | DISABLED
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
    DISABLED: UNAVAILABLE_STATES["out_of_service"],
    SUPPRESSED: UNAVAILABLE_STATES["suppressed"],
    SHELVED: UNAVAILABLE_STATES["shelved"],
}


def with_kinds(events: pl.DataFrame) -> pl.DataFrame:
    """`events`, oldest first, with the kind of every row that has a state worked out."""
    state = pl.col(STATE)
    alarm = _alarm_columns(events)
    activity = pl.when(state & FLAG_ONLY == 0).then(state & (ACTIVE | ACKED))
    rows = events.with_columns(
        _activity=activity,
        _was=activity.forward_fill().shift().over(alarm),
        _changed=_changed_flags(events, _flags_before(events).fill_null(0)),
    )
    kind = _kind_by_difference()
    if (events[STATE] & (FAULTED | GOOD | CAME_OR_WENT | STEADY) > 0).any():
        kind = _kind_by_opc(kind, _fault_event(events))
    kind = pl.when(state.is_null()).then("kind").otherwise(kind)
    if (events[STATE] == AT_RESTART).any():
        stated = pl.when(state.is_null() & pl.col("kind").is_in(["alarm", "return"])).then("kind")
        ends_an_alarm = pl.when(stated.forward_fill().over(alarm) == "alarm").then(_kind_literal("return"))
        kind = pl.when(state == AT_RESTART).then(ends_an_alarm.otherwise(_kind_literal("other"))).otherwise(kind)
    return events.with_columns(rows.select(kind=kind))


def with_implied_events(events: pl.DataFrame) -> pl.DataFrame:
    """The events, with a further one just before a row for each flag that it changes and its kind does not tell.

    These depend on the rows before, as the kinds do, so they are added last of all and never stored.
    """
    events = with_shared_returns(events)
    if STATE in events.columns and (events[STATE] & (FAULTED | GOOD) > 0).any():
        events = _with_implied_faults(events)
    if not _has_unavailable_state(events):
        return events
    state = pl.col(STATE)
    rows = events.with_row_index("_row").with_columns(_changed=_changed_flags(events, _flags_before(events)))
    rows = rows.filter(pl.col("_changed") > 0, state != AT_RESTART)
    implied = []
    for bit, (start, end) in FLAG_EVENTS.items():
        for flag, kind in [(bit, start), (0, end)]:
            changing = rows.filter(pl.col("_changed") & bit > 0, state & bit == flag, pl.col("kind") != kind)
            implied.append(
                changing.drop("_changed").with_columns(pl.lit(None, pl.UInt16).alias(STATE), kind=_kind_literal(kind))
            )
    return pl.concat([*implied, events.with_row_index("_row")]).sort("_row", maintain_order=True).drop("_row")


def _with_implied_faults(events: pl.DataFrame) -> pl.DataFrame:
    rows = events.with_row_index("_row")
    implied = rows.with_columns(_fault=_fault_event(events)).filter(pl.col("_fault") != pl.col("kind"))
    if implied.is_empty():
        return events
    implied = implied.with_columns(pl.lit(None, pl.UInt16).alias(STATE), kind="_fault").drop("_fault")
    return pl.concat([implied, rows]).sort("_row", maintain_order=True).drop("_row")


def with_restarts(rows: pl.DataFrame, restart_tag: str) -> pl.DataFrame:
    """Mark the returns that follow a restart, which are returns only if the alarm was active."""
    restart = pl.col("tag") == fold(restart_tag)
    if not rows.select(restart.any()).item():
        return rows
    since_us = pl.col("time") - pl.when(restart).then("time").forward_fill()
    marked = pl.when((pl.col("kind") == "return") & (since_us <= RESTART_US)).then(pl.lit(AT_RESTART, pl.UInt16))
    return rows.with_columns(marked.alias(STATE))


def _alarm_columns(events: pl.DataFrame) -> list[str]:
    return columns_in(events, ["console", "tag", "condition"])


def _has_unavailable_state(events: pl.DataFrame) -> bool:
    return STATE in events.columns and (events[STATE] & UNAVAILABLE_BITS > 0).any()


def _stated_flags(events: pl.DataFrame) -> pl.Expr:
    """The flags that a row gives. A blank one is unknown, and a word such as SHELVED says nothing of the others."""
    state = pl.col(STATE)
    blank = pl.col(FLAGS).fill_null(0) // UPPER if FLAGS in events.columns else pl.lit(0, pl.UInt8)
    return pl.when(state & FLAG_ONLY == 0).then((state | ~blank) & UNAVAILABLE_BITS).otherwise(state & UNAVAILABLE_BITS)


def _flags_before(events: pl.DataFrame) -> pl.Expr:
    """The alarm's flags before each row.

    As the alarm's earlier states left them, less any whose end has been logged since. Null before its first state.
    """
    if not _has_unavailable_state(events):
        return pl.lit(0, pl.UInt8)
    state = pl.col(STATE)
    alarm = _alarm_columns(events)
    flags_before = []
    for bit, (_, end) in FLAG_EVENTS.items():
        flag = pl.when(_stated_flags(events) & bit > 0).then(state & bit).when(pl.col("kind") == end).then(0)
        flags_before.append(flag.forward_fill().shift().over(alarm))
    state_before = state.forward_fill().shift().over(alarm)
    return pl.when(state_before.is_not_null()).then(pl.sum_horizontal(flags_before).cast(pl.UInt8))


def _changed_flags(events: pl.DataFrame, before: pl.Expr) -> pl.Expr:
    """The flags that each row changes.

    A word such as SHELVED ends no other state, and is a start each time, since an end may have been lost.
    """
    state = pl.col(STATE)
    return (
        pl.when(state & FLAG_ONLY > 0)
        .then(state & UNAVAILABLE_BITS)
        .otherwise((state ^ before) & _stated_flags(events))
    )


def _fault_event(events: pl.DataFrame) -> pl.Expr:
    """The fault or its clearing that a row shows.

    Null unless the row's quality differs from the last that was given, which at first is taken to be good.
    """
    state = pl.col(STATE)
    is_faulted = pl.when(state & (FAULTED | GOOD) > 0).then(state & FAULTED > 0)
    logged = pl.when(state.is_null() & pl.col("kind").is_in(FAULT_KINDS)).then(pl.col("kind") == "fault")
    was_faulted = pl.coalesce(is_faulted, logged).forward_fill().shift().over(_alarm_columns(events)).fill_null(False)
    return pl.when(is_faulted != was_faulted).then(_quality_event())


def _quality_event() -> pl.Expr:
    state = pl.col(STATE)
    return (
        pl.when(state & FAULTED > 0)
        .then(_kind_literal("fault"))
        .when(state & GOOD > 0)
        .then(_kind_literal("fault_cleared"))
    )


def _kind_by_opc(by_difference: pl.Expr, fault_event: pl.Expr) -> pl.Expr:
    """The kind of a row that has an OPC quality or change mask.

    A change mask says whether the alarm came or went. Without one, a row that only changes the quality is that.
    """
    state = pl.col(STATE)
    is_active = state & ACTIVE > 0
    was_active = pl.col("_was").fill_null(0) & ACTIVE > 0
    quality_event = pl.when(state & OF_QUALITY > 0).then(_quality_event())
    ack = pl.when(state & ACKED > 0).then(_kind_literal("ack"))
    return (
        pl.when(state & CAME_OR_WENT > 0)
        .then(pl.when(is_active).then(_kind_literal("alarm")).otherwise(_kind_literal("return")))
        .when(state & STEADY > 0)
        .then(pl.coalesce(_flag_event(), fault_event, quality_event, ack, _kind_literal("other")))
        .when(fault_event.is_not_null() & (is_active == was_active) & (pl.col("_changed") == 0))
        .then(fault_event)
        .otherwise(by_difference)
    )


def _flag_event() -> pl.Expr:
    """The start or end of shelving, suppression or out of service that a row shows. A start comes first."""
    state = pl.col(STATE)
    changed = pl.col("_changed")
    starts = []
    ends = []
    for bit, (start, end) in FLAG_EVENTS.items():
        starts.append(pl.when(changed & state & bit > 0).then(_kind_literal(start)))
        ends.append(pl.when(changed & bit > 0).then(_kind_literal(end)))
    return pl.coalesce(*starts, *ends)


def _kind_by_difference() -> pl.Expr:
    """The kind of a row, from the difference between its state and the one before."""
    now = pl.col("_activity")
    was = pl.col("_was")
    changed = pl.col("_changed")
    flag_event = _flag_event()
    # Shelving or suppressing an alarm often acknowledges it as well, which is no reason to lose that start or end.
    only_flags = (now & ACTIVE == was.fill_null(0) & ACTIVE) & ((now != ACTIVE) | (was == ACTIVE))
    return (
        pl.when(now.is_null())
        .then(flag_event.fill_null(_kind_literal("other")))
        .when((changed > 0) & only_flags)
        .then(flag_event)
        .when(now == ACTIVE)
        .then(_kind_literal("alarm"))
        .when(now == ACTIVE | ACKED)
        .then(pl.when(was & ACTIVE > 0).then(_kind_literal("ack")).otherwise(_kind_literal("alarm")))
        # With no row before, the alarm may have stood since before the file began, and its return must not be lost.
        .when(was.is_null() | (was & ACTIVE > 0))
        .then(_kind_literal("return"))
        .otherwise(_kind_literal("ack"))
    )


def _kind_literal(kind: str) -> pl.Expr:
    return pl.lit(kind, KIND)
