"""What each KPI is called, how it is defined and what it should be. Pages, reports and the terminal all ask here."""

import operator
from collections import Counter
from collections.abc import Mapping
from typing import Literal, NamedTuple

from alarmreg.common.formatting import format_number
from alarmreg.register.policy import Policy
from alarmreg.register.thresholds import Targets, Thresholds
from assessments.kpis.analysis.rates import PERIODS_A_DAY
from assessments.kpis.results import Kpis

Status = Literal["pass", "fail", "unknown"]

COMPARISONS = {"at most": operator.le, "under": operator.lt}
DAYS_OF_DATA = 30
# EEMUA 191 asks for fewer than these at any one time.
STANDING_UNDER = 10
SHELVED_UNDER = 30
# From the lowest priority up. Any that a site has above these should each stay under the last.
PRIORITY_TARGETS_PCT = (80, 15, 5, 1)


class Scale(NamedTuple):
    """What EEMUA 191 calls a number of alarms. The first band that fits gives the reading."""

    bands: tuple[tuple[str, int, str], ...]  # the comparison, its limit and the reading
    above_all: str


EEMUA_AVERAGE = Scale(
    (
        ("under", 1, "very likely acceptable"),
        ("at most", 2, "manageable"),
        ("under", 5, "between manageable and too demanding"),
        ("at most", 10, "likely too demanding"),
    ),
    "very likely unacceptable",
)
EEMUA_UPSET = Scale(
    (
        ("under", 10, "manageable"),
        ("under", 20, "between manageable and hard to cope with"),
        ("at most", 100, "hard to cope with"),
    ),
    "excessive",
)


class KpiDefinition(NamedTuple):
    """The name and meaning of one KPI, and how it is compared with its target."""

    key: str  # in `Kpis`, and in `Targets` if the KPI has a comparison
    label: str
    text: str  # the fields of `Thresholds` may stand in braces
    comparison: str = ""
    unit: str = ""


DEFINITIONS = (
    KpiDefinition(
        "annunciated",
        "Annunciations",
        "Alarm events, less those that are log-only, flagged as suppressed, or between the logged start and end of a "
        "suppression, a time out of service or a shelve of up to {shelve_limit_h:g} hours.",
    ),
    KpiDefinition("hidden", "Not annunciated", "Alarm events that were logged but not annunciated."),
    KpiDefinition("per_hour", "Alarms an hour", "Annunciations for each covered hour.", "at most"),
    KpiDefinition("per_10min", "Alarms in 10 minutes", "Annunciations for each covered 10-minute period."),
    KpiDefinition(
        "per_day",
        "Alarms a day (2009)",
        "Annunciations for each 24 covered hours. It is from the 2009 edition of ISA-18.2.",
    ),
    KpiDefinition("peak_10min", "Peak in a period", "The most in one 10-minute period of the UTC clock.", "at most"),
    KpiDefinition("peak_sliding_10min", "Peak in any 10 minutes", "The most in any 10 minutes, wherever they start."),
    KpiDefinition(
        "periods_over_10_pct", "Periods over 10", "The share of covered periods that hold more than 10.", "under", "%"
    ),
    KpiDefinition(
        "hours_over_30_pct",
        "Hours over 30 (2009)",
        "The share of clock hours, wholly or partly covered, that hold more than 30. It is from the 2009 edition of ISA-18.2.",
        "under",
        "%",
    ),
    KpiDefinition(
        "floods",
        "Floods",
        "A flood begins with a period of more than {flood_start} and goes on while each next period is covered and "
        "holds {flood_end} or more.",
    ),
    KpiDefinition("flood_time_pct", "Time in flood", "The share of covered periods that are in a flood.", "under", "%"),
    KpiDefinition(
        "top10_pct",
        "Share of the top ten",
        "The share of annunciations that come from the ten most frequent alarms. It says little on a quiet console.",
        "at most",
        "%",
    ),
    KpiDefinition(
        "chattering_alarms",
        "Chattering alarms",
        "Alarms that annunciated {chatter_count} times in {chatter_within_s:g} seconds or less.",
        "at most",
    ),
    KpiDefinition(
        "fleeting_alarms",
        "Fleeting alarms",
        "Alarms that returned in under {fleeting_under_s:g} seconds, and did not annunciate again within "
        "{fleeting_alone_s:g} seconds before or after.",
        "at most",
    ),
    KpiDefinition(
        "stale_alarms",
        "Stale alarms",
        "Alarms with an episode of more than {stale_after_h:g} hours, any part of which is in the range.",
    ),
    KpiDefinition(
        "stale_on_a_day",
        "Most stale on a day",
        "The most alarms whose stale episodes reach into one UTC day.",
        "under",
    ),
)

COMPARISON_OF = {one.key: one.comparison for one in DEFINITIONS if one.comparison}


def meets_target(key: str, value: float | None, target: float) -> bool:
    """Whether a KPI meets its target. An unknown value meets none."""
    return value is not None and bool(COMPARISONS[COMPARISON_OF[key]](value, target))


class KpiResult(NamedTuple):
    """One KPI against its target."""

    key: str
    label: str
    definition: str
    value: float | None
    unit: str
    target: str  # in words; blank if the KPI has none
    limit: float | None
    status: Status | None  # None if the KPI has no target
    eemua: str = ""


class PriorityShare(NamedTuple):
    """One priority's share of the annunciations, beside its target."""

    priority: str
    annunciations: int
    share_pct: float | None
    target_pct: float | None
    target: str  # in words; blank for a priority that the site does not know


def compare_with_targets(figures: Kpis, targets: Targets, thresholds: Thresholds) -> list[KpiResult]:
    results = [_days_of_data(figures)]
    for definition in DEFINITIONS:
        results.append(_compare_with_target(definition, figures, targets, thresholds))
    return results


def _days_of_data(kpis: Kpis) -> KpiResult:
    days = kpis.covered_periods / PERIODS_A_DAY
    text = "The time that the journal covers, gaps left out. Every rate is taken over this time alone."
    status: Status = "pass" if days + 0.5 >= DAYS_OF_DATA else "fail"
    return KpiResult("covered_days", "Days of data", text, days, "", f"at least {DAYS_OF_DATA}", DAYS_OF_DATA, status)


def _compare_with_target(definition: KpiDefinition, kpis: Kpis, targets: Targets, thresholds: Thresholds) -> KpiResult:
    key, label, text, comparison, unit = definition
    # Without covered time a count of 0 says nothing.
    value = getattr(kpis, key) if kpis.covered_periods else None
    result = KpiResult(key, label, text.format(**thresholds.model_dump()), value, unit, "", None, None)
    if key in ("per_hour", "per_10min") and kpis.per_10min is not None:
        result = result._replace(eemua=eemua_average(kpis.per_10min))
    if not comparison:
        return result
    limit = getattr(targets, key)
    status = _status(key, value, limit)
    return result._replace(target=f"{comparison} {format_number(limit)}{unit}", limit=limit, status=status)


def _status(key: str, value: float | None, target: float) -> Status:
    if value is None:
        return "unknown"
    return "pass" if meets_target(key, value, target) else "fail"


def eemua_average(per_10min: float) -> str:
    """What EEMUA 191 calls this average rate."""
    return _reading(EEMUA_AVERAGE, per_10min)


def eemua_upset(first_10min: int) -> str:
    """What EEMUA 191 calls this many alarms in the first 10 minutes of an upset."""
    return _reading(EEMUA_UPSET, first_10min)


def _reading(scale: Scale, value: float) -> str:
    for comparison, limit, reading in scale.bands:
        if COMPARISONS[comparison](value, limit):
            return reading
    return scale.above_all


def priority_shares(mix: Mapping[str, int], policy: Policy) -> list[PriorityShare]:
    """`Kpis.priority_mix` under the site's priorities, lowest first, and then any names that it does not know."""
    counts = Counter(dict.fromkeys((priority.name for priority in policy.priorities), 0))
    for name, count in mix.items():
        counts[policy.priority_name(name)] += count
    total = counts.total()
    shares = []
    for name, count in counts.items():
        share_pct = 100 * count / total if total else None
        target_pct, target = _priority_target(policy.rank(name))
        shares.append(PriorityShare(name, count, share_pct, target_pct, target))
    return shares


def _priority_target(rank: int | None) -> tuple[float | None, str]:
    if rank is None:
        return None, ""
    *usual, rare = PRIORITY_TARGETS_PCT
    if rank < len(usual):
        return usual[rank], f"about {usual[rank]}%"
    return rare, f"under {rare}%"
