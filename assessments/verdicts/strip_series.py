"""The strip chart of a unit's modes against an alarm's availability, as data. Pages and reports draw it alike."""

from collections.abc import Iterable
from datetime import datetime
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo

from alarmreg.common.formatting import format_rounded_up
from alarmreg.common.spans import Span
from assessments.kpis.analysis.covered_time import CoveredTime
from assessments.verdicts.judge import Snapshot
from assessments.verdicts.judge.mode_facts import LateRelease, Strip
from assessments.verdicts.judge.mode_words import is_over_exposed_time, late_releases

BarKind = Literal["exposed", "not_exposed", "unknown", "not_covered", "not_counted", "counted"]
BAR_LABELS: dict[BarKind, str] = {
    "exposed": "Exposed",
    "not_exposed": "Not exposed",
    "unknown": "Mode unknown, so exposed",
    "not_covered": "No journal",
    "not_counted": "Unavailable, not counted",
    "counted": "Unavailable, counted",
}
LATE_LANE = "Released late"


class Bar(NamedTuple):
    kind: BarKind
    span: Span


class Lane(NamedTuple):
    label: str
    bars: list[Bar]


class StripChart(NamedTuple):
    """One lane for each mode, and then the alarm's. Late releases are marked on a lane below them."""

    title: str
    span: Span
    zone: ZoneInfo
    lanes: list[Lane]
    late: tuple[LateRelease, ...]
    note: str

    @property
    def worst_release(self) -> LateRelease | None:
        """The release that came furthest behind its time, which gets a label."""
        return max(self.late, key=lambda release: release.late_min, default=None)

    def share(self, instant: datetime) -> float:
        """How far across the chart an instant lies, from 0 to 1."""
        return (instant - self.span.start) / (self.span.end - self.span.start)

    def release_label(self, release: LateRelease) -> str:
        return f"{format_rounded_up(release.late_min)} min late, {release.due.astimezone(self.zone):%Y-%m-%d %H:%M}"


def strip_chart(snapshot: Snapshot) -> StripChart | None:
    """None unless the alarm has an approved unit and its console a journal."""
    strip = snapshot.exposure.strip if snapshot.exposure else None
    if strip is None or strip.end <= strip.start:
        return None
    lanes = _mode_lanes(snapshot, strip)
    if strip.not_covered:
        lanes.append(Lane("No journal", _bars("not_covered", strip.not_covered)))
    not_counted = CoveredTime(strip.unavailable).without(strip.counted).spans
    lanes.append(Lane("Alarm unavailable", [*_bars("not_counted", not_counted), *_bars("counted", strip.counted)]))
    return StripChart(
        title=f"The mode of {snapshot.alarm.mode_unit} against the alarm's availability",
        span=Span(strip.start, strip.end),
        zone=ZoneInfo(snapshot.time_zone),
        lanes=lanes,
        late=strip.late,
        note=_note(snapshot, strip),
    )


def _mode_lanes(snapshot: Snapshot, strip: Strip) -> list[Lane]:
    """The modes that occur, in the unit's order, and then the unknown one. No mode is drawn where no journal is."""
    unit_modes = snapshot.unit.modes if snapshot.unit else ()
    bars: dict[str | None, list[Bar]] = {mode: [] for mode in (*unit_modes, None)}
    for period in strip.periods:
        kind: BarKind = "exposed" if period.is_exposed or not is_over_exposed_time(snapshot) else "not_exposed"
        covered = CoveredTime([Span(period.start, period.end)]).without(strip.not_covered).spans
        bars.setdefault(period.mode, []).extend(_bars(kind if period.mode else "unknown", covered))
    lanes = [Lane(mode or "Mode unknown", bars[mode]) for mode in bars]
    return [lane for lane in lanes if lane.bars]


def _bars(kind: BarKind, spans: Iterable[Span]) -> list[Bar]:
    return [Bar(kind, span) for span in spans]


def _note(snapshot: Snapshot, strip: Strip) -> str:
    sentences = [late_releases(snapshot) or "The journal shows no late release."]
    measured_from = snapshot.exposure.start if snapshot.exposure else None
    if measured_from and measured_from < strip.start:
        sentences.append(f"The chart shows only the end of the time measured, from {snapshot.day_of(strip.start)}.")
    return " ".join(sentences)
