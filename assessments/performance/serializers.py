"""What the REST routes take and give."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field, create_model
from rest_framework import serializers

from alarmreg.core.api.base import ConsoleField
from alarmreg.core.web.openapi import documented_as
from alarmreg.journal.events import KIND
from assessments.kpis.results import Kpis
from assessments.performance.alarm_detail import AlarmActivity, Delay, StatsInVerdicts
from assessments.performance.columns import Column, Table
from assessments.performance.console_range import ConsoleRange, RangeBasis
from assessments.performance.series import STEPS
from assessments.performance.tables import TABLES

FIELDS: dict[str, type[serializers.Field[Any, Any, Any, Any]]] = {
    "tag": serializers.CharField,
    "text": serializers.CharField,
    "term": serializers.CharField,
    "count": serializers.IntegerField,
    "figure": serializers.FloatField,
    "flag": serializers.BooleanField,
    "time": serializers.DateTimeField,
    "period": serializers.DateTimeField,
    "day": serializers.DateField,
    "month": serializers.DateField,
}


class RangeQuery(serializers.Serializer[Any]):
    """The parameters of a range, named and described. The forms read them, as they do for pages."""

    last_days = serializers.IntegerField(required=False, help_text="So many days, up to the journal's end.")

    def get_fields(self) -> dict[str, Any]:
        rule = "A date means 00:00, and a time without an offset is the site's. With no range, the verdicts' window."
        times = {
            "from": serializers.CharField(required=False, help_text=rule),
            "to": serializers.CharField(required=False, help_text=rule),
        }
        return times | super().get_fields()


class ConsolesQuery(RangeQuery):
    console = ConsoleField(required=False, allow_blank=True, help_text="By name.")


class RateQuery(RangeQuery):
    step = serializers.ChoiceField(list(STEPS), default="1h")


class TagQuery(RangeQuery):
    tag = serializers.CharField(required=False, help_text="The rows of this tag alone.")


class AlarmQuery(RangeQuery):
    tag = serializers.CharField()
    condition = serializers.CharField(required=False, allow_blank=True)


class EventsQuery(AlarmQuery):
    tag = serializers.CharField(required=False)
    kind = serializers.ChoiceField(list(KIND.categories), required=False)
    oldest_first = serializers.BooleanField(required=False, help_text="By default, the newest come first.")


class WorkbookQuery(EventsQuery):
    table = serializers.ChoiceField(list(TABLES), required=False, help_text="This table alone.")


class MeasuredRange(BaseModel):
    basis: RangeBasis = Field(
        description="The verdicts' window, a whole journal that is dated ahead, or the one asked for."
    )
    start: datetime = Field(serialization_alias="from")
    end: datetime = Field(serialization_alias="to")


class Answer(BaseModel):
    range: MeasuredRange | None = Field(description="Null if no part of it is covered.")
    unknown: str | None = Field(description="Why the journal cannot answer, or null if it can.")


def _nullable_fields(model: type[BaseModel]) -> dict[str, Any]:
    fields = {}
    for name, field in model.model_fields.items():
        fields[name] = (field.annotation | None, None)  # type: ignore[operator]
    return fields


NullableKpis = create_model("UnknowableFigures", **_nullable_fields(Kpis))


class Performance(Answer, NullableKpis):
    """The keys of `alarmreg kpi --json`. Without covered time, every KPI but `covered_periods` is null."""

    id: int
    console: str
    coverage: list[tuple[str, str]]


class FigureReading(BaseModel):
    key: str
    label: str
    definition: str
    value: float | None
    unit: str
    target: str
    limit: float | None
    status: Literal["pass", "fail", "unknown"] | None
    eemua: str


class PerformanceInFull(Performance):
    readings: list[FigureReading]


class AlarmPerformance(Answer):
    tag: str
    condition: str
    alarm: int | None = Field(description="Its id in the register.")
    figures: AlarmActivity | None
    in_verdicts: StatsInVerdicts | None = Field(
        description="What its verdicts count. Null without a claim, or for a range that was asked for."
    )
    delays: list[Delay]
    descriptions: list[str] = Field(description="In the journal. More than one suggests that alarms share the name.")


@documented_as(Performance)
class PerformanceSerializer(serializers.Serializer[Any]):
    def to_representation(self, instance: ConsoleRange) -> dict[str, Any]:
        return as_json(Performance(**performance(instance)))


def as_json(model: BaseModel) -> dict[str, Any]:
    return model.model_dump(mode="json", by_alias=True)


def range_fields(study: ConsoleRange, unknown: str) -> dict[str, Any]:
    """The fields of `Answer`."""
    span = study.span
    return {
        "range": span and MeasuredRange(basis=study.basis, start=span.start, end=span.end),
        "unknown": unknown or None,
    }


def performance(study: ConsoleRange) -> dict[str, Any]:
    """The fields of `Performance`."""
    spans = study.covered.spans
    return {
        "id": study.console.pk,
        "console": study.console.name,
        **(study.figures.model_dump() if study.figures else {"covered_periods": 0}),
        "coverage": [(start.isoformat(), end.isoformat()) for start, end in spans],
        **range_fields(study, study.why_unknown()),
    }


def row_serializer(table: Table) -> type[serializers.Serializer[Any]]:
    """A serializer class with a field for each column of the table."""
    fields: dict[str, Any] = {}
    for column in table.columns:
        fields |= _fields(column)
    return type(f"Performance{table.name.title().replace('-', '')}Row", (serializers.Serializer,), fields)


def _fields(column: Column) -> dict[str, Any]:
    if column.kind != "alarm":
        return {column.key: FIELDS[column.kind](allow_null=True, help_text=f"{column.label}. {column.meaning}".strip())}
    prefix = column.key
    return {
        f"{prefix}tag": serializers.CharField(),
        f"{prefix}condition": serializers.CharField(),
        f"{prefix}alarm": serializers.IntegerField(
            source=f"{prefix}entry.pk", allow_null=True, help_text="Its id in the register."
        ),
    }
