"""Filters that a page and its REST list share."""

from functools import reduce
from operator import or_
from typing import Any, ClassVar

import django_filters
from django.db.models import Q, QuerySet

from alarmreg.core.models import AuditEntry, Status


class SearchFilterSet(django_filters.FilterSet):  # type: ignore[misc]
    SEARCHED: ClassVar[list[str]] = []

    q = django_filters.CharFilter(method="search", label="Search", max_length=200)

    def search(self, rows: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        """Every word must appear, in any of the searched fields."""
        for word in text.split():
            rows = rows.filter(reduce(or_, (Q(**{f"{field}__icontains": word}) for field in self.SEARCHED)))
        return rows


class RecordFilterSet(SearchFilterSet):
    status = django_filters.ChoiceFilter(
        "latest__status", label="Status", choices=[choice for choice in Status.choices if choice[0] != Status.DISCARDED]
    )


class AuditFilter(SearchFilterSet):
    SEARCHED = ["actor", "action", "subject", "reason"]

    class Meta:
        model = AuditEntry
        fields = ["subject_type", "subject_id"]
