"""Where a site's philosophy departs from the defaults in a way that could earn a claim more credit."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from alarmreg.common.formatting import as_text, join_with_and
from alarmreg.names import CONDITION_SPELLINGS, canonical_condition
from alarmreg.register.policy import Policy

DEFAULT = Policy()

# A setting that is in none of these three may loosen the rules whichever way it is moved.
STRICTER_IF_HIGHER = {
    "min_available_min",
    "default_t99_min",
    "min_dead_time_min",
    "operator_floor_pfd",
    "band_floor_pfd",
    "safety_band_floor_pfd",
    "cap_pfd",
    "rationalized_pct",
}
STRICTER_IF_LOWER = {
    "max_bpcs_layers",
    "overload_per_hour",
    "attestation_months",
    "window_age_days",
    "most_annunciations",
    "too_often_fleeting",
    "per_hour",
    "flood_time_pct",
}
# These add to the default rules, or bear only on advice, which by default changes no outcome.
NEVER_LOOSER = {
    "gates",
    "caps",
    "extra_figures",
    "snapshot_age_days",
    "due_soon_days",
    "min_mart_min",
    "min_mart_field_min",
    "max_mart_share",
    "typed_pfd_interval_months",
    "max_demands_per_year",
    "max_flood_demands_pct",
    "min_flood_demands",
}
TARGETS_JUDGED_BY_DEFAULT = ("per_hour", "flood_time_pct")


class Deviation(NamedTuple):
    section: str  # a field of the policy
    setting: str  # a field or a key of that, or blank for the whole of it
    words: str


def deviations_of(policy: Policy) -> list[Deviation]:
    """The policy's deviations from the defaults. A site's spelling is one only if it redefines a usual spelling."""
    found = [
        *_looser_settings(policy, "limits", type(policy.limits).model_fields),
        *_looser_settings(policy, "targets", TARGETS_JUDGED_BY_DEFAULT),
        *_looser_settings(policy, "thresholds", type(policy.thresholds).model_fields),
    ]
    if policy.log_only_priorities:
        names = as_text(policy.log_only_priorities)
        found.append(Deviation("log_only_priorities", "", f"the site's log-only priorities, {names} (none by default)"))
    if not set(DEFAULT.classes) <= set(policy.classes):
        found.append(Deviation("classes", "", "the site's alarm classes, which depart from the default ones"))
    top = policy.priorities[-1].name
    if DEFAULT.rank(top) not in (None, len(DEFAULT.priorities) - 1):
        words = f"{top} being the site's top priority ({DEFAULT.priorities[-1].name} by default)"
        found.append(Deviation("priorities", "", words))
    if renamed := list(_priorities_with_another_meaning(policy)):
        found.append(
            Deviation("priorities", "", f"the site's reading of {join_with_and(renamed)}, which is not the default")
        )
    for spelling, condition in policy.condition_aliases.items():
        usual = canonical_condition(spelling)
        if usual in CONDITION_SPELLINGS and usual != canonical_condition(condition):
            words = f"the site's reading of the condition {spelling} as {condition} ({usual} by default)"
            found.append(Deviation("condition_aliases", spelling, words))
    return found


def _priorities_with_another_meaning(policy: Policy) -> Iterator[str]:
    for priority in policy.priorities:
        rank = DEFAULT.rank(priority.name)
        for alias in priority.aliases:
            if rank is not None and DEFAULT.rank(alias) not in (None, rank):
                yield f"the priority {alias} as {priority.name}"


def _looser_settings(policy: Policy, section: str, names: Iterable[str]) -> Iterator[Deviation]:
    chosen = getattr(policy, section)
    for name in names:
        value = getattr(chosen, name)
        default = getattr(getattr(DEFAULT, section), name)
        if value != default and _may_be_looser(name, value, default):
            title = type(chosen).model_fields[name].title
            words = f"the site's “{title}” of {as_text(value)} ({as_text(default) or 'blank'} by default)"
            if name == "shared_controllers":
                words = "the site's choice of CCPS approach B for shared controllers (IEC 61511 by default)"
            if name == "governing_methods" and "multipliers" in value and policy.multipliers.levels:
                words += f", with its own multiplier table from “{policy.multipliers.source}”"
            yield Deviation(section, name, words)


def _may_be_looser(name: str, value: Any, default: Any) -> bool:
    if name == "min_available_field_min":
        return bool(value < DEFAULT.limits.min_available_min)
    if name in STRICTER_IF_HIGHER:
        return bool(value < default)
    if name in STRICTER_IF_LOWER:
        return bool(value > default)
    if name == "governing_methods":
        return not set(default) <= set(value)
    return name not in NEVER_LOOSER


def without_deviations(policy: Policy, deviations: Iterable[Deviation]) -> Policy:
    """The policy with the default in place of each of these deviations."""
    for section, setting, _ in deviations:
        default = getattr(DEFAULT, section)
        if section == "condition_aliases":
            default = dict(policy.condition_aliases)
            default.pop(setting, None)
        elif setting:
            default = getattr(policy, section).model_copy(update={setting: getattr(default, setting)})
        elif section == "classes":  # the site's own go on counting, and the shorter interval holds
            default = (*default, *policy.classes)
        policy = policy.model_copy(update={section: default})
    return policy
