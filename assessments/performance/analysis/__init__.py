"""The ISA-18.2 and EEMUA 191 analysis of a journal. It needs Polars and no Django.

`History` reads what happened to each alarm over the whole journal, and `Measures` takes that over some covered time.
`Analysis` (for people) and `measure_window` (for verdicts) are the two ways in.
"""

from assessments.performance.analysis.console import Analysis, Month
from assessments.performance.analysis.definitions import PriorityShare, Reading, priority_shares, readings
from assessments.performance.analysis.delays import Replay, starting_point
from assessments.performance.analysis.suppression import Allowance, unauthorised
from assessments.performance.analysis.window import measure_window, verdict_window

__all__ = [
    "Allowance",
    "Analysis",
    "Month",
    "PriorityShare",
    "Reading",
    "Replay",
    "measure_window",
    "priority_shares",
    "readings",
    "starting_point",
    "unauthorised",
    "verdict_window",
]
