"""The numbers behind a verdict's pictures. Pages draw them with Plotly and reports with Typst."""

from typing import NamedTuple

import hrmodels
from alarmreg.common.formatting import format_number, format_rounded_up
from assessments.verdicts.judge import Judgement, Snapshot
from assessments.verdicts.judge.methods import read
from assessments.verdicts.judge.outcome import checks_with, is_within
from assessments.verdicts.remedies.search import calculation_only
from assessments.verdicts.remedies.steps import with_claim
from hrmodels.diagnosis.cues import CriticalCue

CURVE_POINTS = 120
CUSTOMARY_MIN = 20


class Segment(NamedTuple):
    label: str
    start: float
    size: float


class Curve(NamedTuple):
    available_min: list[float]
    operator_pfd: list[float]
    point: tuple[float, float]  # this claim
    allowed_pfd: float | None  # what the claim leaves for the operator, if anything


class MethodPoint(NamedTuple):
    title: str
    operator_pfd: float
    governs: bool
    supports: bool | None  # whether it fits what is left for the operator; None while the hardware is unknown


class Comparison(NamedTuple):
    points: list[MethodPoint]  # those that govern first, then the worst first
    allowed_pfd: float | None
    customary_pfd: float | None  # for the whole layer, by the 20-minute rule
    customary_says: str


class SupportedCurve(NamedTuple):
    available_min: list[float]
    supported_pfd: list[float]
    point: tuple[float, float]  # this claim
    claimed_pfd: float
    gates_aside: bool  # another gate fails or lacks an input, and the curve is drawn as if it passed


def stacked(sizes: dict[str, float]) -> list[Segment]:
    segments = []
    start = 0.0
    for label, size in sizes.items():
        if size > 0:
            segments.append(Segment(label, start, size))
            start += size
    return segments


def format_segment_size(row: str, size: float) -> str:
    """A segment's value, rounded as the sentences round its row."""
    return format_rounded_up(size) if row in ("Needed", "Calculated") else format_number(size)


def timeline_rows(judgement: Judgement) -> dict[str, list[Segment]]:
    """The minutes from the setpoint on: as they are, and as the claim needs them."""
    times = judgement.timeline
    if times.dead_time_min is None or times.action_time_min is None or judgement.available_min is None:
        return {}
    delays = {"Delays": times.sensor_delay_min + times.on_delay_min, "Dead time": times.dead_time_min}
    acting = {"Action": times.action_time_min, "Process reaction": times.process_reaction_min}
    rows = {}
    for row, minutes in (("Available", judgement.available_min), ("Needed", judgement.required_min)):
        if minutes is not None:
            rows[row] = stacked({**delays, "Diagnosis": minutes - times.dead_time_min, **acting})
    return rows


def allowed_operator_pfd(judgement: Judgement) -> float | None:
    rest = judgement.budget.without_operator
    return judgement.claimed_pfd - rest if rest is not None and rest < judgement.claimed_pfd else None


def curve(judgement: Judgement) -> Curve | None:
    dead_min = judgement.timeline.dead_time_min
    t99_min = judgement.timeline.t99_min
    if dead_min is None or judgement.available_min is None:
        return None

    def pfd_at(minutes: float) -> float:
        return hrmodels.time_curve(available_min=minutes, dead_time_min=dead_min, t99_min=t99_min).operator_pfd

    available_min = max(judgement.available_min, 0)
    knee_min = dead_min + t99_min
    # The curve is flat past T99, so the points go where it bends.
    minutes = [
        *(knee_min * step / CURVE_POINTS for step in range(CURVE_POINTS + 1)),
        1.15 * max(knee_min, available_min),
    ]
    return Curve(
        minutes, [pfd_at(at) for at in minutes], (available_min, pfd_at(available_min)), allowed_operator_pfd(judgement)
    )


def budget_parts(judgement: Judgement) -> list[Segment]:
    budget = judgement.budget
    if budget.calculated is None:
        return []
    parts = {"Alarm": budget.alarm_pfd, "Operator": budget.operator_pfd, "Response": budget.response_pfd}
    return stacked({**{label: pfd or 0 for label, pfd in parts.items()}, "Unavailable": budget.hidden_share})


def comparison(judgement: Judgement) -> Comparison | None:
    if not judgement.methods:
        return None
    rest = judgement.budget.without_operator
    available_min = judgement.available_min
    points = []
    for method in sorted(judgement.methods, key=lambda method: (not method.governs, -method.operator_pfd)):
        supports = None if rest is None else is_within(rest + method.operator_pfd, judgement.claimed_pfd)
        points.append(MethodPoint(method.title, method.operator_pfd, method.governs, supports))
    if available_min is None:
        return Comparison(points, allowed_operator_pfd(judgement), None, "")
    # Custom looks at the time alone, so every other condition of a normal response is taken as met.
    pfd = hrmodels.response_category(
        available_min=available_min, ample_indication=True, trained=True, always_attended=True, drilled=False
    ).operator_pfd
    granted = f"granted the whole layer {pfd:g}, as over" if pfd < 1 else "given no credit, as no more than"
    says = f"The customary rule would have {granted} {CUSTOMARY_MIN} minutes are available."
    return Comparison(points, allowed_operator_pfd(judgement), pfd, says)


def supported_curve(snapshot: Snapshot, judgement: Judgement) -> SupportedCurve | None:
    """The judge's own calculation at other process safety times, with the band's floor and any failed cap."""
    times = judgement.timeline
    available_min = judgement.available_min
    if available_min is None or times.dead_time_min is None or judgement.budget.calculated is None:
        return None
    spent_min = (times.process_safety_time_min or 0) - available_min
    caps = checks_with(judgement.checks, "cap", "fail")

    def supported_at(minutes: float) -> float:
        return calculation_only(with_claim(snapshot, process_safety_time_min=spent_min + minutes), caps)[1]

    here_min = max(available_min, 0)
    knee_min = times.dead_time_min + times.t99_min
    steps = CURVE_POINTS // 2
    end_min = 1.15 * max(knee_min, here_min, CUSTOMARY_MIN)
    points_min = {here_min}
    for step in range(steps + 1):
        points_min.add(knee_min * step / steps)  # closer together where the time curve bends
        points_min.add(end_min * step / steps)
    minutes = sorted(points_min)
    gates = [check for check in judgement.checks if check.kind == "gate"]
    others = [check for check in gates if check.id != "time_available"]
    return SupportedCurve(
        minutes,
        [supported_at(at) for at in minutes],
        (here_min, supported_at(here_min)),
        judgement.claimed_pfd,
        any(check.status in ("fail", "missing") for check in others),
    )


def cue_timeline(snapshot: Snapshot, judgement: Judgement) -> CriticalCue | None:
    """The result of the claim's critical-cue worksheet, if it has one: its cues and the time for diagnosis."""
    reading = read("critical-cue", snapshot, judgement.timeline)
    return reading.result if reading and isinstance(reading.result, CriticalCue) else None
