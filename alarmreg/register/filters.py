"""Searching, filtering and sorting the register, alike for its page and for REST."""

import json
from typing import Any

import django_filters
from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, When

from alarmreg.core.filters import RecordFilterSet, YesNoFilter
from alarmreg.names import fold
from alarmreg.register.models import Alarm, AlarmRevision, policy_of
from alarmreg.register.search_index import ALARM_INDEX, REVISION_INDEX, alarms_that_may_match
from alarmreg.register.table import COLUMNS, IDENTITY
from alarmreg.register.tag_views import alarms_with_warnings

_ALL_COLUMNS = (*IDENTITY, *COLUMNS.values())
SORT_FIELDS = {column.name: column.order for column in _ALL_COLUMNS if column.order}


def _sort_choices() -> list[tuple[str, str]]:
    """Each sortable column, ascending and descending."""
    choices = []
    for name in SORT_FIELDS:
        choices.append((name, name))
        choices.append((f"-{name}", f"-{name}"))
    return choices


class FoldedFilter(django_filters.CharFilter):  # type: ignore[misc]
    """Matches a stored key, so case and surrounding space do not matter."""

    def filter(self, rows: QuerySet[Any], value: str) -> Any:
        return super().filter(rows, fold(value or ""))


class AlarmFilter(RecordFilterSet):
    OTHER_PARAMETERS = frozenset({"page", "page_size", "columns"})
    SEARCHED = [*ALARM_INDEX.columns, *(f"latest__{name}" for name in REVISION_INDEX.columns)]

    tag = FoldedFilter("tag_key", label="Tag")
    console = FoldedFilter("latest__console__key", label="Console")
    area = django_filters.CharFilter("latest__area", "iexact", label="Area")
    mode_unit = django_filters.CharFilter("latest__mode_unit", "iexact", label="Process unit")
    priority = django_filters.CharFilter("latest__priority", "iexact", label="Priority")
    classes = django_filters.CharFilter(method="in_class", label="Class")
    severity = django_filters.CharFilter("latest__severity", "iexact", label="Severity")
    category = django_filters.CharFilter("latest__category", "iexact", label="Category")
    claimed = YesNoFilter(method="with_claims", label="Claimed", help_text="It has an IPL claim that is not retired.")
    documented = YesNoFilter(method="fit_for_approval", label="Documented", help_text="It has all that approval needs.")
    setpoint_warnings = YesNoFilter(
        method="with_setpoint_warnings",
        label="Setpoint warnings",
        help_text="A setpoint is out of order, or outside the operating limits.",
    )
    retired = YesNoFilter(label="Retired", help_text="Its retirement is approved.")
    sort = django_filters.ChoiceFilter(
        method="in_order",
        label="Sort",
        choices=_sort_choices(),
        help_text="A column, with - before it for the reverse order. Priorities and severities sort by rank.",
    )

    def search(self, rows: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        if (few := alarms_that_may_match(text.split())) is not None:
            # By tag, since to get the list's order SQLite would walk the whole site sooner than look up the ids.
            rows = rows.filter(tag_key__in=Alarm.objects.filter(pk__in=few).values("tag_key"))
        return super().search(rows, name, text)

    def in_class(self, alarms: QuerySet[Alarm], name: str, wanted: str) -> QuerySet[Alarm]:
        # SQLite cannot look into a JSON list, so this looks in its text, where only SQLite escapes accents.
        plain = json.dumps(wanted, ensure_ascii=False)
        escaped = json.dumps(wanted, ensure_ascii=True)
        return alarms.filter(Q(latest__classes__icontains=plain) | Q(latest__classes__icontains=escaped))

    def fit_for_approval(self, alarms: QuerySet[Alarm], name: str, wanted: bool) -> QuerySet[Alarm]:
        lacking = Q(*((f"latest__{field}", "") for field in AlarmRevision.NEEDED_FOR_APPROVAL), _connector=Q.OR)
        return alarms.exclude(lacking) if wanted else alarms.filter(lacking)

    def in_order(self, alarms: QuerySet[Alarm], name: str, order: str) -> QuerySet[Alarm]:
        column = order.removeprefix("-")
        if column == "tag":  # as the index has it, forwards or backwards
            return alarms if column == order else alarms.reverse()
        key = rank_sort_key(alarms, column) if column in ("priority", "severity") else F(SORT_FIELDS[column])
        direction = key.asc if column == order else key.desc
        return alarms.order_by(direction(nulls_last=True), "tag_key", "condition_key")

    def with_setpoint_warnings(self, alarms: QuerySet[Alarm], name: str, wanted: bool) -> QuerySet[Alarm]:
        if (alarm := alarms.select_related("site").first()) is None:
            return alarms
        flagged = Q(pk__in=alarms_with_warnings(alarm.site))
        return alarms.filter(flagged if wanted else ~flagged)

    def with_claims(self, alarms: QuerySet[Alarm], name: str, wanted: bool) -> QuerySet[Alarm]:
        claimed = Exists(Alarm.objects.filter(pk=OuterRef("pk"), claims__retired=False))
        return alarms.filter(claimed if wanted else ~claimed)


def rank_sort_key(alarms: QuerySet[Alarm], field: str) -> Case | F:
    """The sort key that orders priorities or severities as the philosophy ranks them."""
    if (alarm := alarms.select_related("site").first()) is None:
        return F(SORT_FIELDS[field])
    policy = policy_of(alarm.site)
    if field == "priority":
        spellings_by_rank = [priority.spellings for priority in policy.priorities]
    else:
        spellings_by_rank = [(severity,) for severity in policy.severities]
    cases = []
    for rank, spellings in enumerate(spellings_by_rank):
        for name in spellings:
            cases.append(When(Q((f"{SORT_FIELDS[field]}__iexact", name)), then=rank))
    return Case(*cases)
