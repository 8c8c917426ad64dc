"""Filters that a page and its REST list share."""

from functools import reduce
from operator import or_
from typing import Any, ClassVar

import django_filters
from django import forms
from django.db.models import Q, QuerySet
from django.forms.utils import ErrorDict, ErrorList

from alarmreg.common.errors import InputError
from alarmreg.core.models import AuditEntry, Job, Status
from alarmreg.tabular import text_parsers


class SearchFilterSet(django_filters.FilterSet):  # type: ignore[misc]
    """A filter set with a search of several fields.

    A filter that cannot be read matches nothing, where django-filter would drop it and match everything.
    """

    SEARCHED: ClassVar[list[str]] = []
    OTHER_PARAMETERS: ClassVar[frozenset[str] | None] = None  # if set, any parameter beyond these is an error

    q = django_filters.CharFilter(method="search", label="Search", max_length=200)

    @property
    def errors(self) -> ErrorDict:
        errors = ErrorDict(self.form.errors)
        if self.OTHER_PARAMETERS is not None:
            for name in self.data.keys() - self.filters.keys() - self.OTHER_PARAMETERS:
                errors[name] = ErrorList([f"There is no such filter. There are: {', '.join(self.filters)}."])
        return errors

    def is_valid(self) -> bool:
        return self.is_bound and not self.errors

    def filter_queryset(self, queryset: QuerySet[Any]) -> Any:
        return queryset.none() if self.errors else super().filter_queryset(queryset)

    def checked(self) -> QuerySet[Any]:
        """The rows that match, for a caller that has no page to show the errors on."""
        if self.errors:
            raise InputError(" ".join(f"{name}: {faults[0]}" for name, faults in self.errors.items()))
        rows: QuerySet[Any] = self.qs
        return rows

    def searched(self, rows: QuerySet[Any]) -> list[str]:
        return self.SEARCHED

    def search(self, rows: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        """The rows in which every word appears, in any of the searched fields."""
        for word in text.split():
            rows = rows.filter(reduce(or_, (Q(**{f"{field}__icontains": word}) for field in self.searched(rows))))
        return rows


class YesNoField(forms.NullBooleanField):
    """A yes or a no in words. Django's own field takes a word that it does not know for no answer."""

    widget = forms.TextInput

    def to_python(self, value: str | None) -> bool | None:  # type: ignore[override]
        try:
            return text_parsers.yes_no(value) if value else None
        except InputError as error:
            raise forms.ValidationError(str(error)) from error


class YesNoFilter(django_filters.BooleanFilter):  # type: ignore[misc]
    field_class = YesNoField


class RecordFilterSet(SearchFilterSet):
    status = django_filters.ChoiceFilter(
        "latest__status", label="Status", choices=[choice for choice in Status.choices if choice[0] != Status.DISCARDED]
    )


class AuditFilter(SearchFilterSet):
    SEARCHED = ["actor", "action", "subject", "reason"]

    class Meta:
        model = AuditEntry
        fields = ["subject_type", "subject_id"]


class JobFilter(SearchFilterSet):
    SEARCHED = ["title"]

    class Meta:
        model = Job
        fields = ["kind", "status"]
