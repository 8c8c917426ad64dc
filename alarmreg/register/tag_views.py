"""Reading an alarm beside the others of its tag, for their operating limits and the order of their setpoints."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, Literal, TypeVar

from alarmreg.core.models import Site
from alarmreg.names import canonical_condition
from alarmreg.register.models import Alarm, policy_of
from alarmreg.register.operating_limits import LIMIT_FIELDS, TagAlarm, TagView
from alarmreg.register.policy import Policy
from alarmreg.register.setpoint_warnings import warnings_of

Key = TypeVar("Key")
Which = Literal["latest", "approved", "of_record"]

SETTINGS = tuple(name for name in TagAlarm.model_fields if name != "condition")


def tag_alarm(condition: str, revision: Any, policy: Policy) -> TagAlarm:
    """An alarm as this revision has it."""
    settings = {name: getattr(revision, name) for name in SETTINGS}
    return TagAlarm(condition=canonical_condition(condition, policy.condition_aliases), **settings)


def tag_view(alarm: Alarm, which: Which, policy: Policy) -> TagView:
    """The alarm and the others of its tag, each at that revision. Beside an approved alarm, no draft counts."""
    if which == "of_record":
        which = "approved" if alarm.approved_id else "latest"
    in_use = Alarm.objects.filter(site=alarm.site_id, tag_key=alarm.tag_key, **{f"{which}__retires": False})
    others = []
    for other in in_use.exclude(pk=alarm.pk).select_related(which):
        others.append(tag_alarm(other.condition, getattr(other, which), policy))
    return TagView(tag_alarm(alarm.condition, getattr(alarm, which), policy), others)


def warnings_among(alarms: Mapping[Key, TagAlarm]) -> Iterator[tuple[Key, list[str]]]:
    """Each of one tag's alarms that has warnings, with them."""
    for key, alarm in alarms.items():
        others = [other for other in alarms.values() if other is not alarm]
        if (others or alarm.stated_limits) and (warnings := warnings_of(TagView(alarm, others))):
            yield key, warnings


def alarms_with_warnings(site: Site) -> list[int]:
    """The ids of the alarms whose latest revision has a setpoint warning."""
    aliases = policy_of(site).condition_aliases
    columns = [f"latest__{name}" for name in SETTINGS]
    rows = site.alarms.filter(latest__retires=False).order_by()
    rows = rows.exclude(latest__mode_setpoints={}, **{f"latest__{name}": None for name in ("setpoint", *LIMIT_FIELDS)})
    by_tag: dict[str, dict[int, TagAlarm]] = defaultdict(dict)
    for pk, tag, condition, *values in rows.values_list("pk", "tag_key", "condition", *columns):
        settings = dict(zip(SETTINGS, values, strict=True))
        by_tag[tag][pk] = TagAlarm(condition=canonical_condition(condition, aliases), **settings)
    ids: list[int] = []
    for alarms in by_tag.values():
        ids.extend(pk for pk, _ in warnings_among(alarms))
    return ids
