import re
from datetime import datetime
from typing import Any

import pydantic
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from alarmreg.core.api.base import JobSerializer, StrictMixin, StrictSerializer
from alarmreg.journal.models import JournalImport, SavedLayout, Share
from alarmreg.journal.reading import Layout
from alarmreg.tabular.dates import ORDERS


@extend_schema_field(OpenApiTypes.STR)
class EdgeField(serializers.CharField):
    """An ISO 8601 date or time. Without an offset it is in the import's zone, like the rows."""

    def run_validation(self, data: Any = serializers.empty) -> Any:
        text = super().run_validation(data)
        try:
            # In an address, a + that was not escaped arrives as a space.
            return datetime.fromisoformat(re.sub(r"(:\d\d(?:\.\d+)?) (\d\d:?\d\d)$", r"\1+\2", text)) if text else None
        except ValueError as error:
            raise serializers.ValidationError("Give a time such as 2026-03-01T00:00:00Z.") from error


class ImportOptionsSerializer(serializers.Serializer[Any]):
    console = serializers.CharField(
        required=False,
        allow_blank=True,
        max_length=100,
        help_text="The console for rows that name none. It is made if it is new.",
    )
    layout = serializers.CharField(
        required=False,
        allow_blank=True,
        help_text="A built-in or saved layout, or `guess`. By default it is recognised from the header.",
    )
    timezone = serializers.CharField(
        required=False,
        allow_blank=True,
        max_length=64,
        help_text="The zone of times without an offset, including `from` and `to`. By default it is the site's. "
        "A layout's or a title line's own zone wins.",
    )
    date_order = serializers.ChoiceField(
        ORDERS, required=False, help_text="The order of day and month, where no date shows it."
    )
    dry_run = serializers.BooleanField(required=False, help_text="Give the summary, and store nothing.")

    def get_fields(self) -> dict[str, Any]:
        edge: dict[str, Any] = {"required": False, "allow_blank": True, "allow_null": True}
        return {
            **super().get_fields(),
            "from": EdgeField(source="start", help_text="No event from this time on is missing.", **edge),
            "to": EdgeField(source="end", help_text="No event before this time is missing.", **edge),
        }


class UploadOptionsSerializer(ImportOptionsSerializer):
    feed = serializers.CharField(
        required=False,
        allow_blank=True,
        max_length=100,
        help_text="The files are a piece of this feed. Their rows add no covered time, so declare it afterwards with an empty batch. "
        "A tag that is shortened from a path keeps its name in every piece. A later one that would take the same name stays long.",
    )


@extend_schema_field({"type": "array", "items": {"type": "object", "additionalProperties": True}})
class RowsField(serializers.ListField):
    """A list of events. It is taken as it is, since the reader names the item at fault."""

    def run_child_validation(self, data: Any) -> Any:
        return data


class EventBatchSerializer(StrictMixin, ImportOptionsSerializer):
    """A batch of events with its options. The list of events alone does as well, with the options in the address."""

    events = RowsField(
        help_text="Each has `time`, `tag`, `condition` and `event`, and may have `console`, `priority`, `description` and `value`."
    )


class ConsoleShareSerializer(serializers.ModelSerializer[Share]):
    console = serializers.CharField()

    class Meta:
        model = Share
        fields = ["console", "events", "start", "end"]


class JournalImportSerializer(serializers.ModelSerializer[JournalImport]):
    title = serializers.CharField(source="job.title")
    user = serializers.CharField(source="job.user")
    consoles = ConsoleShareSerializer(source="shares", many=True)
    withdrawn_by = serializers.CharField(allow_null=True)

    class Meta:
        model = JournalImport
        exclude = ["site"]


class RereadingSerializer(serializers.Serializer[Any]):
    jobs = JobSerializer(many=True, help_text="One for each import.")


class ImportWithdrawalSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=1000)


class BulkWithdrawalSerializer(ImportWithdrawalSerializer):
    seen = serializers.IntegerField(min_value=1, help_text="How many imports in force you expect the filters to match.")


@extend_schema_field(OpenApiTypes.OBJECT)
class LayoutField(serializers.DictField):
    """All of a layout but its name."""

    def to_internal_value(self, data: Any) -> Any:
        try:
            return Layout.model_validate({**super().to_internal_value(data), "name": ""})
        except pydantic.ValidationError as error:
            faults = {}
            for fault in error.errors():
                place = ".".join(map(str, fault["loc"])) or "columns"
                faults[place] = [fault["msg"]]
            raise serializers.ValidationError(faults) from error


class SavedLayoutSerializer(StrictMixin, serializers.ModelSerializer[SavedLayout]):
    content = LayoutField(help_text="Its `columns`, `words` and the rest, as a mapping proposes them.")
    saved_by = serializers.CharField(read_only=True)

    class Meta:
        model = SavedLayout
        fields = ["name", "content", "saved_by", "saved_at"]
        read_only_fields = ["saved_at"]


class LayoutTrialSerializer(StrictSerializer):
    content = LayoutField()


class JournalMappingSerializer(serializers.Serializer[Any]):
    file = serializers.CharField()
    headers = serializers.ListField(child=serializers.CharField())
    rows = serializers.ListField(child=serializers.ListField(child=serializers.CharField()))
    content = serializers.DictField(help_text="The layout that was tried.")
    events = serializers.ListField(child=serializers.DictField(), help_text="What it makes of `rows`.")
    unmapped_words = serializers.DictField(child=serializers.IntegerField())
    warnings = serializers.ListField(child=serializers.CharField())
    questions = serializers.ListField(child=serializers.CharField(), help_text="What speaks against the layout.")
