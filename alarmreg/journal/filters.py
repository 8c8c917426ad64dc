from datetime import UTC, datetime
from typing import Any

import django_filters as filters
from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django_filters.fields import IsoDateTimeField

from alarmreg.core.models import Console
from alarmreg.journal.models import JournalImport
from alarmreg.names import fold


class UtcField(IsoDateTimeField):  # type: ignore[misc]
    """A time that is converted to UTC, because PostgreSQL takes no offset of 16 hours or more."""

    def to_python(self, value: Any) -> datetime | None:
        moment: datetime | None = super().to_python(value)
        try:
            return moment and moment.astimezone(UTC)
        except OverflowError:
            raise ValidationError(self.error_messages["invalid"]) from None


class MomentFilter(filters.IsoDateTimeFilter):  # type: ignore[misc]
    field_class = UtcField


class ImportFilter(filters.FilterSet):  # type: ignore[misc]
    console = filters.CharFilter(method="on_console", label="The name of a console that it reached.")
    is_batch = filters.BooleanFilter(label="Whether it came as JSON events.")
    withdrawn = filters.BooleanFilter("withdrawn_at", "isnull", exclude=True, label="Whether it is withdrawn.")
    since = MomentFilter("created_at", "gte", label="Imported at or after.")
    until = MomentFilter("created_at", "lt", label="Imported before.")

    def on_console(self, imports: QuerySet[JournalImport], _name: str, value: str) -> QuerySet[JournalImport]:
        named = Console.objects.filter(Q(key=fold(value)) | Q(former_names__key=fold(value)))
        return imports.filter(shares__console__in=named)
