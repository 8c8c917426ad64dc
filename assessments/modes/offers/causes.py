"""What a group's suppression follows: a unit's mode, a signal from which a mode can be derived, or a trigger.

Each guess is tried as the design that it would become, by the code that the KPIs use.
"""

import math
import re
from collections.abc import Iterator, Sequence
from datetime import timedelta
from statistics import median
from typing import NamedTuple

import polars as pl

from alarmreg.common.spans import Span, union
from alarmreg.journal.events import DETAILS
from alarmreg.journal.store.tag_rows import COLUMNS
from alarmreg.modes.parsers import MAX_MODE_LENGTH, MAX_MODES, is_reserved
from alarmreg.modes.rules import MAX_TEXT_LENGTH, ModeRule
from alarmreg.names import fold
from assessments.kpis.analysis.covered_time import TIME, CoveredTime
from assessments.kpis.modes.authorisation import Authority, authorise
from assessments.kpis.modes.designs import DesignSchedule, SuppressionDesign, trigger_spans
from assessments.kpis.modes.signal import STATUS_KINDS, TELLING_KINDS, ModeSignal, SignalRow
from assessments.kpis.modes.timeline import LOGGING_SLACK, ModeChange, ModeTimeline
from assessments.modes.offers.groups import MIN_SHARE, Group
from assessments.modes.rule_choices import with_rule_parts

MAX_TAGS = 5  # that are tried as a group's signal
MAX_CONDITIONS = 3  # of each
MIN_USED = 0.7  # of the time that a design would allow. A looser design would excuse what the plant does not do
LONGEST_STAY = timedelta(days=7)  # a new unit's


class Fit(NamedTuple):
    """How well a design accounts for a group's suppressions."""

    by_design: int  # began and ended as it allows
    late: int
    outside: int
    used_pct: float  # of the time that it allows, in which the alarms were suppressed

    @property
    def is_good(self) -> bool:
        times = self.by_design + self.late + self.outside
        return self.by_design >= MIN_SHARE * times and self.used_pct >= 100 * MIN_USED


class NewUnit(NamedTuple):
    name: str
    modes: list[str]
    rules: list[ModeRule]  # none if the journal has `operating_mode` rows under its name


class Cause(NamedTuple):
    design: SuppressionDesign
    fit: Fit
    new_unit: NewUnit | None = None


def mode_cause(group: Group, unit_name: str, timeline: ModeTimeline) -> Cause | None:
    """The design by the modes in which the group is mostly suppressed, if that fits."""
    modes = []
    for mode in timeline.modes:
        if _used(group, timeline.spans_in([mode])) >= MIN_USED:
            modes.append(mode)
    if not modes or len(modes) == len(timeline.modes):
        return None
    design = SuppressionDesign(unit_name, tuple(modes))
    return _if_it_fits(group, DesignSchedule(design, timeline), timeline.spans_in(modes))


def journal_cause(group: Group, events: pl.DataFrame) -> Cause | None:
    """The best design that another tag's rows give. Of equals, the first tried: a trigger before a new unit."""
    causes: list[Cause | None] = []
    for tag in _tags_at_the_edges(group, events):
        own = pl.concat([events.filter(tag=tag), DETAILS.to_frame()], how="diagonal")
        rows = own.select(COLUMNS.names()).cast(COLUMNS)
        signal_rows = list(map(SignalRow._make, rows.select(SignalRow._fields).iter_rows()))
        telling = with_rule_parts(rows)
        causes += _trigger_causes(group, telling, signal_rows)
        for unit in _possible_units(tag, telling):
            if cause := mode_cause(group, unit.name, _timeline_of(unit, signal_rows)):
                causes.append(cause._replace(new_unit=unit))
    return best_of(causes)


def best_of(causes: Sequence[Cause | None]) -> Cause | None:
    return max(filter(None, causes), key=lambda cause: cause.fit.by_design, default=None)


def _tags_at_the_edges(group: Group, events: pl.DataFrame) -> list[str]:
    """The other tags that have a row as nearly every suppression begins. The least talkative come first."""
    rows = events.filter(pl.col("kind").is_in(TELLING_KINDS)).select("tag", "time")
    starts = pl.DataFrame({"start": [span.start for span in group.spans]}, schema={"start": TIME})
    near = rows.join_asof(starts, left_on="time", right_on="start", strategy="nearest", tolerance=LOGGING_SLACK)
    counted = near.group_by(pl.col("tag").cast(pl.String)).agg(pl.len(), starts=pl.col("start").drop_nulls().n_unique())
    is_another = ~pl.col("tag").is_in(group.tags) & pl.col("tag").str.len_chars().is_between(1, MAX_TEXT_LENGTH // 2)
    likely = counted.filter(is_another, pl.col("starts") >= MIN_SHARE * len(group.spans))
    return likely.sort("len", "tag").head(MAX_TAGS)["tag"].to_list()


def _trigger_causes(group: Group, telling: pl.DataFrame, rows: Sequence[SignalRow]) -> Iterator[Cause | None]:
    """For as long as one of the tag's alarms is active, or else for the group's usual length of time."""
    usual_min = math.ceil(median((span.end - span.start) / timedelta(minutes=1) for span in group.spans))
    for condition in _commonest_conditions(telling.filter(kind="alarm")):
        own = [row for row in rows if row.condition == condition]
        for limit_min in (None, usual_min):
            design = SuppressionDesign(trigger_tag=own[0].tag, trigger_condition=condition, suppress_for_min=limit_min)
            spans = union(trigger_spans(own, limit_min))
            yield _if_it_fits(group, DesignSchedule(design, trigger_spans=spans), spans)


def _possible_units(tag: str, rows: pl.DataFrame) -> Iterator[NewUnit]:
    """Each way in which a tag's rows could tell a mode."""
    logged_modes = _states(rows.filter(kind="operating_mode"), "condition")
    if logged_modes and all(_mode_name(mode) == mode for mode in logged_modes):
        yield NewUnit(tag, [mode.capitalize() for mode in logged_modes], [])
    if conditions := _states(rows.filter(pl.col("kind").is_in(STATUS_KINDS)), "condition"):
        yield from _unit_with(tag, "condition", conditions)
    for condition in _commonest_conditions(rows):
        own = rows.filter(condition=condition)
        for part in ("value", "text"):
            if states := _states(own, part):
                yield from _unit_with(tag, part, states, condition)
        if {"alarm", "return"} <= set(own["kind"]):
            active = ModeRule(mode="Active", tag=tag, event="alarm", condition=condition)
            normal = ModeRule(mode="Normal", tag=tag, event="return", condition=condition)
            yield NewUnit(tag, [active.mode, normal.mode], [active, normal])


def _commonest_conditions(rows: pl.DataFrame) -> list[str]:
    fitting = rows.filter(pl.col("condition").str.len_chars() <= MAX_MODE_LENGTH)
    counted = fitting.group_by("condition").len().sort("len", "condition", descending=[True, False])
    return counted["condition"].head(MAX_CONDITIONS).to_list()


def _states(rows: pl.DataFrame, part: str) -> list[str]:
    """The different cells in this column, or none if they are too few or too many to be modes."""
    fits_a_rule = pl.col(part).str.strip_chars().str.len_chars().is_between(1, MAX_TEXT_LENGTH)
    states = rows.filter(fits_a_rule)[part].unique(maintain_order=True).to_list()
    return states if 2 <= len(states) <= MAX_MODES else []


def _unit_with(tag: str, part: str, states: Sequence[str], condition: str = "") -> Iterator[NewUnit]:
    """The unit with a mode for each state, unless two would have one name."""
    modes = [_mode_name(state) for state in states]
    if len(set(map(fold, modes))) < len(modes):
        return
    rules = []
    for mode, state in zip(modes, states, strict=True):
        rules.append(ModeRule.model_validate({"mode": mode, "tag": tag, "condition": condition, part: state}))
    rules.sort(key=lambda rule: -len(rule.text))  # a text also fits any longer one that contains it
    yield NewUnit(tag, modes, rules)


def _mode_name(state: str) -> str:
    name = " ".join(re.sub(r"[;,=]", " ", state).split())
    has_letters = any(letter.isalpha() for letter in name)
    return (name if has_letters and not is_reserved(name) else f"State {name}")[:MAX_MODE_LENGTH].strip()


def _timeline_of(unit: NewUnit, rows: Sequence[SignalRow]) -> ModeTimeline:
    signal = ModeSignal(unit.name, unit.modes, unit.rules)
    changes = []
    for row in rows:
        if reading := signal.read(row):
            changes.append(ModeChange(row.time, *reading))
    return ModeTimeline(changes, LONGEST_STAY, unit.modes)


def _if_it_fits(group: Group, schedule: DesignSchedule, allowed: Sequence[Span]) -> Cause | None:
    authority = Authority(schedule)
    by_design = 0
    late = 0
    for span in group.spans:
        if authorisation := authorise(span, authority):
            by_design += not authorisation.unexcused_h
            late += authorisation.late_min is not None
    fit = Fit(by_design, late, len(group.spans) - by_design - late, 100 * _used(group, allowed))
    return Cause(schedule.design, fit) if fit.is_good else None


def _used(group: Group, spans: Sequence[Span]) -> float:
    """The share of these spans in which the group was suppressed, from its first suppression to its last."""
    within = CoveredTime(spans).inside(Span(group.spans[0].start, group.spans[-1].end))
    return within.within(union(group.spans)).length / within.length if within.length else 0
