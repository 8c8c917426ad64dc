"""The names that control systems give to an alarm's settings, such as `PVHIALM.TP` and `HI_HI_LIM`."""

import re
from functools import lru_cache
from typing import NamedTuple

from alarmreg.journal.events import EVERY_CONDITION, SettingName
from alarmreg.names import CONDITION_SPELLINGS, canonical_condition, fold

# How a parameter's name ends, without its punctuation.
ENDINGS: dict[SettingName, str] = {
    "setpoint": r"TP|LIM|LIMIT|TRIPPOINT|THRESHOLD|SETPOINT|SP",
    "priority": r"PR|PRI|PRIO|PRIORITY|SEVERITY",
    "off_delay_s": r"TMO|OFFDELAY(?:TIME)?|DELAYOFF|OFFDLY",
    "on_delay_s": r"TM|ONDELAY(?:TIME)?|DELAYON|ONDLY|DELAY|MINDURATION(?:PRE)?",
    "deadband": r"DB|HYS|HYST|HYSTERESIS|DEADBAND",
}
_ENDING_GROUPS = "|".join(f"(?P<{setting}>{ending})" for setting, ending in ENDINGS.items())
PARAMETER = re.compile(f"(?:ALM|ALARM)?(?P<condition>.*?)(?:{_ENDING_GROUPS})")
SEPARATOR = re.compile(r"[./:\\]")
VALUE_FIELD = re.compile(r"\.(?:[AF]_)?CV$")  # DeltaV's `current value`

# What belongs to the loop and not to its alarms. These have limits of their own.
LOOP_PARAMETERS = {"SP", "LSP", "RSP", "SV", "OP", "OUT", "OUTPUT", "MV", "CO", "MODE", "MODEATTR", "TARGET"}
TUNING_PARAMETERS = {"PV", "GAIN", "RESET", "RATE", "BIAS", "RATIO", "K", "T1", "T2"}


class Parameter(NamedTuple):
    setting: SettingName
    condition: str  # "" if the name does not say


WHOLE_NAMES = {
    "PH": Parameter("setpoint", "HI"),  # Yokogawa
    "PL": Parameter("setpoint", "LO"),
    "ALARMHYS": Parameter("deadband", EVERY_CONDITION),  # DeltaV
    "PVALDB": Parameter("deadband", EVERY_CONDITION),  # Honeywell
}


def parts_of(path: str) -> list[str]:
    return SEPARATOR.split(VALUE_FIELD.sub("", fold(path)))


@lru_cache(maxsize=2**14)
def is_standard_condition(condition: str) -> bool:
    return canonical_condition(condition) in CONDITION_SPELLINGS


def is_loop_parameter(path: str) -> bool:
    """Whether a parameter is the control loop's and not an alarm's, such as `MODE`, `pida.sp` or `PID1/SP_HI_LIM`."""
    parts = parts_of(path)
    return parts[-1] in TUNING_PARAMETERS or any(part.partition("_")[0] in LOOP_PARAMETERS for part in parts)


def parameter_named(name: str) -> Parameter | None:
    """The parameter that this is the whole name of: a usual condition, or none, and then a setting."""
    key = re.sub(r"[\W_]", "", fold(name))
    if key in WHOLE_NAMES:
        return WHOLE_NAMES[key]
    match = PARAMETER.fullmatch(key)
    if not match or key in LOOP_PARAMETERS:
        return None
    setting = next(setting for setting in ENDINGS if match[setting])
    if not match["condition"]:
        return Parameter(setting, "")
    return (
        Parameter(setting, canonical_condition(match["condition"]))
        if is_standard_condition(match["condition"])
        else None
    )


@lru_cache(maxsize=2**14)
def parameter_at_end_of(path: str) -> tuple[str, Parameter] | None:
    """The parameter that a path such as `LI-101.DACA.PVHIALM.TP` ends in, and what stands before it."""
    path = VALUE_FIELD.sub("", fold(path))
    starts = [0, *(separator.end() for separator in SEPARATOR.finditer(path))]
    for start in starts:
        owner = path[: max(start - 1, 0)]
        if parameter := parameter_named(path[start:]):
            return None if parts_of(owner)[-1] in LOOP_PARAMETERS else (owner, parameter)
    return None


def parameter_in_text(text: str) -> Parameter | None:
    """The first run of words that names a condition and its setting, as in `High alarm limit changed`."""
    words = re.findall(r"[^\W_]+", fold(text))[:30]
    for start, word in enumerate(words):
        if word not in ("PV", "DEV", "DV") and not is_standard_condition(word):
            continue
        for end in range(start + 2, min(start + 5, len(words)) + 1):
            parameter = parameter_named("".join(words[start:end]))
            if parameter and parameter.condition:
                return None if start and words[start - 1] in LOOP_PARAMETERS else parameter
    return None
