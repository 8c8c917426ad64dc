"""A replay or a plan in one sentence, and what to expect of a plan."""

from alarmreg.common.formatting import format_number, pluralize_count
from alarmreg.core.models import Console
from assessments.kpis.analysis.definitions import meets_target
from assessments.replay import Plan, Replay, TargetResult


def expected_per_hour(plan: Plan) -> float | None:
    """The rate to expect after a plan: today's, less the share that a plan made the same way saved on unseen time.

    It is never better than the plan's own rate.
    """
    if plan.unseen is None or plan.before.per_hour is None or plan.after.per_hour is None:
        return None
    return max(plan.before.per_hour * (1 - plan.unseen.cut_pct / 100), plan.after.per_hour)


def expected_misses(plan: Plan) -> list[TargetResult]:
    """The targets that bear on credit and that the plan reaches, but that are not to be expected on unseen time."""
    if plan.unseen is None:
        return []
    expected = plan.unseen.after.model_copy(update={"per_hour": expected_per_hour(plan)})
    misses = []
    for target in plan.targets:
        is_promised = target.bears_on_credit and target.line is not None
        if is_promised and not meets_target(target.key, getattr(expected, target.key), target.limit or 0):
            misses.append(target)
    return misses


def of_replay(console: Console, replay: Replay) -> str:
    before = format_number(replay.before.per_hour)
    if replay.after.annunciated == replay.before.annunciated:
        return f"{console} would stay at {before} alarms an hour"
    return f"{console} would go from {before} to {format_number(replay.after.per_hour)} alarms an hour"


def of_plan(console: Console, plan: Plan) -> str:
    before = format_number(plan.before.per_hour)
    if not plan.lines:
        return f"The plan has no work to offer for {console}, at {before} alarms an hour"
    after = format_number(plan.after.per_hour)
    headline = (
        f"{pluralize_count(len(plan.lines), 'line')} would take {console} from {before} to {after} alarms an hour"
    )
    expected = expected_per_hour(plan)
    return headline if expected is None else f"{headline}; expect about {format_number(expected)}"
