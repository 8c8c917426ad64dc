"""What a new philosophy would mean for the alarms in use. It rewrites none of them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.db.models.functions import Coalesce

from alarmreg.core.models import Site
from alarmreg.names import fold
from alarmreg.register.models import AlarmRevision
from alarmreg.register.policy import Policy
from alarmreg.register.severities import is_among, severity_rank


class PriorityMove(NamedTuple):
    """An alarm to which the new matrix would give another priority."""

    alarm_id: int
    alarm: str
    priority: str  # its own, which stays
    matrix_before: str | None
    matrix_after: str | None


class NameChange(NamedTuple):
    """A name that alarms carry, and that would mean something else."""

    field: str
    name: str
    alarms: int
    effect: str


@dataclass(frozen=True)
class PhilosophyImpact:
    """All that a new philosophy would mean for the alarms in use."""

    priorities: list[PriorityMove]
    names: list[NameChange]


def impact_of(site: Site, old: Policy, new: Policy) -> PhilosophyImpact:
    of_record = site.alarms.filter(retired=False).values(revision=Coalesce("approved", "latest"))
    revisions = AlarmRevision.objects.filter(pk__in=of_record).order_by("record")
    return PhilosophyImpact(list(_priority_moves(revisions, old, new)), list(_name_changes(revisions, old, new)))


def _priority_moves(revisions: QuerySet[Any], old: Policy, new: Policy) -> Iterator[PriorityMove]:
    rows = revisions.exclude(severity="").values_list(
        "record", "record__tag", "record__condition", "priority", "severity", "time_to_respond_min"
    )
    for pk, tag, condition, priority, *cell in rows:
        before = old.matrix_priority(*cell)
        after = new.matrix_priority(*cell)
        if (before and new.priority_name(before)) != after:  # a new name that keeps the old as an alias moves nothing
            yield PriorityMove(pk, f"{tag} {condition}".strip(), priority, before, after)


def _name_changes(revisions: QuerySet[Any], old: Policy, new: Policy) -> Iterator[NameChange]:
    effects = {
        "priority": _effect_on_priority,
        "classes": _effect_on_class,
        "severity": _effect_on_severity,
        "category": _effect_on_category,
    }
    for field, effect_on in effects.items():
        alarm_counts = Counter[str]()
        for value, severities in revisions.values_list(field, "severities"):
            alarm_counts.update(_names_in(field, value, severities))
        for name, count in alarm_counts.most_common():
            if effect := effect_on(name, old, new):
                yield NameChange(field, name, count, effect)


def _names_in(field: str, value: Any, severities: dict[str, str]) -> list[str]:
    """The names that one alarm has in a field, with those among its severities by category."""
    if field == "classes":
        return list(value)
    by_category = {"category": list(severities), "severity": list(severities.values())}
    return list(dict.fromkeys([value, *by_category.get(field, ())]))


def _effect_on_priority(name: str, old: Policy, new: Policy) -> str:
    before = old.rank(name)
    after = new.rank(name)
    if new.is_log_only(name):
        return "" if old.is_log_only(name) else "It would be log-only: these alarms would not count as annunciated."
    if after is None and (before is not None or old.is_log_only(name)):
        return "They would keep a priority that has no rank. To rename it, keep the old name under “Also written”."
    if before is None or after is None:
        return ""
    effects = []
    if new.priority_name(name) != old.priority_name(name):
        effects.append(f"It would be read as {new.priority_name(name)}.")
    was_highest = before == len(old.priorities) - 1
    is_highest = after == len(new.priorities) - 1
    if is_highest and not was_highest:
        effects.append("It would be the highest priority.")
    if was_highest and not is_highest:
        effects.append("It would no longer be the highest priority.")
    return " ".join(effects)


def _effect_on_class(name: str, old: Policy, new: Policy) -> str:
    if not old.classes_named([name]):
        return ""
    if not new.classes_named([name]):
        return "They would keep the name, but lose its intervals and its rule on shelving. Move them to another class."
    if old.is_highly_managed([name]) and not new.is_highly_managed([name]):
        return "It would no longer be highly managed, so other approvers could approve their own changes to unclaimed ones."
    return ""


def _effect_on_severity(name: str, old: Policy, new: Policy) -> str:
    if _is_dropped(name, old.severities, new.severities):
        return "The matrix would give them no priority."
    for milder in old.severities[: severity_rank(name, old)]:
        is_overtaken = is_among(milder, new.severities) and severity_rank(milder, new) > severity_rank(name, new)
        if is_overtaken and is_among(name, old.severities):
            return f"It would be milder than {milder}. An alarm that has both keeps its worst until they are edited."
    return ""


def _effect_on_category(name: str, old: Policy, new: Policy) -> str:
    is_dropped = _is_dropped(name, old.categories, new.categories)
    return "They would keep a category that is no longer offered." if is_dropped else ""


def _is_dropped(name: str, old: tuple[str, ...], new: tuple[str, ...]) -> bool:
    return fold(name) in map(fold, old) and fold(name) not in map(fold, new)
