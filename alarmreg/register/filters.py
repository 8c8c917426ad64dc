from typing import Any

import django_filters
from django.db.models import Exists, OuterRef, QuerySet

from alarmreg.core.filters import RecordFilterSet
from alarmreg.names import fold
from alarmreg.register.models import Alarm


class FoldedFilter(django_filters.CharFilter):  # type: ignore[misc]
    """Matches a stored key, so case and surrounding space do not matter."""

    def filter(self, rows: QuerySet[Any], value: str) -> Any:
        return super().filter(rows, fold(value or ""))


class AlarmFilter(RecordFilterSet):
    SEARCHED = [
        "tag",
        "condition",
        *(f"latest__{name}" for name in ("description", "area", "cause", "consequence", "response")),
    ]

    tag = FoldedFilter("tag_key", label="Tag")
    console = FoldedFilter("latest__console__key", label="Console")
    area = django_filters.CharFilter("latest__area", "iexact", label="Area")
    priority = django_filters.CharFilter("latest__priority", "iexact", label="Priority")
    claimed = django_filters.BooleanFilter(method="with_claims", label="Claimed")

    def with_claims(self, alarms: QuerySet[Alarm], name: str, wanted: bool) -> QuerySet[Alarm]:
        claimed = Exists(Alarm.objects.filter(pk=OuterRef("pk"), claims__retired=False))
        return alarms.filter(claimed if wanted else ~claimed)
