"""Human reliability methods for alarms as protection layers. Plain Python: no Django, no I/O.

Call a method as a typed function, or by name with `evaluate`. `METHODS` describes them all.

>>> result = time_curve(available_min=25, dead_time_min=2, t99_min=20)
>>> round(result.operator_pfd, 4), result.standing
(0.0199, 'paper')
"""

from hrmodels.errors import InvalidInputError
from hrmodels.fields import STANDINGS, Level, Levels, Result, Standing, levels_of
from hrmodels.layers.hardware import hardware_pfd, layer_pfd
from hrmodels.registry import FAMILIES, METHODS, Method, evaluate
from hrmodels.sparh.factors import ActionFactors, DiagnosisFactors
from hrmodels.sparh.worksheet import spar_h
from hrmodels.timing.curve import minimum_response_time, time_curve
from hrmodels.timing.timeline import process_safety_time, timeline

__all__ = [
    "FAMILIES",
    "METHODS",
    "STANDINGS",
    "ActionFactors",
    "DiagnosisFactors",
    "InvalidInputError",
    "Level",
    "Levels",
    "Method",
    "Result",
    "Standing",
    "evaluate",
    "hardware_pfd",
    "layer_pfd",
    "levels_of",
    "minimum_response_time",
    "process_safety_time",
    "spar_h",
    "time_curve",
    "timeline",
]
