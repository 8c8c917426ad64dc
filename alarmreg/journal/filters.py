import django_filters as filters
from django.db.models import QuerySet

from alarmreg.journal.models import JournalImport
from alarmreg.names import fold


class ImportFilter(filters.FilterSet):  # type: ignore[misc]
    console = filters.CharFilter(method="on_console", label="The name of a console that it reached.")
    batch = filters.BooleanFilter("is_batch", label="Whether it came as JSON events.")
    withdrawn = filters.BooleanFilter("withdrawn_at", "isnull", exclude=True, label="Whether it is withdrawn.")
    since = filters.IsoDateTimeFilter("created_at", "gte", label="Imported at or after.")
    until = filters.IsoDateTimeFilter("created_at", "lt", label="Imported before.")

    def on_console(self, imports: QuerySet[JournalImport], _name: str, value: str) -> QuerySet[JournalImport]:
        return imports.filter(shares__console__key=fold(value))
