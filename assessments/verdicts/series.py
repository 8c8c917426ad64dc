"""The numbers behind a verdict's pictures. Pages draw them with Plotly and reports with Typst."""

from typing import NamedTuple

import hrmodels
from assessments.verdicts.judge import Judgement

CURVE_POINTS = 120


class Segment(NamedTuple):
    label: str
    start: float
    size: float


class Curve(NamedTuple):
    available_min: list[float]
    operator_pfd: list[float]
    point: tuple[float, float]  # this claim
    allowed_pfd: float | None  # what the claim leaves for the operator, if anything


def stacked(sizes: dict[str, float]) -> list[Segment]:
    segments, start = [], 0.0
    for label, size in sizes.items():
        if size > 0:
            segments.append(Segment(label, start, size))
            start += size
    return segments


def timeline_rows(judgement: Judgement) -> dict[str, list[Segment]]:
    """The minutes from the setpoint on: as they are, and as the claim needs them."""
    times = judgement.timeline
    if times.dead_time_min is None or times.action_time_min is None:
        return {}
    delays = {"Delays": times.sensor_delay_min + times.on_delay_min, "Dead time": times.dead_time_min}
    acting = {"Action": times.action_time_min, "Process reaction": times.process_reaction_min}
    rows = {"Available": judgement.available_min, "Needed": judgement.required_min}
    return {
        row: stacked({**delays, "Diagnosis": minutes - times.dead_time_min, **acting})
        for row, minutes in rows.items()
        if minutes is not None and judgement.available_min is not None
    }


def allowed_operator_pfd(judgement: Judgement) -> float | None:
    rest = judgement.budget.without_operator
    return judgement.claimed_pfd - rest if rest is not None and rest < judgement.claimed_pfd else None


def curve(judgement: Judgement) -> Curve | None:
    dead_min, t99_min = judgement.timeline.dead_time_min, judgement.timeline.t99_min
    if dead_min is None or judgement.available_min is None:
        return None

    def pfd_at(minutes: float) -> float:
        return hrmodels.time_curve(available_min=minutes, dead_time_min=dead_min, t99_min=t99_min).operator_pfd

    available_min, knee_min = max(judgement.available_min, 0), dead_min + t99_min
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
    return stacked({**{label: pfd or 0 for label, pfd in parts.items()}, "Hidden": budget.hidden_share})
