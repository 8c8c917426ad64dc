"""The ISA-18.2 and EEMUA 191 analysis of a journal. It needs Polars and no Django."""

from assessments.performance.analysis.console import Analysis
from assessments.performance.analysis.window import console_evidence, verdict_window

__all__ = ["Analysis", "console_evidence", "verdict_window"]
