"""Tags that are suppressed and released together. No Django."""

from bisect import bisect_left
from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

import polars as pl

from alarmreg.common.spans import Span
from alarmreg.journal.events import EVERY_CONDITION
from alarmreg.names import AlarmKey
from assessments.kpis.modes.timeline import LOGGING_SLACK

MIN_TIMES = 5
MIN_SHARE = 0.8  # of each one's suppressions, that must begin and end with the other's
MAX_SWITCHES = 1000  # the busiest are compared


class Switch(NamedTuple):
    """One alarm's suppression, or a whole tag's, which takes each of its alarms with it."""

    alarms: list[AlarmKey]
    spans: list[Span]  # in order


class Group(NamedTuple):
    """Alarms that go and return together, or one tag that does so alone."""

    alarms: list[AlarmKey]
    spans: list[Span]  # of the member that was suppressed most often
    together_pct: float  # the least share of these that any other member had too
    longest_h: float  # of any member

    @property
    def tags(self) -> list[str]:
        return sorted({alarm.tag for alarm in self.alarms})


def groups_in(states: pl.DataFrame) -> list[Group]:
    """The groups among `Analysis.hidden_states`, with those first that account for the most suppressions."""
    left = _switches(states)
    groups = []
    while left:
        leader = left.pop(0)
        members = [leader]
        shares = [1.0]
        others = []
        for switch in left:
            if share := _share_together(leader.spans, switch.spans):
                members.append(switch)
                shares.append(share)
            else:
                others.append(switch)
        left = others
        groups.append(_group_of(members, min(shares)))
    return sorted(groups, key=lambda group: -len(group.spans) * len(group.tags))


def _switches(states: pl.DataFrame) -> list[Switch]:
    """Those with enough suppressions whose start and end were both logged, the busiest first."""
    may_be_designed = pl.col("state").is_in(["suppressed", "out_of_service"])
    logged = states.filter("start_logged", "end_logged", may_be_designed, pl.col("start") < pl.col("end"))
    switched = pl.when("whole_tag").then(pl.lit(EVERY_CONDITION)).otherwise("condition")
    times = pl.col("spans").list.len()
    switches = (
        logged.group_by("tag", "state", switched=switched)
        .agg(conditions=pl.col("condition").unique(), spans=pl.struct("start", "end").unique().sort())
        .filter(times >= MIN_TIMES)
        .sort(times, "tag", "switched", "state", descending=[True, False, False, False])
        .head(MAX_SWITCHES)
    )
    found = []
    for tag, conditions, spans in switches.select("tag", "conditions", "spans").iter_rows():
        alarms = [AlarmKey(tag, condition) for condition in conditions]
        found.append(Switch(alarms, [Span(**span) for span in spans]))
    return found


def _share_together(leader: Sequence[Span], other: Sequence[Span]) -> float:
    """The share of the leader's spans that the other has too, or 0 if that is too small. The other has no more spans."""
    may_miss = len(other) - MIN_SHARE * len(leader)
    missed = 0
    for span in other:
        if missed > may_miss:
            break
        missed += not _has_one_like(leader, span)
    return min((len(other) - missed) / len(leader), 1) if missed <= may_miss else 0


def _has_one_like(spans: Sequence[Span], span: Span) -> bool:
    index = bisect_left(spans, span.start - LOGGING_SLACK, key=lambda each: each.start)
    while index < len(spans) and spans[index].start <= span.start + LOGGING_SLACK:
        if abs(spans[index].end - span.end) <= LOGGING_SLACK:
            return True
        index += 1
    return False


def _group_of(members: Sequence[Switch], share: float) -> Group:
    alarms: set[AlarmKey] = set()
    longest = timedelta()
    for member in members:
        alarms.update(member.alarms)
        longest = max(longest, *(span.end - span.start for span in member.spans))
    return Group(sorted(alarms), members[0].spans, 100 * share, longest / timedelta(hours=1))
