"""Human reliability methods for alarms as protection layers. Plain Python: no Django, no I/O.

Call a method as a typed function, or by name with `evaluate`. `METHODS` describes them all.

>>> result = time_curve(available_min=25, dead_time_min=2, t99_min=20)
>>> round(result.operator_pfd, 4), result.standing
(0.0199, 'paper')
"""

from hrmodels.bridges.drills import drill_result
from hrmodels.bridges.plans import drill_plan
from hrmodels.bridges.practice import PracticeFactors, practice_adjusted
from hrmodels.bridges.sampling import exact_drill_plan, z14_drill_plan
from hrmodels.bridges.screen import expert_screen
from hrmodels.cognitive.hcr import hcr, hcr_ore
from hrmodels.comparison.cream import cream
from hrmodels.comparison.heart import HeartCondition, heart
from hrmodels.comparison.slim import SlimAnchor, SlimFactor, slim
from hrmodels.custom.influence_network import Influence
from hrmodels.custom.influences import influence_diagram
from hrmodels.custom.multiplier_method import MultiplierRating, multipliers
from hrmodels.custom.multiplier_table import MultiplierLevel
from hrmodels.diagnosis.cues import Cue, critical_cue
from hrmodels.diagnosis.curves import therp, therp_response
from hrmodels.errors import InvalidInputError
from hrmodels.fields import STANDINGS, Level, Levels, Result, Standing, levels_of
from hrmodels.layers.category import response_category
from hrmodels.layers.hardware import GENERIC_HARDWARE, generic_hardware, hardware_pfd, layer_pfd
from hrmodels.layers.scenarios import SILS, event_tree, lopa
from hrmodels.lognormal import SIGMAS
from hrmodels.registry import FAMILIES, METHODS, Method, evaluate
from hrmodels.sparh.factors import ActionFactors, DiagnosisFactors
from hrmodels.sparh.suggestions import spar_h_dependency, spar_h_time
from hrmodels.sparh.worksheet import spar_h
from hrmodels.timing.curve import minimum_response_time, time_curve
from hrmodels.timing.human_factors import (
    ATTENDANCE,
    DiagnosisDelays,
    IdentificationDelays,
    NoticingDelays,
    dead_time,
    human_factors_time,
)
from hrmodels.timing.sufficiency import time_sufficiency
from hrmodels.timing.timeline import process_safety_time, timeline

__all__ = [
    "ATTENDANCE",
    "FAMILIES",
    "GENERIC_HARDWARE",
    "METHODS",
    "SIGMAS",
    "SILS",
    "STANDINGS",
    "ActionFactors",
    "Cue",
    "DiagnosisDelays",
    "DiagnosisFactors",
    "HeartCondition",
    "IdentificationDelays",
    "Influence",
    "InvalidInputError",
    "Level",
    "Levels",
    "Method",
    "MultiplierLevel",
    "MultiplierRating",
    "NoticingDelays",
    "PracticeFactors",
    "Result",
    "SlimAnchor",
    "SlimFactor",
    "Standing",
    "cream",
    "critical_cue",
    "dead_time",
    "drill_plan",
    "drill_result",
    "evaluate",
    "event_tree",
    "exact_drill_plan",
    "expert_screen",
    "generic_hardware",
    "hardware_pfd",
    "hcr",
    "hcr_ore",
    "heart",
    "human_factors_time",
    "influence_diagram",
    "layer_pfd",
    "levels_of",
    "lopa",
    "minimum_response_time",
    "multipliers",
    "practice_adjusted",
    "process_safety_time",
    "response_category",
    "slim",
    "spar_h",
    "spar_h_dependency",
    "spar_h_time",
    "therp",
    "therp_response",
    "time_curve",
    "time_sufficiency",
    "timeline",
    "z14_drill_plan",
]
