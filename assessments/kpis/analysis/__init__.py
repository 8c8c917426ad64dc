"""The ISA-18.2 and EEMUA 191 analysis of a journal. It needs Polars and no Django.

`AlarmHistory` reads what happened to each alarm over the whole journal, and `Measures` takes that over some covered time.
`Analysis` (for people) and `measure_window` (for verdicts) are the two ways in.
"""

from assessments.kpis.analysis.console import Analysis, MonthKpis
from assessments.kpis.analysis.definitions import KpiResult, PriorityShare, compare_with_targets, priority_shares
from assessments.kpis.analysis.delays import DelayEffect, starting_point
from assessments.kpis.analysis.suppression import Allowance, unauthorised
from assessments.kpis.analysis.window import measure_window, verdict_window

__all__ = [
    "Allowance",
    "Analysis",
    "DelayEffect",
    "KpiResult",
    "MonthKpis",
    "PriorityShare",
    "compare_with_targets",
    "measure_window",
    "priority_shares",
    "starting_point",
    "unauthorised",
    "verdict_window",
]
