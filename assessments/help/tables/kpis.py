"""The KPIs, lists and usual settings of a console, in the words that its pages use."""

from alarmreg.common.formatting import format_number, join_with_and
from alarmreg.register.thresholds import Targets, Thresholds
from assessments.help.tables.markdown import code, table
from assessments.kpis.analysis.definitions import (
    DAYS_OF_DATA,
    DEFINITIONS,
    EEMUA_AVERAGE,
    EEMUA_UPSET,
    PRIORITY_TARGETS_PCT,
    Scale,
)
from assessments.kpis.analysis.delays import STARTING_POINTS
from assessments.kpis.analysis.rates import PERIODS_A_DAY
from assessments.performance import tables

LISTS = (
    tables.BAD_ACTORS,
    tables.CHATTERING,
    tables.POSSIBLY_STALE,
    tables.STANDING,
    tables.SHELVED,
    tables.UNAUTHORISED,
    tables.FLOODS,
    tables.PAIRS,
    tables.UNREGISTERED,
    tables.SHIFTS,
    tables.TREND,
)


def console_kpis() -> str:
    thresholds = Thresholds().model_dump()
    targets = Targets()
    rows = [("Covered periods", code("covered_periods"), f"A day has {PERIODS_A_DAY}.", f"{DAYS_OF_DATA} days")]
    for kpi in DEFINITIONS:
        target = ""
        if kpi.comparison:
            target = f"{kpi.comparison} {format_number(getattr(targets, kpi.key))}{kpi.unit}"
        rows.append((kpi.label, code(kpi.key), kpi.text.format(**thresholds), target))
    rows.append((tables.PRIORITIES.title, code("priority_mix"), tables.PRIORITIES.about, _priority_targets()))
    return table(("KPI", "Key", "Definition", "Default target"), rows)


def _priority_targets() -> str:
    *usual, rare = PRIORITY_TARGETS_PCT
    shares = join_with_and([f"{share}%" for share in usual])
    return f"about {shares}, and any higher priority under {rare}%"


def eemua_average() -> str:
    return _scale("Average in 10 minutes", EEMUA_AVERAGE)


def eemua_upset() -> str:
    return _scale("First 10 minutes of a flood", EEMUA_UPSET)


def _scale(measure: str, scale: Scale) -> str:
    rows = [(f"{comparison} {limit}", reading) for comparison, limit, reading in scale.bands]
    rows.append(("more", scale.above_all))
    return table((measure, "Reading"), rows)


def alarm_statistics() -> str:
    rows = [(column.label, column.meaning) for column in tables.BAD_ACTORS.columns if column.meaning]
    return table(("Statistic", "Meaning"), rows)


def lists() -> str:
    return "\n".join(f"- **{listed.title}.** {listed.described_in_full(Thresholds())}" for listed in LISTS)


def usual_settings() -> str:
    rows = []
    for letter, usual in STARTING_POINTS.items():
        rows.append((letter, usual.signal, f"{usual.deadband_pct:g}%", f"{usual.delay_s:g} s"))
    return table(("The tag's first letter", "Signal", "Usual deadband", "Usual delay"), rows)
