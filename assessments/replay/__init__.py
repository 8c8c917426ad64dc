"""Replay of a console's journal under a changed design, and the plan of work that brings it towards its targets.

Both start from an `Analysis` that was made under the same policy, such as `ConsoleRange.analysis`. Both give pydantic
models that survive JSON, take a `progress(share, doing)` callback, and raise `InputError` for what they will not do.

    design = Design(changes=[Change(tag="FI-1", condition="HI", off_delay_s=30)])
    result = replay(analysis, design, policy=policy)

    work = plan(analysis, PlanOptions(changes=20), policy=policy, guard=guard_for(console))
    work.design  # all of its lines as one design, for `replay` or `design_as_csv`

To strike or change lines, call `plan` again with `PlanOptions.struck` and `PlanOptions.fixed`.

A `Guard` tells the planner which alarms are protected, and how each IPL claim would be judged. `site_guard.guard_for`
makes one from a site's record. That module alone needs Django, so it is not imported here.
"""

from assessments.replay.comparison import replay
from assessments.replay.design import Change, Design
from assessments.replay.design_file import design_as_csv, read_design
from assessments.replay.guard import ClaimStatus, Guard
from assessments.replay.planning.options import WORK_LABELS, FixedLine, PlanOptions, StruckLine, Work
from assessments.replay.planning.planner import plan
from assessments.replay.planning.results import ClaimResult, Plan, PlanLine, TargetResult, UnseenResult
from assessments.replay.results import AlarmComparison, FloodComparison, KpiComparison, RateComparison, Replay

__all__ = [
    "WORK_LABELS",
    "AlarmComparison",
    "Change",
    "ClaimResult",
    "ClaimStatus",
    "Design",
    "FixedLine",
    "FloodComparison",
    "Guard",
    "KpiComparison",
    "Plan",
    "PlanLine",
    "PlanOptions",
    "RateComparison",
    "Replay",
    "StruckLine",
    "TargetResult",
    "UnseenResult",
    "Work",
    "design_as_csv",
    "plan",
    "read_design",
    "replay",
]
