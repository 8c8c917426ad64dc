"""What happened to each alarm over a whole journal, whatever range is then looked at."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime, timedelta
from functools import cached_property

import polars as pl

from alarmreg.journal.events import EVERY_CONDITION, Journal
from alarmreg.names import AlarmKey
from alarmreg.register.thresholds import Thresholds
from assessments.kpis.analysis import unavailable_states
from assessments.kpis.analysis.alarm_ids import AlarmIds, neighbour, same_alarm
from assessments.kpis.analysis.covered_time import EARLIEST, TIME, CoveredTime, period_start
from assessments.kpis.results import Closure

NO_PRIORITY = "(none)"

IS_ALARM = pl.col("kind") == "alarm"
IS_RETURN = pl.col("kind") == "return"
LENGTH = pl.col("end") - pl.col("time")


def seconds(duration: pl.Expr) -> pl.Expr:
    return duration.dt.total_seconds(fractional=True)


def hours(duration: pl.Expr) -> pl.Expr:
    return duration.dt.total_hours(fractional=True)


class AlarmHistory:
    """The episodes, nuisance behaviour and unavailable states of every alarm in a journal.

    Frames here are ordered by `alarm`, a number, and then by `row`, the event's place in the journal.
    """

    def __init__(
        self,
        journal: Journal,
        thresholds: Thresholds,
        aliases: Mapping[str, str],
        registered: Iterable[AlarmKey],
        closures: Sequence[Closure],
    ) -> None:
        self.events = journal.events
        self.coverage = CoveredTime(journal.coverage)
        self.thresholds = thresholds
        closed_alarms = {closure.alarm for closure in closures}
        self.numbering = AlarmIds(journal.events, aliases, closed_alarms.union(registered))
        self._closures = closures

    @cached_property
    def began(self) -> datetime:
        """The start of the first period. Carried rows may reach further back than the coverage that came with them."""
        starts = self.events["time"].head(1).to_list()
        if self.coverage.spans:
            starts.append(self.coverage.spans[0].start)
        return period_start(min(starts, default=EARLIEST))

    @cached_property
    def ended(self) -> datetime | None:
        extent = self.coverage.extent
        return extent.end if extent else None

    @cached_property
    def has_returns(self) -> bool:
        return bool((self.events["kind"] == "return").any())

    @cached_property
    def timeline(self) -> pl.DataFrame:
        """Activations, annunciated or not, and returns."""
        return self.numbering.by_alarm(IS_ALARM | IS_RETURN)

    @cached_property
    def state_changes(self) -> pl.DataFrame:
        return unavailable_states.state_changes(self.events, self.numbering)

    @cached_property
    def hidden_states(self) -> pl.DataFrame:
        """The intervals in which an alarm may have been shelved, suppressed or out of service."""
        intervals = unavailable_states.possibly_unavailable(self.events, self.numbering, self.state_changes)
        return unavailable_states.close_lost_states(intervals, self._closure_frame)

    @cached_property
    def _closure_frame(self) -> pl.DataFrame:
        closures = []
        for time, alarm in self._closures:
            closures.append((self.numbering.number(alarm), time.astimezone(UTC)))
        return pl.DataFrame(closures, schema={"alarm": pl.UInt32, "time": TIME}, orient="row")

    @cached_property
    def annunciated(self) -> pl.Series:
        """For each row of the journal, whether it is an annunciation."""
        audible = self.events.select(IS_ALARM & ~pl.col("log_only") & ~pl.col("hidden")).to_series()
        limit = timedelta(hours=self.thresholds.shelve_limit_h)
        unavailable_rows = unavailable_states.proven_unavailable(self.timeline, self.state_changes, limit)
        return audible.scatter(unavailable_rows.unique().sort(), False).alias("annunciated")

    @cached_property
    def annunciations(self) -> pl.DataFrame:
        """The `time` and `priority` of each annunciation, oldest first."""
        return self.events.select("time", "priority").filter(self.annunciated)

    @cached_property
    def activation_times(self) -> pl.DataFrame:
        """The `time` of each alarm event, annunciated or not."""
        return self.events.select(pl.col("time").filter(IS_ALARM))

    @cached_property
    def episodes(self) -> pl.DataFrame:
        """One row an annunciation: `alarm`, `row`, `time`, `end` (null if unknown) and whether it `returned`."""
        followed = same_alarm(-1)
        returned = followed & IS_RETURN.shift(-1, fill_value=False)
        open_until = pl.lit(self.ended if self.has_returns else None, TIME)
        end = pl.when(returned).then(pl.col("time").shift(-1)).when(~followed).then(open_until)
        rows = self.timeline.select("alarm", "row", "time", end=end, returned=returned)
        return self._end_at_closures(rows.filter(self.annunciated.gather(rows["row"])))

    def _end_at_closures(self, episodes: pl.DataFrame) -> pl.DataFrame:
        """The episodes, with each open one ended at its alarm's first closure, since its return was lost."""
        if not self._closures:
            return episodes
        is_open = ~pl.col("returned") & pl.col("end").is_not_null()
        pairs = episodes.filter(is_open).join(self._closure_frame.rename({"time": "closure"}), on="alarm")
        first = pairs.filter(pl.col("closure") > pl.col("time")).group_by("row").agg(pl.col("closure").min())
        closed = episodes.join(first, on="row", how="left", maintain_order="left")
        return closed.with_columns(end=pl.min_horizontal("end", "closure")).drop("closure")

    @cached_property
    def chatter(self) -> pl.DataFrame:
        """The annunciations that complete a burst."""
        back = self.thresholds.chatter_count - 1
        within = timedelta(seconds=self.thresholds.chatter_within_s)
        return self.episodes.select("alarm", "time").filter(same_alarm(back), pl.col("time").diff(back) <= within)

    @cached_property
    def fleeting(self) -> pl.DataFrame:
        """The short episodes that have no other annunciation of their alarm near them."""
        alone = timedelta(seconds=self.thresholds.fleeting_alone_s)
        is_short = LENGTH.lt(timedelta(seconds=self.thresholds.fleeting_under_s))
        none_just_before = ~same_alarm(1) | (pl.col("time").diff() > alone)
        none_just_after = ~same_alarm(-1) | (pl.col("time").diff(-1) < -alone)
        return self.episodes.filter(pl.col("returned"), is_short, none_just_before, none_just_after)

    @cached_property
    def stale(self) -> pl.DataFrame:
        return self.episodes.filter(LENGTH.gt(self._stale_after))

    @cached_property
    def possibly_stale(self) -> pl.DataFrame:
        """Intervals (`alarm`, `time`, `end`, `reason`) in which an alarm may have stood, its events being lost."""
        starts_run = ~same_alarm(1) | IS_RETURN.shift()
        rows = self.timeline.with_columns(
            run_start=pl.when(starts_run).then("time").forward_fill(),
            end=neighbour("time", -1),
            annunciated=self.annunciated.gather(self.timeline["row"]),
        )
        repeats = rows.filter("annunciated", pl.col("time") - pl.col("run_start") > self._stale_after, self.has_returns)
        returns = rows.filter(~same_alarm(1), IS_RETURN, pl.col("time") - self.began > self._stale_after)
        returns = returns.filter(self.events["condition"].gather(returns["row"]) != EVERY_CONDITION)
        return pl.concat(
            [
                repeats.select("alarm", time="run_start", end="end", reason=pl.lit("repeats without a return")),
                returns.select("alarm", time=pl.lit(self.began), end="time", reason=pl.lit("begins with a return")),
            ]
        )

    @cached_property
    def acknowledgements(self) -> pl.DataFrame:
        """`ack_s` for the `row` of each activation that was acknowledged before the alarm's next."""
        is_ack = pl.col("kind") == "ack"
        rows = self.numbering.by_alarm(IS_ALARM | is_ack)
        waits = rows.with_columns(ack_s=seconds(pl.col("time").shift(-1) - pl.col("time")))
        return waits.filter(IS_ALARM, same_alarm(-1), is_ack.shift(-1)).select("row", "ack_s")

    def uncertain(self) -> pl.Expr:
        """Whether an episode runs across a gap, in which its return may have been lost."""
        return (self.coverage.overlap(pl.col("time"), pl.col("end")) < LENGTH).alias("uncertain")

    def priority_of(self, frame: pl.DataFrame) -> pl.Series:
        """The journal's priority at each `row` of the frame."""
        return self.events["priority"].gather(frame["row"]).cast(pl.String).fill_null(NO_PRIORITY)

    @property
    def _stale_after(self) -> timedelta:
        return timedelta(hours=self.thresholds.stale_after_h)
